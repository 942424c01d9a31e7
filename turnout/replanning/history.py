"""What has run under a plan."""

from collections.abc import Iterator
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.movement import Movement, Visit
from turnout.model.plan import Plan
from turnout.model.situation import Observation
from turnout.troubles.delay import Delay

_Visits = dict[tuple[str, int], Visit]
"""By train and position."""


def changes(case: Case, plan: Plan, day: list[Movement]) -> Iterator[int]:
    """When each train first departs from the published day, and each added service leaves."""
    made = {(m.train.id, v.position): v for m in day if m.train for v in m.visits}
    leaving = departures(day)
    yield from (movement.visits[0].departure for movement in day if movement.train is None)
    for train in {*plan.cancelled, *(service.train or "" for service in plan.services)} - {""}:
        for position, (call, onward) in enumerate(pairwise(case.train[train].calls)):
            left, reached = leaving.get((train, position)), made.get((train, position + 1))
            if left is None or reached is None or left.departure != call.departure:
                yield min(call.departure, left.departure if left else call.departure)
                break
            if reached.arrival != onward.arrival or reached.stops != onward.stops:
                yield min(reached.arrival, onward.arrival)
                break


def observations(day: list[Movement], since: int, now: int) -> Iterator[Observation]:
    for movement in day:
        if movement.train and movement.visits[-1].arrival >= since:
            for number, visit in enumerate(movement.visits):
                arrived = number > 0 and since <= visit.arrival < now
                left = number < len(movement.visits) - 1 and since <= visit.departure < now
                if visit.position is not None and (arrived or left):
                    times = visit.arrival if arrived else None, visit.departure if left else None
                    yield Observation(movement.train.id, visit.position, *times)


def departures(day: list[Movement]) -> _Visits:
    visits = ((m.train.id, visit) for m in day if m.train for visit in m.visits[:-1])
    return {(train, visit.position): visit for train, visit in visits if visit.position is not None}


def later_than(case: Case, delay: Delay, leaving: _Visits) -> int:
    """By how much the train is later than planned. 0 if it is not to leave there at all."""
    visit = leaving.get((delay.train, delay.position))
    due = case.train[delay.train].calls[delay.position].departure
    return 0 if visit is None else due + delay.seconds - visit.departure
