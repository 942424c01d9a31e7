"""What passengers lose on a day, by either model of who gets a place."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.model.settings import PassengerModel
from turnout.passengers.assign import Assignment, assign
from turnout.passengers.boarding import Boarding, board, in_groups
from turnout.passengers.crowd import Crowd
from turnout.passengers.journeys import Journeys, in_batches
from turnout.passengers.other_ways import OtherWays
from turnout.passengers.reach.reseating import Reseating
from turnout.passengers.terms import MINUTE
from turnout.tuning import SHRINKING


class Seated(NamedTuple):
    minutes: float
    """Lost, against the published day by the same model and in the same order."""
    costs: Array
    """For each of the seating's `crowd`."""
    loads: Array
    gave_up: int


class Assigned:
    """Binder's model: in turn, each takes the cheapest journey that still has room."""

    def __init__(
        self, journeys: Journeys, crowd: Crowd, ways: OtherWays, is_reordered: bool = False
    ) -> None:
        self.crowd, self._ways = crowd, ways
        self._journeys, self._is_reordered = journeys, is_reordered
        self._published = journeys.index.railway.published
        self._counts_gains = journeys.index.case.settings.passengers.count_gains

    @cached_property
    def sizes(self) -> Array:
        """How many each of the crowd stands for."""
        return np.ones(len(self.crowd.passengers), np.int64)

    @cached_property
    def usual(self) -> Array:
        """The costs on the published day."""
        if self._is_reordered:
            return self._assign(self._published).costs
        return self.crowd.passengers["baseline"].copy()

    def seat(self, day: Day) -> Seated:
        seated = self._assign(day if day is self._published else self._ways.added_to(day))
        lost = seated.lost - self._counts_gains * seated.gained
        if self._is_reordered:
            lost = _lost(seated.costs - self.usual, self._counts_gains)
        minutes = lost * self._journeys.scale / MINUTE
        return Seated(minutes, seated.costs, seated.loads[: len(day.calls)], seated.gave_up)

    @cached_property
    def _reseating(self) -> Reseating | None:
        pays = is_wide(self.crowd) and not self._is_reordered
        return Reseating(self._journeys, self.crowd) if pays else None

    def _assign(self, day: Day) -> Assignment:
        if self._reseating:
            return self._reseating.assign(day)
        return assign(day, self._journeys.terms, self.crowd, self._published.calls, 0)


class Boarded:
    """Pahud's model: a full train leaves passengers on the platform."""

    def __init__(self, journeys: Journeys, crowd: Crowd, ways: OtherWays) -> None:
        self._journeys, self._ways = journeys, ways
        self._settings = journeys.index.case.settings.passengers
        self._groups = in_groups(crowd, max(1, round(self._settings.group_size / journeys.scale)))
        self.crowd, self.sizes = self._groups

    @cached_property
    def published(self) -> Boarding:
        return self.board(self._journeys.index.railway.published)

    @property
    def usual(self) -> Array:
        return self.published.costs

    def board(self, day: Day) -> Boarding:
        is_published = day is self._journeys.index.railway.published
        whole, own = day if is_published else self._ways.added_to(day), slice(len(day.calls))
        found = board(whole, self._journeys.terms, self._groups, self._settings.most_reroutes)
        return found._replace(loads=found.loads[own], left_behind=found.left_behind[own])

    def minutes(self, boarding: Boarding) -> float:
        changes = (boarding.costs - self.usual) * self.sizes
        return _lost(changes, self._settings.count_gains) * self._journeys.scale / MINUTE

    def seat(self, day: Day) -> Seated:
        boarding = self.board(day)
        return Seated(self.minutes(boarding), boarding.costs, boarding.loads, boarding.gave_up)


def seating(
    journeys: Journeys,
    crowd: Crowd,
    ways: OtherWays,
    model: PassengerModel,
    order: Array | None = None,
) -> Assigned | Boarded:
    """With an `order`, the crowd's passengers have priority in that one."""
    if order is not None:
        crowd = crowd._replace(passengers=crowd.passengers[order], spent=crowd.spent[order])
        crowd = in_batches(crowd)[0]
    if model == "boarding":
        return Boarded(journeys, crowd, ways)
    return Assigned(journeys, crowd, ways, is_reordered=order is not None)


def is_wide(crowd: Crowd) -> bool:
    """Whether it takes long to label all runs for all goals."""
    return len(crowd.goals) * len(crowd.carrying) > SHRINKING.labels_at_once


def _lost(changes: Array, counts_gains: bool) -> int:
    return int((changes if counts_gains else np.maximum(changes, 0)).sum())
