"""Actions that can be given once for a whole series of trains."""

from turnout.actions.action_type import ActionType, Decision, Worded, in_full
from turnout.actions.phrases import cancelling, every_train, for_want_of_a_unit, told
from turnout.actions.timed_day import TimedDay
from turnout.compiled import Array
from turnout.model.action import Instruction
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import END, StepRow
from turnout.words import in_sentences


class StandingOrder(ActionType):
    is_standing = True

    def keys(self, scheduler: Scheduler) -> Array:
        """The trains of one order leave by the same track."""
        return scheduler.index.railway.published.calls["track"]

    def for_all(self, timed: TimedDay, steps: list[StepRow]) -> str:
        return every_train(timed, self.kind, steps)

    def instruct(self, timed: TimedDay, item: list[StepRow]) -> list[Instruction]:
        return super().instruct(timed, item) + not_from_origin(timed, item[1:])

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        items = [self.instruct(timed, item) for item in decision.items]
        lines = list(dict.fromkeys(in_sentences(each.text for each in own) for own in items))
        instructions = [each for own in items for each in own]
        if len(lines) == 1:
            return in_full(instructions)
        return Worded(self.for_all(timed, decision.heads), lines, instructions)


def not_from_origin(timed: TimedDay, following: list[StepRow]) -> list[Instruction]:
    """A train that starts on its way must be stopped at its origin, and someone there be told."""
    found = []
    for origin in (step.call for step in following if step.do == END):
        parts = timed.services[timed.services["train"] == timed.index.railway.train_of[origin]]
        why = for_want_of_a_unit(timed, origin)
        if len(parts):
            start = int(timed.calls["published"][parts["first"][0]])
            found.append(cancelling(timed, origin, start, why))
        else:
            found.append(told(timed, f"cancel {timed.train(origin)}{why}", origin))
    return found
