"""Moves that follow the passengers: more where they lose, and less where few ride."""

from dataclasses import replace

import numpy as np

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
