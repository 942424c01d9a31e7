"""The orders that have gone out, and how a plan departs from them."""

from collections import Counter
from collections.abc import Iterable

from turnout.actions.action_type import Decision
from turnout.actions.withdraw import WITHDRAW
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, StepRow


def subject(step: StepRow) -> StepRow:
    """A new order with the subject of an old one takes its place, and needs no withdrawal."""
    return step if step.do == ADD else StepRow(step.do, step.call)


class Standing:
    def __init__(self, scheduler: Scheduler) -> None:
        situation = scheduler.situation
        self.by_action = [scheduler.steps([action]) for action in situation.standing]
        self.steps = [step for own in self.by_action for step in own]
        """All that has gone out."""
        named = (step for action in situation.standing for step in action.steps)
        settled = situation.working.settled if situation.working else ()
        self.kept = [row for row, step in zip(self.steps, named, strict=True) if step in settled]
        """Those of them that every plan has."""
        self.pending = without(self.steps, self.kept)
        self.in_force = scheduler.steps(situation.in_force)
        """What holds if nothing more is decided."""
        self.lapsed = without(self.steps, self.in_force)
        """Those that no plan has."""

    def new(self, steps: Iterable[StepRow]) -> list[StepRow]:
        return without(steps, self.steps)

    def withdrawals(self, steps: Iterable[StepRow]) -> list[Decision]:
        """One for each action that the plan does not carry out in full."""
        others = without(map(subject, steps), map(subject, self.kept))
        missing = Counter(map(subject, self.pending)) - Counter(others)
        found = []
        for number, own in reversed(list(enumerate(self.by_action))):
            gone = []
            for step in own:
                if missing[subject(step)] and step in self.pending:
                    missing[subject(step)] -= 1
                    gone.append([step])
            if gone:
                found.append(Decision(WITHDRAW, gone, number))
        return found


def without(steps: Iterable[StepRow], others: Iterable[StepRow]) -> list[StepRow]:
    """Like buses can leave together, so each of the others takes away only one."""
    left, found = Counter(others), []
    for step in steps:
        left[step] -= 1
        if left[step] < 0:
            found.append(step)
    return found
