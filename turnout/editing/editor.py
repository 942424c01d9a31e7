"""Makes a dispatcher's change to a plan."""

import hashlib
from threading import Lock as Mutex

from turnout.actions.catalogue import TYPE_OF
from turnout.actions.locks import Locked, bans_on
from turnout.actions.orders import taken_back
from turnout.actions.requests import refusal
from turnout.actions.standing import without
from turnout.actions.taxi import NO_TAXIS
from turnout.actions.tidying import left_out
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import BUS
from turnout.compiled import NONE
from turnout.editing.builder import PlanBuilder
from turnout.editing.leaving_out import cost_of
from turnout.editing.turning import turnings
from turnout.errors import InputError, Problem
from turnout.model.action import Action, Step
from turnout.model.change import Addition, Allow, Change, Forbid, Lock
from turnout.model.locks import Ban, Locks
from turnout.model.result import Changed, LeftOut, ScoredPlan
from turnout.model.settings import PassengerModel
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.replanning import caught_up
from turnout.resources.clearance import objection
from turnout.resources.terminals import starts_at
from turnout.schedule.steps import ADD, START, StepRow, to_step
from turnout.scores.scorer import Scorer
from turnout.warming import warm_up

_Outcome = tuple[ScoredPlan | None, str]
"""The new plan, unless trains would be stuck; and what was done."""


_NO_TIMETABLE = (
    "With that, no timetable was found in which every train gets through, joined trains stay "
    "together, and any fleet cut is kept."
)


class PlanEditor:
    """Keep one for a situation: it lays out the trains and the passengers once."""

    def __init__(self, situation: Situation, model: PassengerModel | None = None) -> None:
        """`model` is the one that scored the plans that it is to change."""
        warm_up()
        self._builder = PlanBuilder(
            Scorer(caught_up(situation), journeys_of(situation.case), model)
        )
        self._turn = Mutex()
        self._costs: dict[tuple[tuple[Action, ...], tuple[Ban, ...], Action], LeftOut] = {}
        """By the plan's actions and bans, which a lock leaves as they are."""

    def change(self, plan: ScoredPlan, change: Change) -> ScoredPlan:
        """The same change to the same plan has the same id. It may have `violations`."""
        with self._turn:
            new, text = self._outcome(plan, change)
        if new is None:
            raise InputError(_NO_TIMETABLE)
        before = plan.changed or Changed(origin=plan.id, previous="", texts=())
        changed = Changed(origin=before.origin, previous=plan.id, texts=(*before.texts, text))
        digest = hashlib.sha256(f"{plan.id} {change.model_dump_json()}".encode()).hexdigest()
        name = f"c{digest[:10]}"
        return new.model_copy(update={"id": name, "on_front": False, "changed": changed})

    def leave_out(self, plan: ScoredPlan, action_id: str) -> LeftOut:
        """As forbidding it: no other order takes its place, but to give every train a unit."""
        action, builder = _action(plan, action_id), self._builder
        if (key := (plan.actions, plan.locks.bans, action)) not in self._costs:
            with self._turn:
                other: ScoredPlan | None = plan
                if not action.steps or without(
                    builder.scheduler.steps([action]), builder.space.kept
                ):
                    other, _ = self._forbidding(plan, Forbid(do="forbid", action=action_id))
            self._costs[key] = cost_of(action.id, plan, other)
        return self._costs[key]

    def _outcome(self, plan: ScoredPlan, change: Change) -> _Outcome:
        match change:
            case Lock():
                return _locking(plan, change)
            case Allow():
                return _allowing(plan, change)
            case Forbid():
                return self._forbidding(plan, change)
        return self._adding(plan, change)

    def _adding(self, plan: ScoredPlan, change: Addition) -> _Outcome:
        """What the dispatcher adds is locked, and overrides a lock or a ban that it contradicts."""
        builder = self._builder
        kind, timed = TYPE_OF[change.do], builder.timed_day(plan.actions)
        text, asked, instead_of = kind.by_hand(timed, change)
        for step in self._named(asked):
            if cause := objection(builder.index.case, step):
                raise refusal(cause, "destination" if step.do == "add" else "call")
        asked, steps = builder.space.for_both_halves(asked), builder.scheduler.steps(plan.actions)
        gone = without(filter(instead_of, steps), builder.space.kept)
        if change.do == "turn":
            tiers = turnings(builder, timed, steps, asked[0].call)
        else:
            rest = left_out(builder.scheduler, steps, gone) if gone else steps
            as_it_is, *others = builder.with_units(rest + asked)
            tiers = [[as_it_is, *others]] if kind.moves_units else [[as_it_is], others]
        bans = tuple(
            ban
            for ban in plan.locks.bans
            if not Locked(builder.scheduler, Locks(bans=(ban,))).banned(asked)
        )
        needed = Locks(steps=self._named(asked), bans=bans)
        new = builder.best(tiers, Locked(builder.scheduler, needed))
        if new is None:
            return None, text
        _require_units(builder.timed_day(new.actions), asked)
        whole = builder.items(builder.scheduler.steps(new.actions))
        own = [step for _, item in whole if _is_among(item[0], asked) for step in item]
        return _with_locks(new, plan.locks.steps + self._named(own + asked), bans), text

    def _forbidding(self, plan: ScoredPlan, change: Forbid) -> _Outcome:
        builder, action = self._builder, _action(plan, change.action)
        steps = builder.scheduler.steps(plan.actions)
        if action.kind == "withdraw":
            restored = steps + taken_back(builder.timed_day(plan.actions), steps, action).steps
            locked = plan.locks.steps + self._named(without(restored, steps))
            locks = plan.locks.model_copy(update={"steps": locked})
            return self._made(restored, locks), f"Forbade: {action.without_deadline}"
        if action.kind == "taxi":
            locks = plan.locks.model_copy(update={"bans": (*plan.locks.bans, NO_TAXIS)})
            return self._made(steps, locks), NO_TAXIS.text
        items = list(builder.items(without(builder.scheduler.steps([action]), builder.space.kept)))
        if not items:
            raise InputError(Problem("That order can no longer be taken back.", field="action"))
        if change.train is not None:
            items = [each for each in items if change.train in self._trains(each[1])]
        if not items:
            raise InputError(Problem("The action is not about that train.", field="train"))
        bans = bans_on(
            builder.scheduler, ((k, item[0]) for k, item in items), altogether=change.altogether
        )
        locks = plan.locks.model_copy(update={"bans": (*plan.locks.bans, *bans)})
        banned = Locked(builder.scheduler, Locks(bans=tuple(bans))).banned(steps)
        gone = [step for _, item in items for step in item]
        gone += [
            o for _, own in builder.items(without(steps, gone)) if own[0] in banned for o in own
        ]
        return self._made(left_out(builder.scheduler, steps, gone), locks), "; ".join(
            ban.text for ban in bans
        )

    def _made(self, steps: list[StepRow], locks: Locks) -> ScoredPlan | None:
        new = self._builder.completed(tuple(steps), locks.bans)
        return new and _with_locks(new, locks.steps, locks.bans)

    def _trains(self, steps: list[StepRow]) -> set[str | None]:
        return {step.train for step in self._named(steps)}

    def _named(self, steps: list[StepRow]) -> tuple[Step, ...]:
        scheduler = self._builder.scheduler
        return tuple(to_step(step, scheduler.index, scheduler.routes) for step in steps)


