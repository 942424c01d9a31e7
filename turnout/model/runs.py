"""A day's runs from one station to the next, looked up by where they are made."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from turnout.model.case import Case, once_per_case
from turnout.model.movement import Movement, Visit, unchanged_at
from turnout.model.plan import Plan

Way = tuple[str, str]
"""A section in one direction: the station that a run leaves, and the one that it reaches."""
NEW = -1
"""The position of a run that no train was published to make."""


class Run(NamedTuple):
    train: str
    """Or the id of an added service."""
    position: int
    """Of the published call that it leaves."""
    way: Way
    departure: int
    arrival: int
    stops: tuple[bool, bool]
    """At each of its ends."""


def runs_of_one(movement: Movement) -> Iterator[Run]:
    name = movement.train.id if movement.train else movement.id
    return (_run(name, a, b) for a, b in pairwise(movement.visits))


def _run(name: str, a: Visit, b: Visit) -> Run:
    position = a.position if a.position is not None and b.position == a.position + 1 else NEW
    return Run(name, position, (a.station, b.station), a.departure, b.arrival, (a.stops, b.stops))


def runs_by_way(day: Iterable[Movement]) -> dict[Way, list[Run]]:
    """Those on rails."""
    found = defaultdict(list)
    for movement in day:
        for run in runs_of_one(movement) if movement.kind != "bus" else ():
            found[run.way].append(run)
    return dict(found)


def published_runs(case: Case, way: Way) -> list[Run]:
    if way not in (known := _looked_up(case)):
        known[way] = [
            _run(movement.id, a, b)
            for movement in unchanged_at(case, Plan(), way[:1])
            for a, b in pairwise(movement.visits)
            if a.station == way[0] and b.station == way[1]
        ]
    return known[way]


@once_per_case
def _looked_up(case: Case) -> dict[Way, list[Run]]:
    return {}
