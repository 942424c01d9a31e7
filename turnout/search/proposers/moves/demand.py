"""Moves that follow the passengers: more where they lose, and less where few ride."""

from dataclasses import replace
from operator import itemgetter

import numpy as np

from turnout.arrays.day import BUS
from turnout.compiled import NONE
from turnout.model.clock import next_minute
from turnout.schedule.steps import ADD, HOLD, StepRow
from turnout.search.draft import Cut, Draft
from turnout.search.proposers.moves.move import Start
from turnout.search.proposers.moves.services import idle_units

_LONGEST_HOLD = 1800


def serve_by_train(start: Start) -> Draft | None:
    """An extra train from the nearest idle unit, for someone who loses much."""
    space, loser, units = start.space, start.loser(), idle_units(start)
    if not loser or not units or not (crossing := start.crossing()):
        return None
    origin, goal, wish = loser
    train, restriction = space.index.case.trains[crossing.train], crossing.restriction
    is_open = wish >= crossing.end or start.chance(0.4)
    feeds = [
        (space.ways.path(s, origin, train.unit_type, restriction), ready) for s, ready in units
    ]
    ways = sorted((space.ways.seconds(way), way, ready) for way, ready in feeds if way)
    onward = space.ways.path(origin, goal, train.unit_type, NONE if is_open else restriction)
    if not ways or not onward:
        return None
    seconds, feed, ready = start.near(ways)
    way = (*feed, *onward[1:])
    time = next_minute(max(wish - seconds, ready, space.rules.first_new_departure))
    is_sound = len(set(way)) == len(way) > 1 and space.index.case.network.station[goal].turn
    if not is_sound or time > space.rules.until:
        return None
    route = space.scheduler.routes.number(way)
    return start.draft.plus(StepRow(ADD, time=time, route=route, line=crossing.line))


def wait_for_loser(start: Start) -> Draft | None:
    """A train leaves later, for someone whose own is missing."""
    space, calls = start.space, start.day.calls
    if not (loser := start.loser()):
        return None
    origin, _, wish = loser
    runs = start.runs[calls["station"][start.runs] == space.index.station[origin]]
    early, own = wish - calls["departure"][runs], calls["published"][runs]
    runs = runs[(early > 0) & (early <= _LONGEST_HOLD) & (own != NONE) & space.is_in_window[own]]
    if not len(runs):
        return None
    run = start.dice.choice(runs.tolist())
    time = start.dice.randint(int(calls["departure"][run]), wish) + 1
    call = int(calls["published"][run])
    return start.draft.plus(StepRow(HOLD, call, time=next_minute(time)))


def move_bus(start: Start) -> Draft | None:
    """One of the emptiest trips is dropped, or one of the fullest doubled, or both."""
    by_load = _buses_by_load(start)
    if not by_load:
        return None
    steps, how = list(start.draft.steps), start.dice.random()
    if how < 0.7:
        steps.remove(start.near(by_load))
    if how > 0.35:
        full = start.dice.choice(by_load[len(by_load) // 2 :])
        steps.append(full._replace(time=full.time + 60 * start.dice.choice((0, 0, 0, 2, 5))))
    return replace(start.draft, steps=tuple(steps))


def thin_out(start: Start) -> Draft | None:
    """A train leaves out a part of its way, or all of it, where few ride."""
    space, published, loads = start.space, start.day.calls["published"], start.loads
    services = np.flatnonzero(space.is_open_train[start.day.services["train"]])
    if not len(services):
        return None
    options = []
    for _ in range(start.dice.choice((2, 8))):
        first, last, train, *_ = start.day.services.item(
            services[start.dice.randrange(len(services))]
        )
        runs = start.near(range(1, last - first + 1)) if start.chance(0.7) else last - first
        row = start.dice.choice((first, last - runs, start.dice.randint(first, last - runs)))
        rows = row, row + runs
        end, resume = map(published.item, rows)
        if end != NONE and end < resume and space.options.can_end(end):
            resume = space.options.starts(train, resume)[0]
            options.append((sum(loads[rows[0] : rows[1]].tolist()) / runs, Cut(end, resume)))
    return replace(start.draft, cuts=start.draft.cuts | {min(options)[1]}) if options else None


def _buses_by_load(start: Start) -> list[StepRow]:
    """Those that the draft still has."""
    steps, services = start.parent.steps, start.day.services
    trips = steps[steps["service"] == BUS].tolist()
    rows = services[["first", "last"]][services["kind"] == BUS].tolist()
    loads, own = start.loads.tolist(), {*start.draft.steps}
    found = ((max(loads[a:b]), trip) for trip, (a, b) in zip(trips, rows, strict=True))
    return [StepRow._make(trip) for _, trip in sorted(found, key=itemgetter(0)) if trip in own]
