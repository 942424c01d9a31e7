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
from turnout.troubles.failure import Failure
from turnout.troubles.fleet_cut import Allowance
from turnout.troubles.no_stop import NoStop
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
    if working is None and (not cancelled or disruption.fleet):
        return Situation(case, replace(disruption, delays=(*disruption.delays, *late)))
    if now is None:
        raise InputError("Give the time now: a plan has been adopted, or live data is used.")
    working = working or Working(Plan(), now)
    day = movements(case, working.plan)
    leaving = departures(day)
    unplanned = (d for d in late if later_than(case, d, leaving) > _AS_PLANNED_SECONDS)
    disruption = replace(disruption, delays=(*disruption.delays, *unplanned))
    return _frozen(case, disruption, *_as_reported(case, disruption, working, day, cancelled))


def _as_reported(
    case: Case,
    disruption: Disruption,
    working: Working,
    day: list[Movement],
    cancelled: Sequence[str],
) -> tuple[Working, list[Movement]]:
    """The working plan and its day, timed again from when a report first contradicts them."""
    leaving = departures(day)
    gone = [train for train in dict.fromkeys(cancelled) if train not in working.plan.cancelled]
    wrong = [(d.train, d.position) for d in disruption.delays if later_than(case, d, leaving) > 0]
    wrong += [call for call in leaving if call[0] in gone]
    first = min([disruption.now or 0, *(leaving[call].departure for call in wrong)])
    first = min([first, *_unforeseen_failures(case, disruption, day)])
    if not gone and first == disruption.now:
        return working, day
    then = _frozen(case, replace(disruption, now=first), working, day)
    orders = only(then.standing, lambda step: step.train not in gone)
    orders += tuple(cancellation(case, train) for train in gone)
    plan = Scheduler(then, journeys_of(case).index).schedule(orders)
    if plan is None:
        raise InputError("With what is reported, the adopted plan leaves trains stuck.")
    return Working(plan, min(working.since, first)), movements(case, plan)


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
    cut = _trains_cut(case, disruption, day)
    fixed = only(actions, lambda step: step.train in cut and (step.do, step.call) == ("end", 0))
    fixed += tuple(action for action in actions if action.kind == REPORTED)
    lasting = {step for action in fixed for step in action.steps}
    done = carried_out(case, actions, day, now)
    done |= {step for action in actions if action.kind == "retime" for step in action.steps}
    is_settled = all(step in done | lasting for action in actions for step in action.steps)
    # Past stops that were missed, and a unit that is lost, still need their closure.
    is_over = all(
        c.end <= now and not isinstance(c, NoStop | Failure) for c in disruption.restrictions
    )
    if is_settled and disruption.delays and is_over:
        disruption = disruption.with_troubles(
            disruption.delays
        )  # what is left is for the delay engine
    return Situation(
        case,
        replace(disruption, cuts=()),
        tuple(observations(day, since, now)),
        only(actions, lambda step: step in done and step not in lasting),
        tuple(dict.fromkeys(fixed)),
        Working(working.plan.model_copy(update={"actions": actions}), since),
    )


def _trains_cut(case: Case, disruption: Disruption, day: list[Movement]) -> set[str]:
    """Those of a fleet cut that the working plan answers. It has then no more to decide."""
    if disruption.fleet is None:
        return set()
    if Allowance(disruption.fleet, case, []).excess(day):
        raise InputError("A fleet cut cannot be planned on top of an adopted plan. Withdraw that.")
    return {train.id for train in disruption.fleet.trains(case)}


def _delayed(case: Case, disruption: Disruption) -> Iterator[int]:
    return (case.train[delay.train].calls[delay.position].departure for delay in disruption.delays)
