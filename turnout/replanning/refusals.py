"""Orders that those who were to carry them out have refused."""

from collections.abc import Iterator

from turnout.actions.decisions import Decisions
from turnout.actions.locks import ban_on_moves, ban_on_standing, bans_on
from turnout.actions.orders import taken_back
from turnout.actions.standing import Standing, without
from turnout.actions.taxi import NO_TAXIS
from turnout.actions.timed_day import TimedDay
from turnout.errors import InputError, Problem
from turnout.model.action import REPORTED, Action, Step
from turnout.model.case import Case
from turnout.model.diversion import other_origin
from turnout.model.locks import Ban
from turnout.model.movement import Movement
from turnout.model.plan import Plan
from turnout.model.result import FollowUp, ScoredPlan, Wait
from turnout.model.situation import Situation
from turnout.model.value import Value, omitted_if
from turnout.prepared import journeys_of
from turnout.replanning.orders import Amendment, only
from turnout.replanning.versions import is_possible
from turnout.schedule.scheduler import STUCK, Scheduler
from turnout.schedule.steps import as_array, to_step


class Refusal(Value):
    """What a later solve must know of one."""

    bans: tuple[Ban, ...] = ()
    order: Action | None = omitted_if(None)
    """With only the steps that are refused. None for a hold that follows from the trouble."""
    done: tuple[Step, ...] = omitted_if(())
    """Its other steps, which an earlier plan has carried out."""
    stands: Action | None = omitted_if(None)
    """For a withdrawal, the order that it was to take back, with the steps in question."""


def refusal_of(
    situation: Situation,
    plan: ScoredPlan,
    order: Action | Wait | FollowUp,
    altogether: bool = False,
) -> Refusal:
    """`situation` is that of the solve that made the plan. `altogether` is as in `Forbid`."""
    if isinstance(order, Wait):
        return _of_wait(situation, plan, order, altogether)
    if isinstance(order, FollowUp):
        if not order.can_be_refused:
            raise _no_order("That follows from the trouble, and is no decision.")
        return Refusal(bans=(_ban_on(situation.case, order),))
    if order.kind == REPORTED:
        raise _no_order("That is what has been reported, and no order.")
    if order.kind == "taxi":
        return Refusal(bans=(NO_TAXIS,))
    scheduler = Scheduler(situation, journeys_of(situation.case).index)
    if order.kind == "withdraw":
        return _of_withdrawal(scheduler, plan, order)
    settled = situation.working.settled if situation.working else frozenset()
    refused = only([order], lambda step: step not in settled)
    if not refused:
        raise _no_order("That order can no longer be taken back.")
    decisions = Decisions(scheduler).of(scheduler.steps(refused))
    heads = ((each.type, step) for each in decisions for step in each.heads)
    return Refusal(
        bans=tuple(bans_on(scheduler, heads, altogether=altogether)),
        order=refused[0],
        done=tuple(step for step in order.steps if step in settled),
    )


def _ban_on(case: Case, order: FollowUp) -> Ban:
    if order.duty:
        text = f"Give duty {order.duty} no other trains than its own"
        return Ban(kind="crew", duty=order.duty, text=text)
    first, *_, last = order.instructions[0].stations
    return ban_on_moves(case, first, last)


def _of_wait(situation: Situation, plan: ScoredPlan, wait: Wait, altogether: bool) -> Refusal:
    """An added train that cannot wait there is not to run."""
    if len(wait.stations) > 1:
        raise _no_order("That train is trapped between stations, which is no order.")
    if wait.train is None and not altogether:
        calls = next(service.calls for service in plan.services if service.id == wait.service)
        route, leaves = tuple(call.station for call in calls), calls[0].departure or 0
        adding = [
            (a, s) for a in plan.actions for s in a.steps if s.do == "add" and s.route == route
        ]
        action, step = min(adding, key=lambda each: abs((each[1].time or 0) - leaves))
        found = refusal_of(situation, plan, action.model_copy(update={"steps": (step,)}))
        return found.model_copy(update={"done": tuple(s for s in action.steps if s != step)})
    trains = () if altogether or wait.train is None else (wait.train,)
    return Refusal(bans=(ban_on_standing(situation.case, trains, wait.stations[0]),))


def _of_withdrawal(scheduler: Scheduler, plan: ScoredPlan, order: Action) -> Refusal:
    steps = scheduler.steps(plan.actions)
    if (day := scheduler.run(as_array(steps))) is None:
        raise InputError(STUCK)
    decision = taken_back(TimedDay(scheduler, day), steps, order)
    back = without(decision.steps, Standing(scheduler).lapsed)
    if not back:
        raise _no_order("The earlier order cannot stand: it is no longer allowed.")
    named = tuple(to_step(step, scheduler.index, scheduler.routes) for step in back)
    earlier = scheduler.situation.standing[decision.other]
    return Refusal(order=order, stands=earlier.model_copy(update={"steps": named}))


def _no_order(cause: str) -> InputError:
    return InputError(Problem(cause, field="order"))


def amendment_for(
    refusal: Refusal, case: Case, plan: Plan, day: list[Movement]
) -> Amendment | None:
    """None if the plan does not have the order, as when it was made after the refusal."""
    own = next((action for action in plan.actions if _is_same(action, refusal.order)), None)
    if own is None:
        return None
    back = only(filter(None, [refusal.stands]), lambda step: is_possible(case, step))
    steps = [step for action in (own, *back) for step in action.steps if step not in refusal.done]
    if not steps:
        return None

    def apply(actions: tuple[Action, ...]) -> tuple[Action, ...]:
        found = {action.id: action for action in actions}
        if current := found.pop(own.id, None):
            # Step for step, as a trip may since have been given the time at which it really left.
            pairs = zip(own.steps, current.steps, strict=False)
            done = tuple(now for then, now in pairs if then in refusal.done)
            found |= {own.id: current.model_copy(update={"steps": done})} if done else {}
        for action in back:
            rest = found[action.id].steps if action.id in found else ()
            found[action.id] = action.model_copy(update={"steps": rest + action.steps})
        return tuple(found.values())

    trains = frozenset(step.train for step in steps if step.train)
    return Amendment(min(_times(case, steps, day)), apply, trains)


def _is_same(action: Action, order: Action | None) -> bool:
    """A later plan keeps an order's id and text, but may use a free id again."""
    return order is not None and action.id == order.id and action.text.startswith(order.text)


def _times(case: Case, steps: list[Step], day: list[Movement]) -> Iterator[int]:
    """From when each could make a difference."""
    visits = {(m.train.id, v.position): v for m in day if m.train for v in m.visits}
    for step in steps:
        if step.train is None:
            yield step.time or 0
        elif other_origin(case, step):
            own = (m.visits[0].departure for m in day if m.train and m.train.id == step.train)
            yield min([case.train[step.train].departure, *own])
        elif visit := visits.get((step.train, step.call)):
            due = case.train[step.train].calls[step.call or 0].departure
            is_origin = step.call == 0 or step.do == "start"
            yield min(
                visit.arrival, due if is_origin else visit.arrival, step.time or visit.arrival
            )
        else:
            yield case.train[step.train].calls[step.call or 0].arrival
