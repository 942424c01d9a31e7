"""What passengers lose at least, if one closed track is the first that they cross."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from turnout.compiled import NONE, Array
from turnout.passengers.terms import SECOND, Terms
from turnout.scores.bound.gates import Window
from turnout.scores.bound.links import Links
from turnout.scores.bound.travellers import Travellers


class Crossing(NamedTuple):
    """One track, by train or by bus. Each column but the last is by traveller."""

    earliest: Array
    wished: Array
    """When they would get to the track, having set out at their wish."""
    at_best: Array
    """What they lose if they can cross it then."""
    unhurried: Array
    """The same without what a slow approach costs, as that is free to one who waits anyway."""
    late: Array
    early: int
    """What it costs to cross a second later or earlier."""

    def of(self, who: Array) -> "Crossing":
        earliest, wished, at_best, unhurried, late = (column[who] for column in self[:-1])
        return Crossing(earliest, wished, at_best, unhurried, late, self.early)

    def losses(self, who: Array, windows: list[Window]) -> Array:
        """By traveller and window: at the time in it that suits them best."""
        starts, ends, _ = np.array(windows).T
        earliest, wished, at_best, unhurried, late, early = self.of(who[:, None])
        after = np.minimum(np.maximum(wished, starts), ends - 1) - wished
        losses: Array = np.maximum(unhurried + late * after, 0)
        np.maximum(losses, at_best - early * np.minimum(after, 0), out=losses)
        losses[earliest >= ends] = np.inf
        return losses


class Ways:
    """The travellers' best ways up to the closed tracks, on from them, and round them."""

    def __init__(self, travellers: Travellers, terms: Terms, links: Links, shut: list[int]) -> None:
        self._travellers, self._terms, self._links = travellers, terms, links
        self._back = links.without(shut).backwards()
        self._budgets = travellers.giving_up - travellers.lost

    def round(self) -> Array:
        """What each loses by keeping clear of them."""
        travellers, back = self._travellers, self._back.without_buses()
        goals, own = np.unique(travellers.goal, return_inverse=True)
        limits = np.zeros(len(goals))
        np.maximum.at(limits, own, self._budgets)
        costs: Array = back.least(back.costs, goals, limits)[own, travellers.origin]
        losses: Array = travellers.lost + costs
        return losses

    def from_a_train(self, over: Array) -> Iterator[Crossing]:
        """For each of these links, by journeys that start on a train or have a change before it."""
        return self._crossings(self._travellers, self._back, over)

    def on_one_bus(self, over: Array, ready: int) -> Iterator[Crossing]:
        """For each of these links, on a bus that takes them from their origin."""
        travellers = self._travellers.by_bus(ready, self._terms.late)
        travellers = travellers._replace(origin=travellers.origin + self._links.stations)
        return self._crossings(travellers, self._back.without([NONE]), over)

    def _crossings(self, travellers: Travellers, back: Links, over: Array) -> Iterator[Crossing]:
        terms, links, most = self._terms, self._links, float(self._budgets.max())
        rate = min(SECOND, terms.wait, SECOND + terms.dwell)  # of any second under way
        late = np.where(travellers.is_aboard, rate, min(terms.late, rate))
        to_it = (
            back.least(back.seconds, links.tails[over], most / SECOND),
            back.least(back.costs, links.tails[over], most),
            back.least(back.costs - rate * back.seconds, links.tails[over], most),
        )
        onward = links.least(links.costs, links.heads[over], most) + links.costs[over, None]
        for *approach, rest in zip(*to_it, np.minimum(*np.split(onward, 2, axis=1)), strict=True):
            seconds, cost, beyond_time = (each[travellers.origin] for each in approach)
            seconds = np.nan_to_num(seconds, posinf=0)
            lost = travellers.lost + rest[travellers.goal]
            times = travellers.earliest + seconds, travellers.wish + seconds
            unhurried = lost + rate * seconds + beyond_time
            yield Crossing(*times, lost + cost, unhurried, late, terms.early)
