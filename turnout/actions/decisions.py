"""A plan's orders as decisions: what a dispatcher gives in one call."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from turnout.actions.grouping import KINDS, departures, group
from turnout.compiled import NONE, Array
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, HOLD, RETIME, SKIP, STOP, StepRow, as_array

_TRAIN_BY_TRAIN = {SKIP: "skip", STOP: "stop", RETIME: "retime"}


class Decision(NamedTuple):
    kind: str
    """That of its action."""
    items: list[list[StepRow]]
    """For each train or trip: the order that it is about, then those that follow from it."""
    other: int = NONE
    """The call of the train for whose sake it is taken, if there is one.

    For a withdrawal, the position in `Situation.standing` of the action that it takes back.
    """
    deadline: int | None = None
    """If its lead time is not the usual one."""

    @property
    def steps(self) -> list[StepRow]:
        return [step for item in self.items for step in item]


class Decisions:
    def __init__(self, scheduler: Scheduler) -> None:
        self._routes = scheduler.routes
        self.departures = departures(scheduler.arrays)

    def of(self, steps: list[StepRow], is_made: Array | None = None) -> list[Decision]:
        """`is_made` says, by published call, whether the plan makes the run that leaves it.

        For orders that have not been timed, every run is taken to be made.
        """
        if is_made is None:
            is_made = np.ones(len(self.departures.entries), np.bool_)
        single = [step for step in steps if step.do in _TRAIN_BY_TRAIN]
        others = [step for step in steps if step.do not in _TRAIN_BY_TRAIN]
        return self._grouped(others, is_made) + self._one_each(single)

    def _one_each(self, steps: list[StepRow]) -> list[Decision]:
        """A train's new times are one decision, and each change of a stop is one."""
        found = defaultdict(list)
        for step in sorted(steps):
            about = self.departures.entries["first"][step.call] if step.do == RETIME else step.call
            found[step.do, about].append(step)
        return [Decision(_TRAIN_BY_TRAIN[do], [own]) for (do, _), own in found.items()]

    def _grouped(self, steps: list[StepRow], is_made: Array) -> list[Decision]:
        places = group(self.departures, self._routes.table, as_array(steps), is_made).tolist()
        items = {n: [steps[n]] for n, (head, *_) in enumerate(places) if head == n}
        for number in sorted(range(len(steps)), key=lambda n: steps[n].do == END):
            if number not in items:
                items[places[number][0]].append(steps[number])
        decisions = defaultdict(list)
        for number in sorted(items, key=lambda n: self._rank(steps[n])):
            _, decision, kind, _ = places[number]
            decisions[decision, KINDS[kind]].append(items[number])
        return [Decision(kind, own) for (_, kind), own in decisions.items()]

    def _rank(self, step: StepRow) -> int:
        """A standing order lists its trains as they are due."""
        return 0 if step.do in (ADD, HOLD) else int(self.departures.entries["rank"][step.call])
