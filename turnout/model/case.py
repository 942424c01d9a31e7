"""A network, one service day's timetable and its demand."""

from dataclasses import dataclass
from functools import cached_property

from turnout.model.demand import Demand
from turnout.model.network import Network
from turnout.model.settings import Settings
from turnout.model.timetable import Train


@dataclass(frozen=True)
class Case:
    settings: Settings
    network: Network
    trains: tuple[Train, ...]
    demand: tuple[Demand, ...]

    @cached_property
    def train(self) -> dict[str, Train]:
        return {train.id: train for train in self.trains}

    @property
    def demand_is_estimated(self) -> bool:
        return "demand" in self.settings.guessed
