"""Actions that can be given once for a whole series of trains."""

from turnout.actions.action_type import ActionType, Decision, Worded
from turnout.actions.phrases import every_train, not_from_origin
from turnout.actions.timed_day import TimedDay
from turnout.compiled import Array
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import StepRow


class StandingOrder(ActionType):
    is_standing = True

    def keys(self, scheduler: Scheduler) -> Array:
        """The trains of one order leave by the same track."""
        return scheduler.index.railway.published.calls["track"]

    def for_all(self, timed: TimedDay, steps: list[StepRow]) -> str:
        return every_train(timed, self.kind, steps)

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        said = (self.say(timed, i[0]) + not_from_origin(timed, i[1:]) for i in decision.items)
        lines = list(dict.fromkeys(said))
        if len(lines) == 1:
            return Worded(lines[0])
        following = [step for item in decision.items for step in item[1:]]
        return Worded(
            self.for_all(timed, decision.heads) + not_from_origin(timed, following), lines
        )
