"""Trains that run joined: two published trains that are one for a part of their way."""

from itertools import pairwise

from turnout.model.case import Case, once_per_case
from turnout.model.timetable import Train

Place = tuple[str, int]
"""A train, and the position of one of its calls."""


@once_per_case
def joined_runs(case: Case) -> dict[Place, Place]:
    """For each call that a train leaves joined to another, that train's call.

    Those are the runs that both are published to make at the same times.
    """
    twins: dict[Place, Place] = {}
    for train in (train for train in case.trains if train.joined in case.train):
        theirs = _runs(case.train[train.joined or ""])
        for run, own in _runs(train).items():
            other = theirs.get(run, own)
            if other != own and own not in twins and other not in twins:
                twins[own], twins[other] = other, own
    return twins


def are_joined(one: Train | None, other: Train | None) -> bool:
    return bool(one and other and (one.joined == other.id or other.joined == one.id))


def _runs(train: Train) -> dict[tuple[str, str, int, int], Place]:
    return {
        (a.station, b.station, a.departure, b.arrival): (train.id, position)
        for position, (a, b) in enumerate(pairwise(train.calls))
    }
