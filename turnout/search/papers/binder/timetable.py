"""A solution as the papers have it: the times that its changes ask for, feasible or not."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from turnout.compiled import NONE, Array
from turnout.schedule.layout import lay_out
from turnout.schedule.steps import ADD, StepRow, from_array
from turnout.search.draft import Draft
from turnout.search.papers.binder.conflicts import conflicts, run_unhindered
from turnout.search.space import SearchSpace


class Place(NamedTuple):
    """A service of a timetable, at the row of one of its calls."""

    service: int
    row: int


class Conflict(NamedTuple):
    place: Place
    reopening: int
    """NONE if it is the headway that the train breaks."""


class Timetable:
    """The papers leave units aside. Here a train that finds none does not run."""

    def __init__(self, space: SearchSpace, draft: Draft, can_give_way: Array) -> None:
        self.space = space
        self.draft = draft
        self.steps = space.steps(draft)
        self._can_give_way = can_give_way
        self._layout = lay_out(space.scheduler.arrays, space.scheduler.routes.table, self.steps)
        run_unhindered(self._layout)
        self.day = self._layout.day

    def of(self, draft: Draft) -> "Timetable":
        return Timetable(self.space, draft, self._can_give_way)

    @cached_property
    def conflicts(self) -> list[Conflict]:
        found = conflicts(self.space.scheduler.arrays, self._layout, self._can_give_way)
        return [
            Conflict(Place(service, row), reopening)
            for row, service, reopening in found.tolist()
            if self.train(service) != NONE or service in self.added
        ]

    @cached_property
    def added(self) -> dict[int, StepRow]:
        """By service: the draft's order that adds it."""
        wishes = {o._replace(unit=NONE): o for o in self.draft.steps if o.do == ADD}
        steps = from_array(self.steps[self.steps["do"] == ADD])
        numbered = enumerate(steps, len(self.day.services) - len(steps))
        found = ((service, wishes.get(step._replace(unit=NONE))) for service, step in numbered)
        return {service: wish for service, wish in found if wish}

    @cached_property
    def tidied(self) -> Draft:
        """Without the added services that do not run."""
        others = (step for step in self.draft.steps if step.do != ADD)
        return replace(self.draft, steps=(*others, *self.added.values()))

    @cached_property
    def services(self) -> list[int]:
        """Those that can still be changed."""
        is_open = self.space.is_open_train[self.day.services["train"]]
        return [*np.flatnonzero(is_open).tolist(), *self.added]

    def places(self, service: int) -> Iterator[Place]:
        """Where it can still be told to wait."""
        first, last = self.span(service)
        own, is_open = self.day.calls["published"][first:last].tolist(), self.space.options.is_open
        is_added = service in self.added
        for row, call in enumerate(own, first):
            if is_added or (call != NONE and is_open[call]):
                yield Place(service, row)

    def span(self, service: int) -> tuple[int, int]:
        first, last, *_ = self.day.services[service].item()
        return first, last

    def train(self, service: int) -> int:
        return int(self.day.services["train"][service])

    def call(self, row: int) -> int:
        return int(self.day.calls["published"][row])

    def departure(self, row: int) -> int:
        return int(self.day.calls["departure"][row])


def can_give_way(space: SearchSpace) -> Array:
    """By published call: whether its train can still be stopped there or before."""
    able = np.zeros(len(space.train_of), np.bool_)
    for train in {*space.trains, *(crossing.train for crossing in space.crossings)}:
        end = space.index.first_call[train + 1]
        if ends := space.options.ends(train, end - 2):
            able[ends[-1] : end] = True
    return able
