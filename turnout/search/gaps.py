"""How much of a long closure a plan leaves with no bus.

Many give up even where buses run, so passenger minutes alone would often leave a line shut for
hours with nothing in its place. No control room does that.
"""

from itertools import pairwise

import numpy as np

from turnout.arrays.day import BUS, Day, runs_of
from turnout.compiled import Array
from turnout.scores.operator import BYPASSED
from turnout.scores.scorer import Scorer
from turnout.search.shuttles import way_for_a_bus
from turnout.search.space import SearchSpace

_WORTH_CALLING = 3600
"""Buses are expected where they could run for so long."""
_WAIT_FOR_THE_LINE = 1800
_HANDFUL = 12
"""For fewer than these, taxis may do."""
_BEFORE, _AFTER = 600, 2700
"""A bus stands in for a train if it leaves within so many seconds of it."""


class Gaps:
    def __init__(self, space: SearchSpace, scorer: Scorer) -> None:
        first, others = space.rules.first_bus, {way.operator for way in scorer.other_ways.ways}
        case = space.index.case
        missing = {
            each: sum(case.network.neighbours[a][b].km for a, b in pairwise(way))
            for each in (space.all_hit if space.rules.buses and others <= {None} else ())
            if not (each.is_passable or each.is_failure)
            and each.end - max(first, each.start) >= _WORTH_CALLING
            and first <= each.time < each.end - _WAIT_FOR_THE_LINE
            and (way := way_for_a_bus(space, each.entry, each.exit))
        }
        self._entries = np.array([each.entry for each in missing], np.int64)
        self._keys = np.array([each.track << 32 | each.time for each in missing], np.int64)
        self._loads = scorer.journeys.loads[self._entries] * scorer.journeys.scale
        if scorer.situation.now is None and case.demand_is_estimated:
            self._loads = np.maximum(self._loads, _HANDFUL)  # Works get buses, whatever the guess.
        price = case.settings.operations.cost_per_km * case.settings.buses.cost_factor
        self._costs = price * np.array([*missing.values()]) * min(1, self._loads.sum() / _HANDFUL)

    def unserved(self, day: Day, runs: Array) -> tuple[float, float]:
        """The share of the missing trains' passengers, and the cost of a bus for each train."""
        if not self._loads.any():
            return 0, 0
        trips = day.calls[runs_of(Day(day.calls, day.services[day.services["kind"] == BUS]))]
        keys = np.sort(trips["track"].astype(np.int64) << 32 | trips["departure"])
        has_bus = keys.searchsorted(self._keys + _AFTER) > keys.searchsorted(self._keys - _BEFORE)
        is_left = ~has_bus & (runs[self._entries] != BYPASSED)
        share = self._loads @ is_left / max(self._loads.sum(), _HANDFUL)
        return float(share), float(self._costs @ is_left)
