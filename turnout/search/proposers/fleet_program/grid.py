"""The program's whole-number columns, and every call that they time.

A column counts the trains of a path that leave a stop with at most some shift: the running sum of
the slides' x. A run of such columns is a *stage*. It begins with one that is always 0, so that a
column less the one before is x itself. With fixed dwell times, a path has one stage for all its
stops. Every other train has the stage of columns 0 and 1, which says that it runs unshifted.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from turnout.arrays.day import CALL, EMPTY, Day
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.search.proposers.fleet_program.paths import Path, Paths, Trip, Trips

_MORE = "path", "reach", "leave", "earliest", "width", "source", "next_arrival", "is_shared"
_GRID_CALL = np.dtype([(name, CALL[name]) for name in CALL.names or ()] + [(n, int) for n in _MORE])
"""`reach` and `leave` are the first columns of the stages that time its arrival and departure, and
`source` is the track that it comes in by."""


class Grid:
    def __init__(self, index: Index, among: Paths, paths: Sequence[Path], *, dwells: bool) -> None:
        self.index, self.paths, self.slot = index, paths, among.slot
        self.upper: list[float] = [0, 1]
        self.stages = [self._stages(path, dwells) for path in paths]
        """For each path, by departure: the first column of its stage."""
        self.whole_numbers = len(self.upper)
        self.totals = np.array(
            [own[0] + _width(p) for p, own in zip(paths, self.stages, strict=True)], int
        )
        """For each path, the column that counts all its trains."""
        self._numbers = {path.key: number for number, path in enumerate(paths)}
        self.calls, self.services = self.day = self._lay_out(among)
        types = index.railway.published.services["unit_type"]
        ends = (
            (p.calls["station"][end], types[p.key.trains[0]])
            for p in among.distinct
            for end in (0, -1)
        )
        self.pools = sorted({(int(station), int(unit_type)) for station, unit_type in ends})
        """The stations and unit types whose stock the cut can change."""

    def add(self, count: int, upper: float) -> Array:
        """New columns."""
        self.upper += [upper] * count
        return np.arange(len(self.upper) - count, len(self.upper))

    def by(self, calls: Array | Mapping[str, Array], event: str, seconds: Array) -> Array:
        """The columns that count the trains whose `reach` or `leave` is shifted by at most that."""
        place = (seconds // self.slot - calls["earliest"] + 1).clip(0, calls["width"])
        columns: Array = calls[event] + place
        return columns

    def column(self, trip: Trip, position: int) -> int:
        number = self._numbers[trip.path]
        place = trip.shifts[position] - self.paths[number].earliest + 1
        return int(self.stages[number][position]) + place

    def holds(self, trips: Trips) -> bool:
        paths = (
            self.paths[self._numbers[t.path]] if t.path in self._numbers else None for t in trips
        )
        return all(
            path and path.earliest <= trip.shifts[0] and trip.shifts[-1] <= path.latest
            for trip, path in zip(trips, paths, strict=True)
        )

    def values(self, trips: Trips) -> Array:
        """Columns that were added are left at 0."""
        values = np.zeros(len(self.upper))
        values[1] = 1
        for trip in trips:
            number = self._numbers[trip.path]
            path, stages = self.paths[number], self.stages[number].tolist()
            for first, shift in dict(zip(stages, trip.shifts, strict=True)).items():
                values[first + 1 + shift - path.earliest : first + 1 + _width(path)] += 1
        return values

    def spread(self, whole: "Grid", values: Array) -> Array:
        """Our columns, from those of the same paths with fixed dwell times."""
        own = self.values(())
        for path, stages, (first, *_) in zip(self.paths, self.stages, whole.stages, strict=True):
            places = np.arange(_width(path) + 1)
            own[stages[:, None] + places] = values[first + places]
        return own

    def trips(self, values: Array) -> Trips:
        found = []
        for path, stages in zip(self.paths, self.stages, strict=True):
            counts = np.rint(values[stages[:, None] + 1 + np.arange(_width(path))])
            for train in range(int(counts[:, -1].min())):
                shifts = path.earliest + (counts <= train).sum(axis=1)
                found.append(Trip(path.key, tuple(shifts.tolist())))
        return tuple(found)

    def _stages(self, path: Path, dwells: bool) -> Array:
        can_wait = path.calls["stops"][:-1] & (dwells and _width(path) > 1)
        stage, first = np.cumsum(can_wait) - can_wait[0], len(self.upper)
        self.upper += [0, *[len(path.key.trains)] * _width(path)] * int(stage[-1] + 1)
        columns: Array = first + stage * (_width(path) + 1)
        return columns

    def _lay_out(self, among: Paths) -> Day:
        published = self.index.railway.published
        is_other = np.ones(len(published.services), bool)
        is_other[[path.key.trains[0] for path in among.distinct]] = False
        own = published.services[[path.key.trains[0] for path in self.paths]]
        own["kind"][[path.key.is_empty for path in self.paths]] = EMPTY
        services = np.concatenate([published.services[is_other], own], dtype=own.dtype)
        parts = [_widened(published.calls[is_other[self.index.railway.train_of]])]
        for number, (path, stages) in enumerate(zip(self.paths, self.stages, strict=True)):
            parts.append(calls := _widened(path.calls))
            calls["path"], calls["earliest"], calls["width"] = number, path.earliest, _width(path)
            calls["leave"], calls["reach"] = (
                np.append(stages, stages[-1]),
                np.append(stages[0], stages),
            )
            calls["is_shared"] = len(path.key.trains) > 1
        calls, lengths = np.concatenate(parts), services["last"] - services["first"] + 1
        services["first"], services["last"] = np.cumsum(lengths) - lengths, np.cumsum(lengths) - 1
        calls["source"], calls["next_arrival"] = (
            np.roll(calls["track"], 1),
            np.roll(calls["arrival"], -1),
        )
        return Day(calls, services)


def _width(path: Path) -> int:
    return path.latest - path.earliest + 1


def _widened(calls: Array) -> Array:
    wide = np.zeros(len(calls), _GRID_CALL)
    for name in CALL.names or ():
        wide[name] = calls[name]
    wide["path"], wide["width"] = NONE, 1
    return wide
