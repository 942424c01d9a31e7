"""The situation from which a later solve starts: the present, under the plan that was adopted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from turnout.errors import InputError
from turnout.model.case import Case
from turnout.model.movement import Movement, movements
from turnout.model.plan import Plan
from turnout.model.situation import Situation, Working
from turnout.prepared import journeys_of
from turnout.replanning.history import changes, departures, later_than, observations
from turnout.replanning.orders import REPORTED, as_given, cancellation, carried_out, only
from turnout.schedule.scheduler import Scheduler
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption
from turnout.words import Words

__all__ = ["present"]

_AS_PLANNED_SECONDS = 60


def present(
    case: Case,
    disruption: Disruption,
    *,
    working: Working | None = None,
    late: Sequence[Delay] = (),
    cancelled: Sequence[str] = (),
) -> Situation:
    """`disruption` holds all the trouble, old and new. `late` and `cancelled` come from live data.

    Trains are taken to have run to the working plan until `now`, but for what is reported of them.
    """
    now = disruption.now
    failed = {failure.train for failure in disruption.failures}
    cancelled = [train for train in cancelled if train not in failed]
    if working is None and not cancelled:
        return Situation(case, replace(disruption, delays=(*disruption.delays, *late)))
    if now is None:
        raise InputError("Give the time now: a plan has been adopted, or live data is used.")
    working = working or Working(Plan(), now)
    day = movements(case, working.plan)
    leaving = departures(day)
    unplanned = (d for d in late if later_than(case, d, leaving) > _AS_PLANNED_SECONDS)
    disruption = replace(disruption, delays=(*disruption.delays, *unplanned))
    if retimed := _as_reported(case, disruption, working, day, cancelled):
        return _frozen(case, disruption, *retimed)
    return _reported_from_now(case, disruption, working, day, cancelled)


def _as_reported(
    case: Case,
    disruption: Disruption,
    working: Working,
    day: list[Movement],
    cancelled: Sequence[str],
) -> tuple[Working, list[Movement]] | None:
    """The working plan and its day, timed again from when a report first contradicts them.

    None if its orders then leave trains stuck.
    """
    leaving = departures(day)
    gone = [train for train in dict.fromkeys(cancelled) if train not in working.plan.cancelled]
    wrong = [(d.train, d.position) for d in disruption.delays if later_than(case, d, leaving) > 0]
    wrong += [call for call in leaving if call[0] in gone]
    first = min([disruption.now or 0, *(leaving[call].departure for call in wrong)])
    first = min([first, *_unforeseen_failures(case, disruption, day)])
    if not gone and first == disruption.now:
        return working, day
    # Trains have waited for a cut's units if they could, but the plan may know nothing of it.
    for cuts in dict.fromkeys((disruption.cuts, ())):
        then = _frozen(case, replace(disruption, now=first, cuts=cuts), working, day)
        orders = only(then.standing, lambda step: step.train not in gone)
        orders += tuple(cancellation(case, train) for train in gone)
        if plan := Scheduler(then, journeys_of(case).index).schedule(orders):
            return Working(plan, min(working.since, first)), movements(case, plan)
    return None


def _reported_from_now(
    case: Case,
    disruption: Disruption,
    working: Working,
    day: list[Movement],
    cancelled: Sequence[str],
) -> Situation:
    """Trains have run to the plan until now, and each report holds from its train's next call.

    The search then finds the orders that get them through.
    """
    now, leaving, plan = disruption.now or 0, departures(day), working.plan
    if min(_unforeseen_failures(case, disruption, day), default=now) < now:
        raise InputError("With that failure, the adopted plan leaves trains stuck. Withdraw it.")

    def from_now(delay: Delay) -> Iterator[Delay]:
        onward = (
            p for (t, p), visit in leaving.items() if t == delay.train and visit.departure >= now
        )
        if later_than(case, delay, leaving) <= 0:
            yield delay
        elif positions := [position for position in onward if position >= delay.position]:
            yield replace(delay, position=min(positions))

    delays = tuple(moved for delay in disruption.delays for moved in from_now(delay))
    out = {train for (train, _), visit in leaving.items() if visit.departure < now}
    gone = [train for train in dict.fromkeys(cancelled) if train not in {*out, *plan.cancelled}]
    orders = only(plan.actions, lambda step: step.train not in gone)
    plan = Plan(
        actions=orders + tuple(cancellation(case, train) for train in gone),
        cancelled=(*plan.cancelled, *gone),
        services=tuple(service for service in plan.services if service.train not in gone),
    )
    moved = replace(disruption, delays=delays)
    return _frozen(case, moved, Working(plan, working.since), movements(case, plan))


def _unforeseen_failures(case: Case, disruption: Disruption, day: list[Movement]) -> Iterator[int]:
    """When each failed train that the plan does not know of was to reach the place."""
    for failure in disruption.failures:
        train = case.train[failure.train]
        own = (m for m in day if m.train is train)
        there = [(m, v) for m in own for v in m.visits[1:] if v.position == failure.position]
        if not there:
            words = Words(case.network)
            place = words.station(train.calls[failure.position].station)
            raise InputError(
                f"Under the working plan, {words.train(train)} does not reach {place}."
            )
        movement, visit = there[0]
        if not (movement.fails and visit is movement.visits[-1]):
            yield visit.arrival


def _frozen(case: Case, disruption: Disruption, working: Working, day: list[Movement]) -> Situation:
    now = disruption.now or 0
    actions = tuple(as_given(working.plan.actions, day, now))
    since = min(now, working.since, *changes(case, working.plan, day), *_delayed(case, disruption))
    settled = carried_out(case, actions, day, now)
    settled |= {step for action in actions if action.kind == REPORTED for step in action.steps}
    plan = working.plan.model_copy(update={"actions": actions})
    seen = tuple(observations(day, since, now))
    return Situation(case, disruption, seen, Working(plan, since, frozenset(settled)))


def _delayed(case: Case, disruption: Disruption) -> Iterator[int]:
    return (delay.begins(case) for delay in disruption.delays if delay.seconds)
