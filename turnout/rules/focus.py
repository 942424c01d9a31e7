"""Where and when a day can break a rule of the track.

The published trains keep those rules among themselves, and fewer of them do too. So a breach is
always within a headway of a train that is not as published, or of a restriction.
"""

import math
from collections.abc import Iterable, Iterator

from turnout.model.movement import Movement, ends_as_published
from turnout.model.situation import Situation

Focus = dict[str, tuple[float, float]]
"""By station: the period in which the trains there, and their runs from there, are looked at."""

ALL_DAY = -math.inf, math.inf

_Mark = tuple[str, float, float]


def focus_of(situation: Situation, on_rails: Iterable[Movement]) -> Focus:
    headway, focus = situation.case.settings.operations.headway, Focus()
    for station, start, end in (*_at_restrictions(situation), *_on_their_ways(situation, on_rails)):
        first, last = focus.get(station, (math.inf, -math.inf))
        focus[station] = min(first, start - headway), max(last, end + headway)
    return focus


def _at_restrictions(situation: Situation) -> Iterator[_Mark]:
    neighbours = situation.case.network.neighbours
    for restriction in situation.restrictions:
        for station in restriction.stations:
            for near in station, *neighbours[station]:
                yield near, restriction.start, restriction.end


def _on_their_ways(situation: Situation, on_rails: Iterable[Movement]) -> Iterator[_Mark]:
    failed = {failure.train for failure in situation.disruption.failures}
    failed |= {train for train, _ in situation.stranded}
    for movement in on_rails:
        if movement.as_published and movement.id not in failed:
            continue
        visits, train = movement.visits, movement.train
        for index, visit in enumerate(visits):
            around = visits[max(0, index - 1) : index + 2]
            times = [time for each in around for time in (each.arrival, each.departure)]
            yield visit.station, min(times), max(times)
        if not ends_as_published(movement) or (train and train.id in failed):
            yield visits[-1].station, visits[-1].arrival, math.inf  # it may never be taken away
