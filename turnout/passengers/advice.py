"""The quickest journeys from one station for someone who is there now, if every train had room."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NEVER, NONE
from turnout.passengers.assign import assign
from turnout.passengers.crowd import LEG, PASSENGER
from turnout.passengers.journeys import Journeys, in_batches
from turnout.passengers.terms import NO_WAY, SECOND

CHANGE_SECONDS = 4 * 60
"""What a change must save to be worth advising."""
_NEAR = 2 * 3600
_LEGS_EACH = 4


class Journey(NamedTuple):
    seconds: int
    """Until it arrives, plus `CHANGE_SECONDS` for each change."""
    legs: list[tuple[int, int]]
    """The day's calls at which to get on and off."""


def quickest(
    journeys: Journeys, day: Day, origin: int, goals: Collection[int], time: int
) -> dict[int, Journey]:
    """By goal, for those that can still be reached. Most need only the next hours' trains."""
    near = _among(journeys, day, origin, goals, (time, time + _NEAR))
    found = {goal: journey for goal, journey in near.items() if journey.seconds <= _NEAR}
    return found | _among(journeys, day, origin, set(goals) - found.keys(), (time, NEVER))


def _among(
    journeys: Journeys, day: Day, origin: int, goals: Collection[int], period: tuple[int, int]
) -> dict[int, Journey]:
    """The assignment's own search, where every minute counts alike and no wait is too long."""
    if not goals:
        return {}
    asking = np.zeros(len(goals), PASSENGER)
    asking["origin"], asking["goal"], asking["wish"] = origin, list(goals), period[0]
    asking["aboard"] = asking["first_run"] = asking["baseline"] = NONE
    asking["opt_out"] = NO_WAY // 2
    crowd = journeys.crowd(asking, np.empty(0, LEG), patient=np.ones(len(goals), np.bool_))
    crowd = in_batches(crowd._replace(now=period[0], last_departure=period[1], scale=0))[0]
    terms = journeys.terms._replace(
        wait=SECOND, dwell=0, late=SECOND, change=CHANGE_SECONDS * SECOND
    )
    published = journeys.index.railway.published.calls
    found = assign(day, terms, crowd, published, _LEGS_EACH * len(goals))
    if found.leg_ends[-1] > len(found.legs):
        found = assign(day, terms, crowd, published, int(found.leg_ends[-1]))
    legs = [(first, last + 1) for first, last in found.legs[: found.leg_ends[-1]].tolist()]
    ends, stations = found.leg_ends.tolist(), crowd.goals["station"][crowd.passengers["goal"]]
    each = zip(stations.tolist(), found.costs.tolist(), [0, *ends], ends, strict=False)
    return {goal: Journey(cost // SECOND, legs[a:b]) for goal, cost, a, b in each if b > a}
