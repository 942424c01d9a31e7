"""Speed limits as an array, and what they do to a run."""

import math
from itertools import pairwise

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import Array, inner, kernel, record
from turnout.model.situation import Situation

SPEED_LIMIT = record(
    track=np.int32,
    start=np.int32,
    end=np.int32,
    run=np.int32,  # the whole section at that speed
)


def speed_limits(situation: Situation, index: Index) -> Array:
    rows = []
    for restriction in situation.restrictions:
        for a, b in pairwise(restriction.stations) if restriction.speed_kmh else ():
            km = situation.case.network.neighbours[a][b].km
            run = math.ceil(3600 * km / (restriction.speed_kmh or 1))
            start = max(restriction.start, situation.since)
            rows += [(index.track[way], start, restriction.end, run) for way in ((a, b), (b, a))]
    return np.array(rows, SPEED_LIMIT)


@inner
def slowed_run(limits: Array, track: int, departure: int, run: int) -> int:
    """How long a run takes that would take `run`. It is slow only while a limit is in force."""
    if len(limits) == 0:
        return run
    slowed = run
    for limit in limits:
        usual, meets = max(run, 1), max(departure, limit.start)
        if limit.track != track or limit.run <= usual or meets >= min(limit.end, departure + usual):
            continue
        to_go = -((meets - departure - usual) * limit.run // usual)
        after_the_end = max(0, meets + to_go - limit.end)
        arrival = meets + to_go - after_the_end - (-after_the_end * usual // limit.run)
        slowed = max(slowed, arrival - departure)
    return slowed


@kernel
def slowed_runs(limits: Array, calls: Array, runs: Array) -> Array:
    """`slowed_run` for the run that leaves each of these calls."""
    slowed = np.empty(len(calls), np.int64)
    for number, call in enumerate(calls):
        slowed[number] = slowed_run(limits, call.track, call.departure, runs[number])
    return slowed
