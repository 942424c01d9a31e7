"""Where published trains meet, which on a single track they cannot."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise

from turnout.formats.track.geometry import Hop, hop
from turnout.model.timetable import Train


def meetings(trains: Iterable[Train]) -> Counter[Hop]:
    """For each section: the trains that enter it while one is on it in the other direction."""
    runs: dict[Hop, list[tuple[int, int, bool]]] = defaultdict(list)
    for train in trains:
        for a, b in pairwise(train.calls):
            runs[hop(a.station, b.station)].append((a.departure, b.arrival, a.station < b.station))
    met: Counter[Hop] = Counter()
    for ends, own in runs.items():
        taken_until = [0, 0]
        for enters, leaves, way in sorted(own):
            met[ends] += enters < taken_until[not way]
            taken_until[way] = max(taken_until[way], leaves)
    return met
