"""The one builder of the slides' models.

| Option | Is set by |
|---|---|
| Scheduling from demand alone (2), or rescheduling | What `Inconvenience` counts |
| Equal vehicles (6, 8), or distinct ones (7, 9) | Whether trains share a path |
| Departures only (6, 7), or arrivals too (8, 9) | `dwells` |
| Transfers (10) | Whether passengers' wishes name a connection |
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from turnout.compiled import Array
from turnout.scores.scorer import Scorer
from turnout.search.proposers.fleet_program import limits, spacing
from turnout.search.proposers.fleet_program.benefit import Benefit
from turnout.search.proposers.fleet_program.grid import Grid
from turnout.search.proposers.fleet_program.paths import Path, Paths, Trips
from turnout.search.proposers.fleet_program.rows import Rows


@dataclass(frozen=True)
class Means:
    """What there is to run the line with."""

    keep: int | None
    units: int | None
    empties: int = 0
    longest_gap: int | None = None


class Model:
    def __init__(
        self,
        scorer: Scorer,
        among: Paths,
        paths: Sequence[Path],
        means: Means,
        *,
        dwells: bool = False,
    ) -> None:
        paths = [*paths, *(among.empty if means.empties else ())]
        self.grid = grid = Grid(scorer.journeys.index, among, paths, dwells=dwells)
        self.benefit = Benefit(grid, scorer.inconvenience)
        self.clashes = spacing.clashes(grid)
        is_with_other = self.clashes[:, 2] <= 1
        self.seldom = spacing.as_rows(self.clashes[~is_with_other])
        """Kept trains spread out by themselves, so these rows can wait until one is broken."""
        self._among = among
        self._units = None if means.units is None else limits.UnitsUsed(grid)
        self._fixed = Rows.joined(
            *limits.shape(grid),
            *limits.units_at_hand(grid, scorer.situation.until),
            self.benefit.rows,
            spacing.as_rows(self.clashes[is_with_other]),
        )
        self.means, self.rows = means, self._rows(means)

    def within(self, **means: int) -> Self:
        """The same, with other numbers for some of its means."""
        other = copy(self)
        other.means = replace(self.means, **means)
        other.rows = self._rows(other.means)
        return other

    def _rows(self, means: Means) -> Rows:
        grid, among = self.grid, self._among
        parts = [self._fixed, *limits.empties(grid, means.empties)]
        if means.keep is not None:
            ways = (
                [p for p in among.distinct if p.direction == n] for n in range(len(among.passing))
            )
            counts = (
                (sum(p.least for p in own), sum(not p.is_barred for p in own)) for own in ways
            )
            parts += limits.kept(
                grid, [max(least, min(means.keep, most)) for least, most in counts]
            )
        if self._units and means.units is not None:
            parts += self._units.at_most(means.units)
        if means.longest_gap is not None:
            parts += limits.gaps(grid, among.passing, means.longest_gap)
        return Rows.joined(*parts)

    def values(self, trips: Trips) -> Array | None:
        """Of all columns. None if the model does not allow these trips."""
        if not self.grid.holds(trips):
            return None
        values = self.grid.values(trips)
        self.benefit.fill(values)
        if self._units:
            self._units.fill(values)
        is_broken = any(len(rows.broken_by(values)) for rows in (self.rows, self.seldom))
        return None if is_broken else values

    def inconvenience(self, trips: Trips) -> float:
        """Infinite if the model does not allow them."""
        values = self.values(trips)
        return np.inf if values is None else self.benefit.left_by(values)

    def if_allowed(self, trips: Trips) -> float:
        """Their inconvenience, whatever their number and their units."""
        values = self.grid.values(trips)
        self.benefit.fill(values)
        return self.benefit.left_by(values)
