"""The decisions of a plan that has been changed by hand."""

from collections.abc import Sequence

from turnout.actions.decisions import Decision, Decisions
from turnout.actions.standing import Standing, without
from turnout.compiled import NONE, Array
from turnout.model.action import Action
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import StepRow


class Regrouping:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self.decisions = Decisions(scheduler)
        self._standing = Standing(scheduler)

    def of(self, steps: list[StepRow], before: Sequence[Action], is_made: Array) -> list[Decision]:
        """A closure's are grouped afresh, since a standing order must still be true of every train.

        Of the other kinds, an action that is whole stays the decision that it was `before`.
        """
        new, found = self._standing.new(steps), []
        for action in before if self._scheduler.situation.disruption.kind != "blockage" else ():
            own = self._scheduler.steps([action])
            if own and not action.given and not without(own, new):
                new = without(new, own)
                found += self._as_it_was(action, own, is_made)
        return found + self.decisions.of(new, is_made) + self._standing.withdrawals(steps)

    def _as_it_was(self, action: Action, steps: list[StepRow], is_made: Array) -> list[Decision]:
        other = NONE
        if action.for_train is not None and action.for_call is not None:
            other = self._scheduler.index.call(action.for_train, action.for_call)
        if other != NONE or (action.kind == "cancel" and not action.details):
            return [Decision(action.kind, [steps], other, action.decide_by)]
        grouped = self.decisions.of(steps, is_made)
        return [decision._replace(deadline=action.decide_by) for decision in grouped]
