"""A plan that was made a while ago, as it can be given now."""

from collections.abc import Iterator
from dataclasses import replace

from turnout.actions.locks import Locked
from turnout.actions.standing import subject, without
from turnout.actions.tidying import left_out
from turnout.arrays.day import BUS
from turnout.compiled import NONE
from turnout.editing.builder import PlanBuilder
from turnout.model.action import REPORTED, Action
from turnout.model.clock import next_minute
from turnout.model.locks import Locks
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.replanning import caught_up, moved_to
from turnout.replanning.lapses import is_allowed, with_followers
from turnout.schedule.steps import ADD, CHANGES_OF_STOP, END, HOLD, RETIME, START, StepRow, to_step
from turnout.scores.scorer import Scorer
from turnout.search.baselines import carrying_on
from turnout.warming import warm_up

_AS_GOOD_SECONDS = 300
"""A trip that is too early is dropped if the same one leaves so soon after it could."""


def retimed(
    plan: ScoredPlan, then: Situation, situation: Situation
) -> tuple[tuple[Action, ...], Locks]:
    """The `own_plan` and `locks` with which a solve of `situation` recommends the same pattern.

    The plan was made for `then`. If no sound plan is left of it, the solve is free to choose.
    """
    warm_up()
    situation, plan = caught_up(situation), moved_to(plan, then.case, situation.case)
    lifted = set(then.locks.bans) - set(plan.locks.bans)
    bans = (ban for ban in (*plan.locks.bans, *situation.locks.bans) if ban not in lifted)
    locks = Locks(bans=tuple(dict.fromkeys(bans)))
    situation = replace(situation, locks=locks, own_plan=None)
    builder = PlanBuilder(Scorer(situation, journeys_of(situation.case)))
    wishes = _Wishes(builder)
    steps = wishes.still_possible(plan.actions)
    as_they_are, *mended = map(wishes.without_the_barred, builder.with_units(steps))
    is_intact = sorted(as_they_are) == sorted(builder.scheduler.steps(plan.actions))
    tiers = [[as_they_are], mended] if is_intact else [[as_they_are, *mended]]
    found = builder.best(tiers, builder.space.locked)
    if found is None or found.violations:
        fallback = builder.described(carrying_on(builder.space)[1])
        return fallback.actions, locks
    was_locked = {(s.do, s.train, s.call, s.route) for s in plan.locks.steps}
    own = (step for action in found.actions for step in action.steps)
    locked = tuple(s for s in own if (s.do, s.train, s.call, s.route) in was_locked)
    return found.actions, Locks(steps=locked, bans=locks.bans, is_chosen=True)


class _Wishes:
    def __init__(self, builder: PlanBuilder) -> None:
        self._scheduler, self._space = builder.scheduler, builder.space
        self._situation = builder.situation

    def still_possible(self, actions: tuple[Action, ...]) -> list[StepRow]:
        """With all that can no longer be taken back."""
        scheduler, standing = self._scheduler, self._space.standing
        steps = scheduler.steps([action for action in actions if action.kind != REPORTED])
        steps = list(self._as_given(steps))
        new = without(steps, standing.in_force)
        done = {subject(step) for step in standing.kept if step.do != ADD}
        steps = without(steps, standing.kept)
        steps = [step for step in steps if subject(step) not in done] + standing.kept
        gone = {s for s in new if subject(s) not in done and not self._can_be_given(s)}
        steps = self._left(steps, gone)
        early = [s for s in without(steps, standing.in_force) if s.time < self._earliest(s)]
        return without(steps, early) + list(self._moved(early, without(steps, early)))

    def without_the_barred(self, steps: list[StepRow]) -> list[StepRow]:
        """To mend units can take orders that are banned, or leave out some that are settled."""
        steps = steps + without(self._space.kept, steps)
        return self._left(steps, set(Locked(self._scheduler).banned(steps)))

    def _left(self, steps: list[StepRow], gone: set[StepRow]) -> list[StepRow]:
        kept = self._space.kept
        following = without(with_followers(self._scheduler, steps, gone), kept)
        left = left_out(self._scheduler, steps, following) if following else steps
        return left + without(kept, left)

    def _as_given(self, steps: list[StepRow]) -> Iterator[StepRow]:
        """A trip that has been ordered may since have been given the time at which it left."""
        given = without(self._space.standing.in_force, steps)
        for step in steps:
            is_past = step.do == ADD and step not in self._space.standing.in_force
            alike = [g for g in given if is_past and g._replace(time=step.time) == step]
            same = min(alike, key=lambda each: abs(each.time - step.time), default=step)
            if same != step and step.time <= same.time <= self._situation.start:
                given.remove(same)
                yield same
            else:
                yield step

    def _can_be_given(self, step: StepRow) -> bool:
        options, rules, scheduler = self._space.options, self._space.rules, self._scheduler
        if not is_allowed(self._situation.case, to_step(step, scheduler.index, scheduler.routes)):
            return False
        if step.do == ADD:
            return step.time >= self._earliest(step) or self._earliest(step) < rules.until
        if not options.is_open[step.call] or (step.do in (HOLD, RETIME) and step.time < rules.now):
            return False
        if step.do in CHANGES_OF_STOP:
            timing = scheduler.arrays.timing[step.call]
            late = options.lateness[step.call - 1]
            return bool(timing["due_arrival"] + late >= rules.first_new_departure)
        if step.do == START:
            return step.call in options.starts(self._space.train_of[step.call], step.call)
        return (
            step.do != END
            or options.can_end(step.call)
            or self._space.origin_of[step.call] == step.call
        )

    def _earliest(self, step: StepRow) -> int:
        rules = self._space.rules
        first = rules.first_bus if step.service == BUS else rules.first_new_departure
        return first if step.do == ADD else NONE

    def _moved(self, early: list[StepRow], others: list[StepRow]) -> Iterator[StepRow]:
        """Every unit still goes. Of a shuttle's first buses, one does, while the trouble lasts."""
        for step in early:
            moved = step._replace(time=next_minute(self._earliest(step)))
            alike = (o for o in others if (o.do, o.service, o.route) == (ADD, BUS, step.route))
            is_served = any(abs(other.time - moved.time) <= _AS_GOOD_SECONDS for other in alike)
            is_over = 0 < self._situation.trouble_ends <= moved.time
            if step.service != BUS or not (is_served or is_over):
                others = [*others, moved]
                yield moved
