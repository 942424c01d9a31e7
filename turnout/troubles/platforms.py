"""How many platforms a station has to lose, where the case may not say.

If a station's platforms are unknown or guessed, it is taken to have as many as its tracks, the
guess or its busiest published moment need, whichever is most. At least one is left.
"""

from collections import Counter
from itertools import accumulate

from turnout.model.case import Case


def known_platforms(case: Case, station: str) -> int | None:
    berths = case.network.berths[station]
    return None if berths.is_guess else berths.trains


def platforms_of(case: Case, station: str) -> int:
    """As a planner has given them; else as guessed, or as its tracks or its busiest moment need."""
    network = case.network
    tracks = max((section.tracks for section in network.neighbours[station].values()), default=1)
    likely = network.berths[station].trains or tracks
    return known_platforms(case, station) or max(likely, _busiest(case, station))


def _busiest(case: Case, station: str) -> int:
    """A train keeps its platform for a headway after it leaves, or for a turn if it ends there."""
    operations = case.settings.operations
    stays = {
        (min(train.id, train.joined or train.id), call.arrival): max(
            call.departure + max(1, operations.headway),
            call.arrival + operations.turn * (call is train.calls[-1]),
        )
        for train in case.trains
        for call in train.calls
        if call.station == station
    }
    changes = Counter(arrival for _, arrival in stays)
    changes.subtract(stays.values())
    return max(accumulate(changes[time] for time in sorted(changes)), default=0)
