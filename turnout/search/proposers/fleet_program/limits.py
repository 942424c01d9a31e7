"""What the paths must keep to, apart from keeping apart: their shape, their number and units."""

from collections.abc import Iterator

import numpy as np

from turnout.compiled import Array
from turnout.model.clock import to_seconds
from turnout.search.proposers.fleet_program.grid import Grid
from turnout.search.proposers.fleet_program.rows import Rows, ranges

_NO_MORE_THAN = 1, -1


def shape(grid: Grid) -> Iterator[Rows]:
    """Counts rise with the shift, and a train waits at a stop for a bounded time (1c)."""
    settings = grid.index.case.settings.fleet
    at_one, in_all = (
        to_seconds(minutes) // grid.slot
        for minutes in (settings.extra_dwell_minutes, settings.total_extra_dwell_minutes)
    )
    for path, stages, total in zip(grid.paths, grid.stages, grid.totals, strict=True):
        width = path.latest - path.earliest + 1
        places = np.arange(1, width + 1)
        firsts = np.unique(stages)[:, None]
        pairs = [(firsts + places[:-1], firsts + places[1:])]
        if len(firsts) > 1:
            pairs += [
                (firsts[1:] + places, firsts[:-1] + places),
                (firsts[:-1] + places, firsts[1:] + np.minimum(places + at_one, width)),
                (firsts[0] + places, firsts[-1] + np.minimum(places + in_all, width)),
            ]
        yield from (Rows.of(np.stack(pair, -1).reshape(-1, 2), _NO_MORE_THAN, 0) for pair in pairs)
        yield Rows.of([total], -1, -path.least)
        if path.is_barred:
            yield Rows.of([total], 1, 0)


def kept(grid: Grid, numbers: list[int]) -> Iterator[Rows]:
    """Exactly so many trains in each direction (1b)."""
    for direction, number in enumerate(numbers):
        totals = grid.totals[[p.direction == direction and not p.key.is_empty for p in grid.paths]]
        yield from (Rows.of(totals, sign, sign * number) for sign in (1, -1))


def empties(grid: Grid, most: int) -> Iterator[Rows]:
    """A unit moves empty only in the path of a train that does not run."""
    totals = {path.key: total for path, total in zip(grid.paths, grid.totals, strict=True)}
    empty = [key for key in totals if key.is_empty]
    yield Rows.of([totals[key] for key in empty], 1, most)
    for key in empty:
        yield Rows.of([totals[key], totals.get(key._replace(is_empty=False), 0)], 1, 1)


def gaps(grid: Grid, published: list[list[int]], longest: int) -> Iterator[Rows]:
    """Some train passes in every span of that length in which a published one does."""
    starts = grid.calls[grid.services["first"][-len(grid.paths) :]]
    passes = np.array([path.passes for path in grid.paths])
    for direction, times in enumerate(published):
        own = [path.direction == direction and not path.key.is_empty for path in grid.paths]
        after = np.append(times[0] - 1, _moments(grid, starts[own], passes[own]))
        after = after[(times[0] - 1 <= after) & (after + longest < times[-1])]
        has_train = np.diff(np.searchsorted(times, [after, after + longest], "right"), axis=0)[0]
        shifts = after[has_train > 0, None] - passes[own]
        ends = [grid.by(starts[own], "leave", shifts + span) for span in (0, longest)]
        yield Rows.of(np.hstack(ends), np.repeat(_NO_MORE_THAN, sum(own)), -1)


def units_at_hand(grid: Grid, until: int) -> Iterator[Rows]:
    """The checker's rule: up to `until`, no station sends off more units than it has."""
    railway = grid.index.railway
    for (station, unit_type), times, out in _units_out(grid, grid.services):
        most = railway.stock[station, unit_type] + railway.stations["spare_units"][station]
        rows = out.where(times <= until)
        yield Rows(rows.row, rows.column, rows.factor, rows.most + most)


class UnitsUsed:
    """A column for each place where the paths start counts the units that must begin there."""

    def __init__(self, grid: Grid) -> None:
        own = grid.services[-len(grid.paths) :]
        self._out = [out for _, _, out in _units_out(grid, own)]
        self._columns = grid.add(len(self._out), np.inf)

    def at_most(self, units: int) -> Iterator[Rows]:
        yield Rows.of(self._columns, 1, units)
        for out, column in zip(self._out, self._columns, strict=True):
            yield Rows(
                np.append(out.row, np.arange(len(out))),
                np.append(out.column, np.full(len(out), column)),
                np.append(out.factor, np.full(len(out), -1)),
                out.most,
            )

    def fill(self, values: Array) -> None:
        values[self._columns] = [out.excess(values).max(initial=0) for out in self._out]


def _units_out(grid: Grid, services: Array) -> Iterator[tuple[tuple[int, int], Array, Rows]]:
    """By station and unit type: at each departure, how many more have left than are ready again."""
    starts, ends = grid.calls[services["first"]], grid.calls[services["last"]]
    types = services["unit_type"]
    for station, unit_type in grid.pools:
        leaves, comes = ((c["station"] == station) & (types == unit_type) for c in (starts, ends))
        times = _moments(grid, starts[leaves], starts["departure"][leaves])
        ready = ends["arrival"][comes] + services["turn"][comes]
        columns = (
            grid.by(starts[leaves], "leave", times[:, None] - starts["departure"][leaves]),
            grid.by(ends[comes], "reach", times[:, None] - ready),
        )
        factors = np.repeat(_NO_MORE_THAN, [leaves.sum(), comes.sum()])
        yield (station, unit_type), times, Rows.of(np.hstack(columns), factors, 0)


def _moments(grid: Grid, calls: Array, times: Array) -> Array:
    """Those times, under every shift that their calls can have."""
    numbers, shifts = ranges(calls["earliest"], calls["width"])
    return np.unique(times[numbers] + shifts * grid.slot)
