"""How long a journey usually takes."""

import heapq
from collections import defaultdict
from itertools import pairwise
from statistics import median_low

from turnout.model.case import Case

_WAIT_AFTER_A_WALK = 5 * 60


class Rides:
    """By the usual time from one departure to the next. Waits for a change are left out."""

    def __init__(self, case: Case) -> None:
        runs: dict[tuple[str, str], list[int]] = defaultdict(list)
        for train in case.trains:
            for a, b in pairwise(train.calls):
                runs[a.station, b.station].append(b.departure - a.departure)
        self._steps: dict[str, dict[str, int]] = defaultdict(dict)
        for walk in case.network.walks:
            seconds = walk.seconds + _WAIT_AFTER_A_WALK
            self._steps[walk.a][walk.b] = self._steps[walk.b][walk.a] = seconds
        for (here, there), times in runs.items():
            self._steps[here][there] = median_low(times)

    def seconds_from(self, origin: str) -> dict[str, int]:
        """To each station that can be reached."""
        reached: dict[str, int] = {}
        queue = [(0, origin)]
        while queue:
            seconds, station = heapq.heappop(queue)
            if station not in reached:
                reached[station] = seconds
                for there, step in self._steps[station].items():
                    if there not in reached:
                        heapq.heappush(queue, (seconds + step, there))
        return reached
