"""A solution as the papers have it: the times that its changes ask for, feasible or not."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from turnout.compiled import NONE, Array
from turnout.engines.blockage.binder.conflicts import conflicts, run_unhindered
from turnout.engines.blockage.draft import Draft
from turnout.engines.blockage.scene import Scene
from turnout.schedule.layout import lay_out
from turnout.schedule.orders import ADD, Order, from_array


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

    def __init__(self, scene: Scene, draft: Draft, can_give_way: Array) -> None:
        self.scene = scene
        self.draft = draft
        self.orders = scene.orders(draft)
        self._can_give_way = can_give_way
        self._layout = lay_out(scene.scheduler.ground, scene.scheduler.routes.table, self.orders)
        run_unhindered(self._layout)
        self.day = self._layout.day

    def of(self, draft: Draft) -> "Timetable":
        return Timetable(self.scene, draft, self._can_give_way)

    @cached_property
    def conflicts(self) -> list[Conflict]:
        found = conflicts(self.scene.scheduler.ground, self._layout, self._can_give_way)
        return [
            Conflict(Place(service, row), reopening)
            for row, service, reopening in found.tolist()
            if self.train(service) != NONE or service in self.added
        ]

    @cached_property
    def added(self) -> dict[int, Order]:
        """By service: the draft's order that adds it."""
        wishes = {o._replace(unit=NONE): o for o in self.draft.orders if o.do == ADD}
        orders = from_array(self.orders[self.orders["do"] == ADD])
        numbered = enumerate(orders, len(self.day.services) - len(orders))
        found = ((service, wishes.get(order._replace(unit=NONE))) for service, order in numbered)
        return {service: wish for service, wish in found if wish}

    @cached_property
    def tidied(self) -> Draft:
        """Without the added services that do not run."""
        others = (order for order in self.draft.orders if order.do != ADD)
        return replace(self.draft, orders=(*others, *self.added.values()))

    @cached_property
    def services(self) -> list[int]:
        """Those that can still be changed."""
        is_open = self.scene.is_open_train[self.day.services["train"]]
        return [*np.flatnonzero(is_open).tolist(), *self.added]

    def places(self, service: int) -> Iterator[Place]:
        """Where it can still be told to wait."""
        first, last = self.span(service)
        own, is_open = self.day.calls["published"][first:last].tolist(), self.scene.options.is_open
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


def can_give_way(scene: Scene) -> Array:
    """By published call: whether its train can still be stopped there or before."""
    able = np.zeros(len(scene.train_of), np.bool_)
    for train in {*scene.trains, *(crossing.train for crossing in scene.crossings)}:
        end = scene.index.first_call[train + 1]
        if ends := scene.options.ends(train, end - 2):
            able[ends[-1] : end] = True
    return able
