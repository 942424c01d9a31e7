"""How much inconvenience the kept trains spare, as the program sees it.

Passengers for whom the same departures come in the same order form a group, which is spared what
the first of them that runs is worth. The slides need a column for each group and departure (2e),
or else forbid two trains close together (3e). Here one column stands for a block of groups, and is
held down by Benders cuts, which are added as solutions call for them.
"""

from collections.abc import Iterator

import numpy as np

from turnout.compiled import NONE, Array
from turnout.model.clock import to_seconds
from turnout.passengers.rides import Rides
from turnout.scores.inconvenience import Inconvenience
from turnout.search.proposers.fleet_program.grid import Grid
from turnout.search.proposers.fleet_program.rows import TOLERANCE, Rows, ranges

# What a departure is worth to a group. `needs` is the column that must be 1 for them to connect.
_OFFER = np.dtype(
    [(name, int) for name in ("block", "group", "column", "needs", "after")] + [("worth", float)]
)
_BLOCK_SECONDS = 300


class Benefit:
    def __init__(self, grid: Grid, inconvenience: Inconvenience) -> None:
        self._grid, self._inconvenience = grid, inconvenience
        self.unspared = -inconvenience.published
        """The inconvenience if none of the paths is taken."""
        rides, parts, groups = Rides(grid.day, len(grid.index.station)), [np.empty(0, _OFFER)], 0
        for leg, wishes in inconvenience.wishes.items():
            parts.append(self._offers(wishes, *grid.calls[np.array(rides.between(*leg))]))
            parts[-1]["group"] += groups
            groups += len(wishes)
        offers = np.concatenate(parts)
        offers = offers[np.argsort(offers["block"], kind="stable")]
        self.worth = offers["worth"].copy()
        self._firsts = np.flatnonzero(np.diff(offers["group"], prepend=NONE))
        self.group = np.cumsum(np.diff(offers["group"], prepend=NONE) != 0) - 1
        blocks, self.block = np.unique(offers["block"], return_inverse=True)
        self.column, self._minus = offers["column"].copy(), offers["column"] - 1
        self.rows = self._connections(offers)
        self.spared = grid.add(len(blocks), np.inf)
        """By block."""

    def fill(self, values: Array) -> None:
        """Gives our own columns the highest values that the paths' allow."""
        values[self._products] = np.minimum(*(values[a] - values[b] for a, b in self._factors))
        best = self._by_group(np.maximum, self.worth * self._runs(values))
        values[self.spared] = np.bincount(self.block[self._firsts], best, len(self.spared))

    def left_by(self, values: Array) -> float:
        return self.unspared - float(values[self.spared].sum())

    def cuts(self, values: Array) -> Rows:
        """For each block, the limit that is tightest at these values, which can be fractions.

        A group is spared at most any one worth, plus whatever its better departures add to that.
        The tightest takes the worth at which its departures add up to one train.
        """
        runs = self._runs(values)
        so_far = np.cumsum(runs)
        so_far -= (so_far - runs)[self._firsts][self.group]
        level = self._by_group(np.maximum, self.worth * (so_far > 1 - TOLERANCE))
        return self._cuts_at(level)

    def first_cuts(self) -> Rows:
        """No group is spared more than its departures add up to, or than the best is worth."""
        best = self._by_group(np.maximum, self.worth)
        return Rows.joined(self._cuts_at(0 * best), self._cuts_at(best))

    def _cuts_at(self, level: Array) -> Rows:
        more = self.worth - level[self.group]
        terms, blocks = np.flatnonzero(more > 0), np.arange(len(self.spared))
        return Rows(
            np.concatenate([blocks, self.block[terms], self.block[terms]]),
            np.concatenate([self.spared, self.column[terms], self._minus[terms]]),
            np.concatenate([np.ones(len(blocks)), -more[terms], more[terms]]),
            np.bincount(self.block[self._firsts], level, len(blocks)),
        )

    def _runs(self, values: Array) -> Array:
        runs: Array = values[self.column] - values[self._minus]
        return runs

    def _by_group(self, combine: np.ufunc, each: Array) -> Array:
        return combine.reduceat(each, self._firsts) if len(each) else each

    def _offers(self, wishes: Array, boards: Array, alights: Array) -> Array:
        """Those of one leg: by group, and the best first."""
        grid, is_own = self._grid, boards["path"] != NONE
        others = boards["departure"][~is_own], alights["arrival"][~is_own]
        left = self._inconvenience.by_passenger(wishes, *others)
        self.unspared += float(left.sum())
        boards, alights = boards[is_own], alights[is_own]
        wishes, left = wishes[left > 0], left[left > 0]
        ride, shift = ranges(boards["earliest"], boards["width"])
        order = np.argsort(leaves := boards["departure"][ride] + shift * grid.slot, kind="stable")
        ride, shift, leaves = ride[order], shift[order] * grid.slot, leaves[order]
        first, end = np.searchsorted(leaves, [wishes["comes"], wishes["limit"]])
        _, example, group = np.unique(
            first << 32 | wishes["connects_by"], return_index=True, return_inverse=True
        )
        lengths = np.zeros(len(example), int)
        np.maximum.at(lengths, group, end - first)
        passenger, option = ranges(first, end - first)
        spared = left[passenger] - self._inconvenience.by_train(wishes[passenger], leaves[option])
        place = (np.cumsum(lengths) - lengths)[group[passenger]] + option - first[passenger]
        offers = np.zeros(lengths.sum(), _OFFER)
        offers["worth"] = np.bincount(place, spared.clip(0), len(offers))
        offers["group"], option = ranges(first[example], lengths)
        own = wishes[example][offers["group"]]
        track = boards["track"][ride[first[example][offers["group"]]]].astype(int)
        offers["block"] = track << 32 | own["due"] // _BLOCK_SECONDS
        is_of_use = self._time(
            offers, boards[ride[option]], alights[ride[option]], shift[option], own
        )
        kept: Array = offers[is_of_use & (offers["worth"] > 0)]
        return kept

    def _time(
        self, offers: Array, boards: Array, alights: Array, shift: Array, wishes: Array
    ) -> Array:
        """Sets the columns. False where the train cannot make the connection."""
        grid, slack = self._grid, wishes["connects_by"] - alights["arrival"]
        longest = to_seconds(grid.index.case.settings.fleet.total_extra_dwell_minutes)
        offers["column"] = grid.by(boards, "leave", shift)
        needs = grid.by(alights, "reach", slack)
        may_miss = (alights["reach"] != boards["leave"]) & (
            needs < grid.by(alights, "reach", shift + longest)
        )
        offers["needs"], offers["after"] = needs * may_miss, grid.by(alights, "reach", shift - 1)
        can_connect: Array = shift <= slack
        return can_connect

    def _connections(self, offers: Array) -> Rows:
        """A column for each product of (10a): the train leaves then, and also arrives in time."""
        at_risk = np.flatnonzero(offers["needs"])
        keys = offers["column"][at_risk] << 32 | offers["needs"][at_risk]
        _, examples, numbers = np.unique(keys, return_index=True, return_inverse=True)
        own = offers[at_risk[examples]]
        self._products = self._grid.add(len(own), 1)
        self._factors = (own["column"], own["column"] - 1), (own["needs"], own["after"])
        self.column[at_risk], self._minus[at_risk] = self._products[numbers], 0
        return Rows.joined(
            *(Rows.of(np.stack([self._products, *f], 1), (1, -1, 1), 0) for f in self._factors)
        )

    def blocks(self) -> Iterator[tuple[Array, Array]]:
        """For each: its columns, and a table of their worth to each of its groups."""
        for terms in np.split(np.arange(len(self.block)), np.flatnonzero(np.diff(self.block)) + 1):
            columns, places = np.unique(self.column[terms], return_inverse=True)
            groups, rows = np.unique(self.group[terms], return_inverse=True)
            table = np.zeros((len(groups), len(columns)))
            table[rows, places] = self.worth[terms]
            yield columns, table
