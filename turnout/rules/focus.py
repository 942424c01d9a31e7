"""Where and when a day can break a rule of the track.

The published trains keep those rules among themselves, and fewer of them do too. So a breach is
always within a headway of a train that is not as published, or of a restriction.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from turnout.model.movement import Movement, as_published, ends_as_published
from turnout.model.plan import Plan
from turnout.model.situation import Situation

Focus = dict[str, tuple[float, float]]
"""By station: the period in which the trains there, and their runs from there, are looked at."""

ALL_DAY = -math.inf, math.inf

_Mark = tuple[str, Iterable[float]]


def focus_of(situation: Situation, planned: Iterable[Movement]) -> Focus:
    """`planned` has the plan's services on rails."""
    times: dict[str, list[float]] = defaultdict(list)
    for station, own in chain(_at_restrictions(situation), _on_their_ways(situation, planned)):
        times[station] += own
    headway = situation.case.settings.operations.headway
    return {station: (min(own) - headway, max(own) + headway) for station, own in times.items()}


def stations_of_the_changed(situation: Situation, plan: Plan) -> set[str]:
    """Where the trains that are changed or late were to call, and so may be missed."""
    trains = plan.changed_trains | {delay.train for delay in situation.disruption.delays}
    return {call.station for train in trains for call in situation.case.train[train].calls}


def _at_restrictions(situation: Situation) -> Iterator[_Mark]:
    neighbours = situation.case.network.neighbours
    for restriction in situation.restrictions:
        # A train that has ended there still has its platform while it turns.
        before = situation.case.settings.operations.turn if restriction.platforms_left else 0
        for station in restriction.stations:
            for near in station, *neighbours[station]:
                yield near, (restriction.start - before, restriction.end)


def _on_their_ways(situation: Situation, planned: Iterable[Movement]) -> Iterator[_Mark]:
    failed = {failure.train for failure in situation.disruption.failures}
    failed |= {train for train, _ in situation.stranded}
    for movement in *planned, *(as_published(situation.case.train[train]) for train in failed):
        visits, train = movement.visits, movement.train
        times = [time for visit in visits for time in (visit.arrival, visit.departure)]
        for index, visit in enumerate(visits):  # from the call before it to the call after
            yield visit.station, times[max(0, 2 * index - 2) : 2 * index + 4]
        if not ends_as_published(movement) or (train and train.id in failed):
            yield visits[-1].station, [math.inf]  # it may never be taken away
