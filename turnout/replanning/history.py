"""What has run under a plan."""

from collections.abc import Iterator
from itertools import pairwise

from turnout.model.action import Step
from turnout.model.case import Case
from turnout.model.movement import Movement, Visit, planned_movement
from turnout.model.plan import Plan
from turnout.model.situation import Observation
from turnout.replanning.orders import only
from turnout.troubles.delay import Delay

_Visits = dict[tuple[str, int], Visit]
"""By train and position."""


def changes(case: Case, plan: Plan, day: list[Movement]) -> Iterator[int]:
    """When each train first departs from the published day, and each added service leaves."""
    yield from (movement.visits[0].departure for movement in day if movement.train is None)
    yield from (time for _, time in _first_differences(case, plan, day))


def as_run(case: Case, plan: Plan, until: int) -> Plan:
    """What is left of a plan that ended then: all that it had begun. The rest runs as published."""
    day = [planned_movement(case, service) for service in plan.services]
    trains = {train for train, time in _first_differences(case, plan, day) if time < until}
    left = [m for m in day if m.train is None and m.visits[0].departure < until]
    names = {m.id for m in (*left, *(m for m in day if m.train and m.train.id in trains))}
    formed = names | (case.train.keys() - plan.changed_trains)
    set_out = {tuple(visit.station for visit in m.visits) for m in left}

    def has_begun(step: Step) -> bool:
        return step.train in trains or (step.route in set_out and (step.time or 0) < until)

    return Plan(
        actions=only(plan.actions, has_begun),
        cancelled=tuple(train for train in plan.cancelled if train in trains),
        services=tuple(
            service if service.forms in formed else service.model_copy(update={"forms": None})
            for service in plan.services
            if service.id in names
        ),
    )


def _first_differences(case: Case, plan: Plan, day: list[Movement]) -> Iterator[tuple[str, int]]:
    made = {(m.train.id, v.position): v for m in day if m.train for v in m.visits}
    leaving = departures(day)
    # One that starts from another terminal may do so before it was to leave its own.
    yield from (
        (m.train.id, m.visits[0].departure) for m in day if m.train and m.visits[0].position is None
    )
    for train in plan.changed_trains:
        for position, (call, onward) in enumerate(pairwise(case.train[train].calls)):
            left, reached = leaving.get((train, position)), made.get((train, position + 1))
            if left is None or reached is None or left.departure != call.departure:
                yield train, min(call.departure, left.departure if left else call.departure)
                break
            if reached.arrival != onward.arrival or reached.stops != onward.stops:
                yield train, min(reached.arrival, onward.arrival)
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
