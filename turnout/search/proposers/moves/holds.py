"""Moves that make a train wait for another."""

from dataclasses import replace

import numpy as np

from turnout.compiled import NONE, Array
from turnout.model.case import change_time
from turnout.model.clock import next_minute
from turnout.schedule.steps import HOLD, StepRow
from turnout.scores.operator import LATE
from turnout.search.draft import Draft
from turnout.search.proposers.moves.move import Start

_LONGEST_FOR_A_CONNECTION = 600


def reorder(start: Start) -> Draft | None:
    """A train that was kept waiting goes before the one that it waited for."""
    space, calls, runs = start.space, start.day.calls, start.published_runs
    ready = _ready(start, runs)
    waited = calls["departure"][runs] - ready
    if not (waited > 0).any():
        return None
    chosen = start.dice.choices(range(len(runs)), np.maximum(waited, 0).tolist())[0]
    tracks, run = calls["track"][runs], runs[chosen]
    is_rival = tracks == calls["track"][run]
    for line in space.scheduler.arrays.single_line:
        if way := line[calls["track"][run]]:
            is_first = line[calls["track"][runs - 1]] != line[tracks]
            is_rival |= (line[tracks] == -way) & is_first
    if space.index.railway.tracks["tracks"][calls["track"][run]] == 1:
        is_rival |= tracks == calls["track"][run] ^ 1
    rivals = runs[is_rival & (calls["departure"][runs] < calls["departure"][run])]
    if not len(rivals):
        return None
    rival = start.near(rivals[np.argsort(-calls["departure"][rivals], kind="stable")].tolist())
    # Whoever is ready first goes first, even after a long wait for the same track.
    return _held(start, rival, int(ready[chosen]) + 1)


def keep_connection(start: Start) -> Draft | None:
    """A train waits a few minutes for a late train or a bus."""
    space, calls = start.space, start.day.calls
    arrivals = start.runs + 1
    own = calls["published"][arrivals]
    due = space.index.railway.published.calls["arrival"][own]
    is_off = (own == NONE) | (calls["arrival"][arrivals] > due + LATE)
    feeders = arrivals[is_off & calls["stops"][arrivals]]
    if not len(feeders):
        return None
    feeder = start.dice.choice(feeders.tolist())
    change = change_time(space.index.case, space.codes[calls["station"][feeder]])
    time, runs = int(calls["arrival"][feeder]) + change, start.published_runs
    missed = time - calls["departure"][runs]
    is_there = (calls["station"][runs] == calls["station"][feeder]) & calls["stops"][runs]
    options = runs[
        is_there & (runs != feeder) & (missed > 0) & (missed <= _LONGEST_FOR_A_CONNECTION)
    ]
    return _held(start, start.dice.choice(options.tolist()), time) if len(options) else None


def even_out(start: Start) -> Draft | None:
    """The train ahead of a late one waits for some of what the gap has grown by."""
    calls, runs = start.day.calls, start.published_runs
    late = calls["departure"][runs] - start.due["departure"][calls["published"][runs]]
    if not (late > LATE).any():
        return None
    chosen = start.dice.choice(np.flatnonzero(late > LATE).tolist())
    is_ahead = (calls["track"][runs] == calls["track"][runs[chosen]]) & calls["stops"][runs]
    ahead = runs[is_ahead & (calls["departure"][runs] < calls["departure"][runs[chosen]])]
    if not len(ahead):
        return None
    run = int(ahead[calls["departure"][ahead].argmax()])
    wait = start.dice.randint(1, min(int(late[chosen]) // 2, _LONGEST_FOR_A_CONNECTION))
    return _held(start, run, int(calls["departure"][run]) + wait)


def _ready(start: Start, runs: Array) -> Array:
    """When each could have left, with the line to itself."""
    calls, timing = start.day.calls, start.space.scheduler.arrays.timing
    own = timing[calls["published"][runs]]
    has_arrived = np.bincount(start.runs + 1, minlength=len(calls))[runs]
    ready: Array = np.maximum(
        own["not_before"], has_arrived * (calls["arrival"][runs] + own["least_dwell"])
    )
    return ready


def _held(start: Start, run: int, time: int) -> Draft:
    call = int(start.day.calls["published"][run])
    others = tuple(o for o in start.draft.steps if (o.do, o.call) != (HOLD, call))
    return replace(start.draft, steps=(*others, StepRow(HOLD, call, time=next_minute(time))))
