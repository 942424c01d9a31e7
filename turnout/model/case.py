"""A network, one service day's timetable and its demand."""

import weakref
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import TypeVar

from turnout.model.clock import to_seconds
from turnout.model.contingency import ContingencyPlan
from turnout.model.demand import Demand
from turnout.model.duty import Duty
from turnout.model.network import Network
from turnout.model.rotation import Rotation
from turnout.model.settings import Settings
from turnout.model.timetable import Train

T = TypeVar("T")


@dataclass(frozen=True)
class Case:
    settings: Settings
    network: Network
    trains: tuple[Train, ...]
    demand: tuple[Demand, ...]
    contingency_plans: tuple[ContingencyPlan, ...] = ()
    duties: tuple[Duty, ...] = ()
    """With none, crews are not checked."""
    rotations: tuple[Rotation, ...] = ()
    """Set by `with_rotations`. For the trains that are in none, they are guessed."""

    @cached_property
    def train(self) -> dict[str, Train]:
        return {train.id: train for train in self.trains}

    @property
    def demand_is_estimated(self) -> bool:
        return "demand" in self.settings.guessed


def change_time(case: Case, station: str) -> int:
    """The least that it takes to change trains there, in seconds."""
    own = case.network.station[station].min_transfer_seconds
    return to_seconds(case.settings.passengers.min_transfer_minutes) if own is None else own


def once_per_case(work: Callable[[Case], T]) -> Callable[[Case], T]:
    """Keeps the answer while the case lives. `functools.cache` would hash all of it each time."""
    answers: dict[int, T] = {}

    @wraps(work)
    def kept(case: Case) -> T:
        if id(case) not in answers:
            answers[id(case)] = work(case)
            weakref.finalize(case, answers.pop, id(case), None)
        return answers[id(case)]

    return kept


@once_per_case
def termini(case: Case) -> set[str]:
    """Where any published train starts or ends."""
    return {train.calls[end].station for train in case.trains for end in (0, -1)}
