"""`speed_limit`: a run takes longer for as much of it as falls under a limit.

While a limit is in force, a train covers the section at no more than that speed. Before and after,
it goes at the pace that `timing` allows. So a 10 km run of 10 minutes takes 20 under 30 km/h, and
15 if the limit begins halfway. A limit above a run's average speed changes nothing.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.rules.timing import least_run
from turnout.troubles.restriction import Restriction
from turnout.words import clock


def check(day: Day) -> Iterator[Breach]:
    for restriction in day.situation.restrictions:
        if restriction.speed_kmh:
            yield from _limit(day, restriction, restriction.speed_kmh)


def _limit(day: Day, restriction: Restriction, kmh: float) -> Iterator[Breach]:
    period = max(restriction.start, day.situation.since), restriction.end
    seen = {(each.train, each.position) for each in day.situation.observed if each.arrival}
    for movement in day.nearby:
        for a, b in pairwise(movement.visits):
            section = day.network.section(a.station, b.station)
            if section is None or not restriction.covers(section) or day.is_past(b.arrival):
                continue
            if movement.train and (movement.train.id, b.position) in seen:
                continue
            fast, slow = least_run(day, movement, a, b), math.ceil(3600 * section.km / kmh)
            earliest = _arrival(a.departure, fast, slow, period)
            if earliest is not None and b.arrival < earliest:
                yield Breach(
                    f"{day.words.service(movement)} runs {day.words.between(a.station, b.station)} "
                    f"from {clock(a.departure)} to {clock(b.arrival)}, but under the limit of "
                    f"{kmh:g} km/h it cannot arrive before {clock(earliest)}",
                    [movement.id],
                    [a.station, b.station],
                    a.departure,
                )


def _arrival(departure: int, fast: int, slow: int, period: tuple[int, int]) -> int | None:
    """Given how long the whole run takes without the limit and with it. None if it is not felt."""
    fast, meets, end = max(fast, 1), max(departure, period[0]), period[1]
    to_go = 1 - Fraction(meets - departure, fast)
    if slow <= fast or to_go <= 0 or meets >= end:
        return None
    slowly = min(to_go, Fraction(end - meets, slow))
    return math.ceil(meets + slowly * slow + (to_go - slowly) * fast)
