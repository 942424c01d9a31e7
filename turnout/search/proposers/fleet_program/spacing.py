"""Keeps trains apart: on a track, on a single line and at a platform.

Each rule becomes a conflict between two calls: either the second's train is shifted at least
`after` seconds more than the first's, or the first's at least `before` more than the second's.
The limits of larger stations, and of lines with four tracks, are left to the checker.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from turnout.compiled import NONE, Array
from turnout.schedule.platforms import ONE_EACH_WAY
from turnout.search.proposers.fleet_program.grid import Grid
from turnout.search.proposers.fleet_program.rows import Rows, ranges

_FACTORS = 1, -1, 1, -1
_TWO_EACH_WAY = 4


class _Conflicts(NamedTuple):
    one: Array
    other: Array
    after: Array
    before: Array
    start: str = "leave"
    """The event from which a train is in the way. It is until it leaves."""


def clashes(grid: Grid) -> Array:
    """Lines of four columns. Of the first less the second, and the third less the fourth, only one
    can be 1: they are two trains that need one place at one moment."""
    kinds = (*_on_tracks(grid), _on_single_lines(grid), _at_platforms(grid))
    return np.unique(np.concatenate([_lines(grid, _as_published(each)) for each in kinds]), axis=0)


def as_rows(lines: Array) -> Rows:
    return Rows.of(lines, _FACTORS, 1)


def _on_tracks(grid: Grid) -> Iterator[_Conflicts]:
    tracks, headway = grid.index.railway.tracks, grid.index.case.settings.operations.headway
    track = grid.calls["track"]
    track = np.where(tracks["tracks"][track] < _TWO_EACH_WAY, track, NONE)
    one, other = _pairs(grid, track, track)
    entering, leaving = (one[name] - other[name] for name in ("departure", "next_arrival"))
    # So far apart, no more trains are in the section than it holds.
    room = tracks["room"][one["track"]]
    spaced = [
        np.maximum(headway, -((c["departure"] - c["next_arrival"]) // room)) for c in (one, other)
    ]
    after, before = entering + spaced[0], spaced[1] - entering
    overtakes = (entering.astype(int) * leaving < 0) & _are_published(one, other)
    after = np.where(overtakes, after, np.maximum(after, leaving + headway))
    before = np.where(overtakes, before, np.maximum(before, headway - leaving))
    yield _Conflicts(one, other, after, before)
    one, other, leaving = one[overtakes], other[overtakes], leaving[overtakes]
    yield _Conflicts(one, other, leaving + headway, headway - leaving)


def _on_single_lines(grid: Grid) -> _Conflicts:
    track, headway = grid.calls["track"], grid.index.case.settings.operations.headway
    is_single = (track != NONE) & (grid.index.railway.tracks["tracks"][track] == 1)
    one, other = _pairs(grid, *(np.where(is_single, way, NONE) for way in (track, track ^ 1)))
    after, before = (
        one["next_arrival"] - other["departure"],
        other["next_arrival"] - one["departure"],
    )
    apart = ~((after > 0) & (before > 0) & _are_published(one, other))
    return _Conflicts(one[apart], other[apart], after[apart] + headway, before[apart] + headway)


def _at_platforms(grid: Grid) -> _Conflicts:
    stations, headway = grid.index.railway.stations, grid.index.case.settings.operations.headway
    is_small = stations["platforms"][grid.calls["station"]] <= ONE_EACH_WAY
    station = np.where(is_small, grid.calls["station"], NONE)
    one, other = _pairs(grid, station, station)
    same_way = np.any(
        [(one[n] == other[n]) & (one[n] != NONE) for n in ("source", "track")], axis=0
    )
    after, before = one["departure"] - other["arrival"], other["departure"] - one["arrival"]
    together = ((after > 0) & (before > 0)) | (one["arrival"] == other["arrival"])
    meets = same_way | (stations["room"][one["station"]] == 1)
    meets &= ~(together & _are_published(one, other))
    gap = np.where(same_way, headway, 1)
    return _Conflicts(
        one[meets], other[meets], (after + gap)[meets], (before + gap)[meets], "reach"
    )


def _pairs(grid: Grid, places: Array, theirs: Array) -> tuple[Array, Array]:
    """Calls of the paths, each with those that can be in its place at about its time."""
    calls, headway = grid.calls, grid.index.case.settings.operations.headway
    soonest = calls["arrival"] + grid.slot * calls["earliest"] - headway
    last = np.where(calls["track"] == NONE, calls["departure"], calls["next_arrival"])
    last = last + grid.slot * (calls["earliest"] + calls["width"]) + headway
    is_own, found = calls["path"] != NONE, [np.empty((2, 0), int)]
    for place in np.setdiff1d(places[is_own], [NONE]):
        ones, others = np.flatnonzero(is_own & (places == place)), np.flatnonzero(theirs == place)
        meet = (soonest[ones, None] < last[others]) & (soonest[others] < last[ones, None])
        # Each pair once. The trains of a shared path can meet each other.
        path, other = calls["path"][ones, None], calls["path"][others]
        meet &= (other < path) | ((ones[:, None] == others) & (calls["is_shared"][others] == 1))
        rows, columns = np.nonzero(meet)
        found.append(np.array([ones[rows], others[columns]]))
    one, other = calls[np.concatenate(found, axis=1)]
    return one, other


def _are_published(one: Array, other: Array) -> Array:
    are: Array = one["is_shared"] + other["is_shared"] == 0
    return are


def _as_published(conflicts: _Conflicts) -> _Conflicts:
    """Two trains that are published too close need only come no closer."""
    one, other, after, before, _ = conflicts
    too_close = (after > 0) & (before > 0) & _are_published(one, other)
    return conflicts._replace(
        after=np.where(too_close & (after <= before), 0, after),
        before=np.where(too_close & (after > before), 0, before),
    )


def _lines(grid: Grid, conflicts: _Conflicts) -> Array:
    """Each train gets a span on a line of shifts, such that two conflict if their spans overlap.

    That is so only if one holds the start of the other, so those are the moments to look at.
    """
    one, other, after, before, start = conflicts
    lead = (after + before - 2) // 2
    moments = []
    for calls, opens in (one, -lead), (other, 1 - after):
        numbers, shifts = ranges(calls["earliest"], calls["width"] * (lead >= 0))
        moments.append((numbers, shifts * grid.slot + opens[numbers]))
    n, time = np.concatenate(moments, axis=1)
    timing = ["reach", "leave", "earliest", "width"]
    own, theirs = ({name: calls[name][n] for name in timing} for calls in (one, other))
    lines = np.stack(
        [
            grid.by(own, start, time + lead[n]),
            grid.by(own, "leave", time - 1),
            grid.by(theirs, start, time + after[n] - 1),
            grid.by(theirs, "leave", time - before[n] + lead[n]),
        ],
        axis=1,
    )
    can_hold = [
        (opened != calls[start]) & (closed != calls["leave"] + calls["width"]) & (opened != closed)
        for calls, (opened, closed) in ((own, lines.T[:2]), (theirs, lines.T[2:]))
    ]
    lines[own["leave"] == theirs["leave"], 2:] = 0
    kept: Array = lines[can_hold[0] & can_hold[1]]
    return kept