def _require_units(timed: TimedDay, asked: list[StepRow]) -> None:
    """Left to the scheduler, a train with no unit waits until the window closes."""
    starts = [(timed.row(step.call), timed.due(step.call)) for step in asked if step.do == START]
    elsewhere = (step for step in asked if starts_at(timed.scheduler, step))
    starts += ((timed.first_row(step.call), timed.due(step.call)) for step in elsewhere)
    added = (step for step in asked if step.do == ADD and step.service != BUS)
    starts += ((timed.services["first"][timed.added(step)[-1]], step.time) for step in added)
    for row, wanted in starts:
        if wanted <= timed.situation.until < timed.departure(row):
            cause = f"no unit is at {timed.station(row)} for it. First move one there, empty"
            raise refusal(cause, None)


def _is_among(step: StepRow, others: list[StepRow]) -> bool:
    """Whatever unit it has been given."""
    return step._replace(unit=NONE) in others


def _locking(plan: ScoredPlan, change: Lock) -> _Outcome:
    action = _action(plan, change.action)
    if not action.steps:
        raise InputError(Problem("A withdrawal cannot be locked.", field="action"))
    steps = tuple(step for step in plan.locks.steps if step not in action.steps)
    if change.do == "unlock":
        return _with_locks(plan, steps, plan.locks.bans), f"Unlocked: {action.without_deadline}"
    return _with_locks(
        plan, steps + action.steps, plan.locks.bans
    ), f"Locked: {action.without_deadline}"


def _allowing(plan: ScoredPlan, change: Allow) -> _Outcome:
    bans = list(plan.locks.bans)
    if change.ban >= len(bans):
        raise InputError(Problem(f"The plan has no ban {change.ban}.", field="ban"))
    lifted = bans.pop(change.ban)
    return _with_locks(plan, plan.locks.steps, tuple(bans)), f"Lifted: {lifted.text}"


def _with_locks(plan: ScoredPlan, steps: tuple[Step, ...], bans: tuple[Ban, ...]) -> ScoredPlan:
    """Only what the plan has stays locked, with the unit that it now takes."""
    wanted = set(map(_any_unit, steps))
    own = tuple(s for action in plan.actions for s in action.steps if _any_unit(s) in wanted)
    return plan.model_copy(update={"locks": Locks(steps=own, bans=bans)})


def _any_unit(step: Step) -> Step:
    return step.model_copy(update={"unit_of": None, "unit_call": None})


def _action(plan: ScoredPlan, action_id: str) -> Action:
    for action in plan.actions:
        if action.id == action_id:
            return action
    raise InputError(Problem(f"The plan has no action {action_id!r}.", field="action"))
