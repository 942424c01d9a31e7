"""A speed limit on a stretch that has all its tracks open."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field

from turnout.model.case import Case
from turnout.model.clock import to_seconds
from turnout.model.network import Network
from turnout.model.runs import Run
from turnout.model.settings import Minutes
from turnout.model.value import omitted_if
from turnout.troubles.closure import setting_up
from turnout.troubles.entry import PeriodEntry, Speed
from turnout.troubles.restriction import Restriction

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation


class SpeedLimitEntry(PeriodEntry):
    """On all tracks of the shortest stretch between two stations."""

    between: tuple[str, ...] = Field(examples=[["LAU", "VEV"]])
    speed_kmh: Speed = Field(title="Limit, km/h", examples=[30])
    setup_minutes: Annotated[Minutes, Field(title="Minutes to set it up")] = omitted_if(0)
    """For so long from the start, no train passes."""


@dataclass(frozen=True)
class SpeedLimit(Restriction):
    KEY = "speed_limits"
    ENTRY = SpeedLimitEntry
    NAME = "Speed limit"
    REPORTED = "a speed limit"
    HOW_TO_REPORT = (
        "Click the two ends of the stretch on the map, or type them, and give the limit. For a "
        "limit on a single line past a closed track, report a closure with one track left open."
    )
    CALLED = "speed limit"
    IF_NOTHING_IS_DONE = "run every train, at reduced speed"

    @classmethod
    def read(cls, entry: SpeedLimitEntry, lookup: "Lookup") -> Self | None:
        stations, period = lookup.stretch(entry.between), lookup.period(entry)
        if stations is None or period is None:
            return None
        setup = to_seconds(entry.setup_minutes)
        return cls(stations, speed_kmh=entry.speed_kmh, setup=setup, **period)

    def written(self, case: Case) -> dict[str, Any]:
        return {
            "between": [self.stations[0], self.stations[-1]],
            **self.period_written(),
            "speed_kmh": self.speed_kmh,
            "setup_minutes": self.setup / 60,
        }

    def on_the_track(self, situation: "Situation") -> list[Restriction]:
        return [self, *setting_up(self)]

    def hinders(self, situation: "Situation", run: Run) -> bool:
        km = situation.case.network.neighbours[run.way[0]][run.way[1]].km
        is_too_fast = 3600 * km / (self.speed_kmh or 1) > max(1, run.arrival - run.departure)
        is_under_it = run.arrival > max(self.start, situation.since) and run.departure < self.end
        is_shut_out = any(closure.hinders(situation, run) for closure in setting_up(self))
        return (is_too_fast and is_under_it) or is_shut_out

    @property
    def state(self) -> str:
        return f"{self.speed_kmh:g} km/h"

    def headline(self, network: Network) -> str:
        return f"Trains run slowly {self.where(network)}"
