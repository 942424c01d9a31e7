"""What passengers lose at least, if one closed track is the first that they cross."""

import numpy as np

from turnout.compiled import Array
from turnout.passengers.terms import SECOND, Terms
from turnout.scores.bound.gates import Window
from turnout.scores.bound.travellers import Travellers


class Crossing:
    """One track, by train or by bus."""

    def __init__(
        self,
        travellers: Travellers,
        terms: Terms,
        approach: tuple[Array, Array],
        onward: Array,
        by_bus: bool,
    ) -> None:
        """For each traveller: the least seconds and cost to the track, and cost from there on."""
        seconds, cost = np.nan_to_num(approach[0], posinf=0), approach[1]
        under_way = min(SECOND, terms.wait, SECOND + terms.dwell)
        late = np.where(travellers.is_aboard, under_way, min(terms.late, under_way))
        self.at_best: Array = travellers.lost + cost + onward
        """By traveller, if it could be crossed at any time."""
        change = terms.change * (travellers.is_aboard & by_bus)
        # For those who have to wait anyway, a slow approach with no change is as good as any.
        unhurried = travellers.lost + under_way * seconds + change + onward
        times = travellers.earliest + seconds, travellers.wish + seconds
        self._columns = np.array([*times, self.at_best, unhurried, late])
        self._early = terms.early

    def losses(self, who: Array, windows: list[Window]) -> Array:
        """By traveller and window: at the time in it that suits them best."""
        starts, ends, _ = np.array(windows).T
        earliest, wished, at_best, unhurried, late = self._columns[:, who, None]
        after = np.minimum(np.maximum(wished, starts), ends - 1) - wished
        losses: Array = np.maximum(unhurried + late * after, 0)
        np.maximum(losses, at_best - self._early * np.minimum(after, 0), out=losses)
        losses[earliest >= ends] = np.inf
        return losses
