"""Altazin's event graph (section 2.2): each event comes as early as the arcs into it allow.

It takes a plan's stops and its order of trains, and none of its times. It knows plain double
track and termini, with units taken in turn.
"""

from collections import defaultdict
from itertools import pairwise
from math import ceil

from tests.plain.scores import stock
from turnout.model.movement import movements


def earliest_times(situation, plan):
    """By service, row and "arrival" or "departure"."""
    moving = movements(situation.case, plan)
    times = dict(_not_before(situation, plan, moving))
    times |= {(movement.id, "unit"): _still_late(situation, movement) for movement in moving}
    arcs = [*_running(situation, moving), *_headways(situation, moving)]
    arcs += _turning(situation, moving)
    while late := [(a, b, least) for a, b, least in arcs if times[a] + least > times[b]]:
        for a, b, least in late:
            times[b] = max(times[b], times[a] + least)
    return {event: time for event, time in times.items() if event[1] != "unit"}


def _still_late(situation, movement):
    """Ending a train short of its delay does not free its unit of that."""
    first, last = movement.visits[0].position, movement.visits[-1].position
    own = (d for d in situation.disruption.delays if d.train == movement.train.id)
    late = [delay.seconds for delay in own if first < last <= delay.position]
    return movement.train.calls[last].departure + max(late) if late else 0


def _not_before(situation, plan, moving):
    held = {
        (delay.train, delay.position): situation.case.train[delay.train]
        .calls[delay.position]
        .departure
        + delay.seconds
        for delay in sorted(situation.disruption.delays, key=lambda delay: delay.seconds)
    }
    for step in (step for action in plan.actions for step in action.steps if step.do == "hold"):
        held[step.train, step.call] = max(step.time, held.get((step.train, step.call), 0))
    for movement in moving:
        for row, visit in enumerate(movement.visits):
            call = movement.train.calls[visit.position]
            leaves = max(call.departure, held.get((movement.train.id, visit.position), 0))
            if row == 0 and visit.position > 0 and situation.now is not None:
                leaves = max(leaves, situation.now + situation.case.settings.operations.lead)
            if row > 0:
                yield (movement.id, row, "arrival"), call.arrival
            if row < len(movement.visits) - 1:
                yield (movement.id, row, "departure"), leaves


def _running(situation, moving):
    operations = situation.case.settings.operations
    for movement in moving:
        for row, visit in enumerate(movement.visits[:-1]):
            call, following = movement.train.calls[visit.position : visit.position + 2]
            run = following.arrival - call.departure
            least = ceil(run * (100 - operations.running_margin_percent) / 100)
            dwell = call.departure - call.arrival
            if visit.stops and not call.stops:
                most = operations.stop_loss_seconds if row == 0 else ceil(run / 2)
                least, dwell = (
                    least + min(operations.stop_loss_seconds, most),
                    operations.dwell_seconds,
                )
            elif call.stops and not visit.stops:
                least, dwell = least - min(operations.stop_loss_seconds, run // 2), 0
            leaves = movement.id, row, "departure"
            yield leaves, (movement.id, row + 1, "arrival"), least
            if row > 0:
                yield (movement.id, row, "arrival"), leaves, dwell


def _headways(situation, moving):
    runs, headway = defaultdict(list), situation.case.settings.operations.headway
    for movement in moving:
        for row, (a, b) in enumerate(pairwise(movement.visits)):
            runs[a.station, b.station].append((a.departure, movement.id, row))
    for over in runs.values():
        for (_, ahead, row), (_, behind, own) in pairwise(sorted(over)):
            yield (ahead, row, "departure"), (behind, own, "departure"), headway
            yield (ahead, row + 1, "arrival"), (behind, own + 1, "arrival"), headway


def _turning(situation, moving):
    case, turn = situation.case, situation.case.settings.operations.turn
    arrivals, departures = defaultdict(list), defaultdict(list)
    formed = {movement.forms for movement in moving}
    for movement in moving:
        first, last = movement.visits[0], movement.visits[-1]
        ready = movement.id, "unit"
        yield (movement.id, len(movement.visits) - 1, "arrival"), ready, turn
        if movement.forms:
            yield ready, (movement.forms, 0, "departure"), 0
        else:
            when = max(last.arrival + turn, _still_late(situation, movement))
            arrivals[last.station, movement.unit_type].append((when, ready))
        if movement.id not in formed:
            leaves = first.departure, (movement.id, 0, "departure")
            departures[first.station, movement.unit_type].append(leaves)
    for pool, leaving in departures.items():
        waiting = sorted(leaving)[stock(case, pool) :]
        for (_, ready), (_, leaves) in zip(sorted(arrivals[pool]), waiting, strict=False):
            yield ready, leaves, 0
