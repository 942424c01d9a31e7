"""`timing`: runs and dwells take their time, nobody leaves early, and delays hold.

- A published run takes at least its published time, less `running_margin_percent`.
- A new run takes the section's `run_minutes`. A bus takes the road link's time, or else
  `run_minutes` times `buses.time_factor`.
- A published stop takes its published dwell, and a new one `dwell_seconds`. Passing takes no time.

A skipped stop takes `stop_loss_seconds` off the published run after it, and an added stop puts as
much on; neither by more than half that run's published time. Starting where the train was to pass
is an added stop.

No train leaves a stop before its published time, unless a fleet cut is about it. A delayed train
leaves that station at least as late as reported. An observed time stands, however quick it was.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from turnout.model.movement import Movement, Visit, as_published
from turnout.model.roads import bus_seconds
from turnout.rules.breach import Breach
from turnout.rules.day import Day, published_call, published_run
from turnout.words import clock, duration

# 5% off 600 s must come to 570 s, whichever way the floats round.
_EPSILON = 1e-6


def check(day: Day) -> Iterator[Breach]:
    # A time that was observed is a fact, however the train managed it.
    observed = day.situation.observed
    arrived = {(seen.train, seen.position) for seen in observed if seen.arrival is not None}
    left = {(seen.train, seen.position) for seen in observed if seen.departure is not None}
    for movement in day.planned:
        train = movement.train.id if movement.train else None
        for start, end in pairwise(movement.visits):
            if (train, start.position) not in left:
                yield from _dwell(day, movement, start)
                yield from _early_departure(day, movement, start)
            if (train, end.position) not in arrived:
                yield from _run(day, movement, start, end)
    yield from _delays(day)


def _run(day: Day, movement: Movement, start: Visit, end: Visit) -> Iterator[Breach]:
    least = least_run(day, movement, start, end)
    if end.arrival - start.departure < least:
        yield Breach(
            f"{day.words.service(movement)} leaves {day.words.station(start.station)} at "
            f"{clock(start.departure)} and reaches {day.words.station(end.station)} at "
            f"{clock(end.arrival)}, but the run takes at least {duration(least)}",
            [movement.id],
            [start.station, end.station],
            start.departure,
        )


def least_run(day: Day, movement: Movement, start: Visit, end: Visit) -> int:
    return math.ceil(_exact_least_run(day, movement, start, end) - _EPSILON)


def _exact_least_run(day: Day, movement: Movement, start: Visit, end: Visit) -> float:
    published, call = published_run(movement, start, end), published_call(movement, start)
    if published is None or call is None:
        section = day.network.section(start.station, end.station)
        if section is None:
            return 0
        return (
            bus_seconds(day.case)[section.ends] if movement.kind == "bus" else section.run_seconds
        )
    seconds = published[1] - published[0]
    least = seconds * (1 - day.operations.running_margin_percent / 100)
    stop_loss = min(day.operations.stop_loss_seconds, seconds / 2)
    # A service starts from rest, whether or not it opens its doors.
    starts = start is movement.visits[0]
    stands = start.stops or starts
    stood = call.stops or start.position == 0
    return least + stop_loss * (stands - stood)


def _dwell(day: Day, movement: Movement, visit: Visit) -> Iterator[Breach]:
    if visit is movement.visits[0]:
        return
    least = _least_dwell(day, movement, visit)
    if visit.departure - visit.arrival < least:
        need = f"it must stand for {duration(least)}" if least else "that is before it arrives"
        yield Breach(
            f"{day.words.service(movement)} reaches {day.words.station(visit.station)} at "
            f"{clock(visit.arrival)} and leaves at {clock(visit.departure)}, but {need}",
            [movement.id],
            [visit.station],
            visit.arrival,
        )


def _least_dwell(day: Day, movement: Movement, visit: Visit) -> int:
    if not visit.stops:
        return 0
    call = published_call(movement, visit)
    return call.departure - call.arrival if call and call.stops else day.operations.dwell_seconds


def _early_departure(day: Day, movement: Movement, visit: Visit) -> Iterator[Breach]:
    call = published_call(movement, visit)
    stands = visit.stops or visit is movement.visits[0]
    if call and stands and visit.departure < call.departure and not _is_retimed(day, movement):
        yield Breach(
            f"{day.words.service(movement)} leaves {day.words.station(visit.station)} at "
            f"{clock(visit.departure)}, before its published time of {clock(call.departure)}",
            [movement.id],
            [visit.station],
            visit.departure,
        )


def _is_retimed(day: Day, movement: Movement) -> bool:
    """A cut's trains get a new timetable, which stays once it is adopted."""
    situation, train = day.situation, movement.train and movement.train.id
    steps = (step for action in situation.standing for step in action.steps)
    is_cut = any(train in allowance.direction_of for allowance in situation.allowances)
    return is_cut or any((step.do, step.train) == ("retime", train) for step in steps)


def _delays(day: Day) -> Iterator[Breach]:
    for delay in day.situation.disruption.delays:
        train = day.case.train[delay.train]
        earliest = train.calls[delay.position].departure + delay.seconds
        for movement in day.services_of.get(train.id, [as_published(train)]):
            for visit in movement.visits[:-1]:
                if visit.position == delay.position and visit.departure < earliest:
                    yield Breach(
                        f"{day.words.train(train)} leaves {day.words.station(visit.station)} at "
                        f"{clock(visit.departure)}, but is delayed there until {clock(earliest)}",
                        [movement.id],
                        [visit.station],
                        visit.departure,
                    )
