"""How long a journey usually takes."""

from collections import defaultdict
from itertools import pairwise
from statistics import median_low
from typing import cast

import networkx as nx

from turnout.model.case import Case

_WAIT_AFTER_A_WALK = 5 * 60


class Rides:
    """By the usual time from one departure to the next. Waits for a change are left out."""

    def __init__(self, case: Case) -> None:
        runs: dict[tuple[str, str], list[int]] = defaultdict(list)
        for train in case.trains:
            for a, b in pairwise(train.calls):
                runs[a.station, b.station].append(b.departure - a.departure)
        self._steps: nx.DiGraph[str] = nx.DiGraph()
        self._steps.add_nodes_from(case.network.station)
        for walk in case.network.walks:
            both_ways = (walk.a, walk.b), (walk.b, walk.a)
            self._steps.add_edges_from(both_ways, seconds=walk.seconds + _WAIT_AFTER_A_WALK)
        for (here, there), times in runs.items():
            self._steps.add_edge(here, there, seconds=median_low(times))

    def seconds_from(self, origin: str) -> dict[str, int]:
        """To each station that can be reached."""
        reached = nx.single_source_dijkstra_path_length(self._steps, origin, weight="seconds")
        return cast(dict[str, int], reached)
