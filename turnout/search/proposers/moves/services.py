"""Moves that send trains and units where none was published to go."""

from dataclasses import replace

import numpy as np

from turnout.arrays.day import BUS, EMPTY, TRAIN
from turnout.compiled import NONE
from turnout.model.case import termini
from turnout.model.clock import next_minute
from turnout.resources.terminals import terminal_of
from turnout.schedule.steps import ADD, END, HOLD, StepRow
from turnout.search.crossings import Crossing
from turnout.search.draft import Draft
from turnout.search.other_terminals import sent_to, with_last_returns
from turnout.search.proposers.moves.move import Start


def divert(start: Start) -> Draft | None:
    """One train goes round the trouble, or its whole line does. Or they use another terminal."""
    space, chosen = start.space, start.crossing()
    if not chosen or not (diversions := space.detours(chosen) + space.elsewhere(chosen)):
        return None
    step, draft = start.dice.choice(diversions), start.draft
    if terminal := terminal_of(space.scheduler, step):
        return _use_terminal(start, chosen, terminal)
    for crossing in [chosen] if start.chance(0.5) else space.alike(chosen):
        for detour in space.detours(crossing):
            if detour.route == step.route and crossing.is_hit:
                draft = draft.recut({crossing: None}).plus(detour)
    return draft


def _use_terminal(start: Start, chosen: Crossing, terminal: str) -> Draft:
    """One train does. Or those of its line or of all lines do, both ways, maybe only until then."""
    space = start.space
    if start.chance(0.3):
        return sent_to(space, start.draft, [chosen], terminal)
    all_lines, to_the_end = start.chance(0.5), start.chance(0.5)
    own = (c for c in space.hit if c.trouble is chosen.trouble)
    own = (c for c in own if all_lines or c.line == chosen.line)
    own = (c for c in own if to_the_end or c.time <= chosen.time)
    draft = sent_to(space, start.draft, own, terminal)
    return with_last_returns(space, draft, terminal) if to_the_end and start.chance(0.5) else draft


def add_train(start: Start) -> Draft | None:
    """An extra train from a spare or idle unit, towards where the trains that are hit go."""
    space, crossing = start.space, start.crossing()
    origins = idle_units(start)
    if not crossing or not origins:
        return None
    origin, ready = start.dice.choice(origins)
    train = space.index.case.trains[crossing.train]
    stations = space.index.case.network.station
    targets = [c.station for c in train.calls if stations[c.station].turn] or [origin]
    if start.chance(0.3):
        targets = [train.calls[0].station, train.calls[-1].station]
    goes_round = start.chance(0.7)
    way = space.ways.path(
        origin,
        start.dice.choice(targets),
        train.unit_type,
        crossing.restriction if goes_round else NONE,
    )
    first = next_minute(max(ready, space.rules.first_new_departure, crossing.start))
    last = min(space.rules.until, max(first, crossing.end) + 1200)
    if not way or len(way) < 2 or first > last:
        return None
    time = first if start.chance(0.2) else start.dice.randrange(first, last + 1, 60)
    route = space.scheduler.routes.number(way)
    return start.draft.plus(StepRow(ADD, time=time, route=route, line=crossing.line))


def move_unit(start: Start) -> Draft | None:
    """An empty unit, from a station that ends the day with too many to one with too few."""
    space = start.space
    surplus = start.tally.units_left - space.units_left
    # A train that is reported to start on its way may do so where no added one can end.
    case = space.index.case
    can_end = [each.turn or each.code in termini(case) for each in case.network.stations]
    gaps = [gap for gap in np.argwhere(surplus < 0).tolist() if can_end[gap[0]]]
    if not gaps:
        return None
    target, unit_type = start.dice.choice(gaps)
    can_give = (surplus[:, unit_type] > 0) | (space.index.railway.stations["spare_units"] > 0)
    origins = np.flatnonzero(can_give & space.index.railway.stations["turn"]).tolist()
    like = space.index.railway.published.services[space.scheduler.arrays.line_trains]
    lines = like["line"][like["unit_type"] == unit_type].tolist()
    if not origins or not lines:
        return None
    name = list(space.index.unit_type)[unit_type]
    way = space.ways.path(space.codes[start.dice.choice(origins)], space.codes[target], name, NONE)
    first = next_minute(max(space.rules.first_new_departure, space.scheduler.situation.start))
    if way and space.ways.is_closed(way):
        first = max(first, next_minute(space.reopening))
    if not way or len(way) < 2 or first > space.rules.until:
        return None
    time = start.dice.randrange(first, space.rules.until + 1, 60)
    route = space.scheduler.routes.number(way)
    return start.draft.plus(StepRow(ADD, time=time, route=route, service=EMPTY, line=lines[0]))


def retime(start: Start) -> Draft | None:
    """An added train or a hold is earlier or later."""
    steps, rules = list(start.draft.steps), start.space.rules
    if not (timed := [n for n, o in enumerate(steps) if o.do in (ADD, HOLD) and o.service != BUS]):
        return None
    number = start.dice.choice(timed)
    minutes = start.dice.choice((-1, 1)) * start.dice.choice((1, 1, 2, 3, 5, 8, 15))
    old, time = steps[number], steps[number].time + 60 * minutes
    if not max(0, rules.first_new_departure) <= time <= rules.until:
        return None
    steps[number] = old._replace(time=time)
    return replace(start.draft, steps=tuple(steps))


def reshape(start: Start) -> Draft | None:
    """An extra train goes one turning station further or less far, or takes passengers or not."""
    space, steps = start.space, list(start.draft.steps)
    if not (added := [n for n, o in enumerate(steps) if o.do == ADD and o.service != BUS]):
        return None
    number = start.dice.choice(added)
    step, network = steps[number], space.index.case.network
    way, how = space.scheduler.routes.stations[step.route], start.dice.random()
    if how < 0.15:
        steps[number] = step._replace(service=TRAIN if step.service == EMPTY else EMPTY)
        return replace(start.draft, steps=tuple(steps))
    unit_type = space.index.case.trains[space.scheduler.arrays.line_trains[step.line]].unit_type
    if how < 0.55:
        way = way[: start.near(range(len(way) - 1, 0, -1))]
    else:
        onward = start.dice.choice(list(network.neighbours[way[-1]]))
        way += (space.ways.path(way[-1], onward, unit_type, NONE) or ())[1:]
    if len(set(way)) < max(2, len(way)) or not network.station[way[-1]].turn:
        return None
    steps[number] = step._replace(route=space.scheduler.routes.number(way))
    return replace(start.draft, steps=tuple(steps))


def idle_units(start: Start) -> list[tuple[str, int]]:
    """Where one stands, and from when."""
    space, steps = start.space, start.parent.steps
    ends = {*steps["call"][steps["do"] == END].tolist()} - {*steps["unit"].tolist()}
    turned = (call for call in sorted(ends) if call != space.origin_of[call])
    can_turn = space.index.railway.stations["turn"]
    turned = (call for call in turned if can_turn[space.station_of[call]])
    arrivals, turn = start.day.calls["arrival"], space.rules.turn
    return space.spares + [
        (space.codes[space.station_of[c]], arrivals.item(c) + turn) for c in turned
    ]
