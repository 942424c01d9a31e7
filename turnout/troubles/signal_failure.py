"""A signal failure: a stretch lets only so many trains an hour through, each way."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field

from turnout.model.case import Case
from turnout.model.joins import are_joined
from turnout.model.network import Network
from turnout.model.runs import Run
from turnout.troubles.entry import Count, PeriodEntry
from turnout.troubles.restriction import Restriction
from turnout.words import count

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation


class SignalFailureEntry(PeriodEntry):
    """On the shortest stretch between two stations."""

    between: tuple[str, ...] = Field(examples=[["LAU", "VEV"]])
    trains_per_hour: Count = Field(ge=1, le=60, title="Trains an hour", examples=[4])
    """In each direction, evenly spaced."""


@dataclass(frozen=True)
class SignalFailure(Restriction):
    KEY = "signal_failures"
    ENTRY = SignalFailureEntry
    NAME = "Signal failure"
    REPORTED = "a signal failure"
    HOW_TO_REPORT = (
        "Click the two ends of the stretch on the map, or type them, and say how many trains an "
        "hour the signaller can pass. If they also run slowly, add a speed limit."
    )
    CALLED = "signal failure"

    @classmethod
    def read(cls, entry: SignalFailureEntry, lookup: "Lookup") -> Self | None:
        stations, period = lookup.stretch(entry.between), lookup.period(entry)
        if stations is None or period is None:
            return None
        return cls(stations, trains_per_hour=entry.trains_per_hour, **period)

    def written(self, case: Case) -> dict[str, Any]:
        return {
            "between": [self.stations[0], self.stations[-1]],
            **self.period_written(),
            "trains_per_hour": self.trains_per_hour,
        }

    def hinders(self, situation: "Situation", run: Run) -> bool:
        trains = situation.case.train
        return max(self.start, situation.since) <= run.departure < self.end and any(
            max(self.start, run.departure - self.interval + 1) <= ahead.departure <= run.departure
            and ahead.train != run.train
            and not are_joined(trains.get(ahead.train), trains.get(run.train))
            for ahead in situation.runs_over([run.way])
        )

    @property
    def state(self) -> str:
        return f"signal failure ({count(self.trains_per_hour or 0, 'train')} an hour)"

    def headline(self, network: Network) -> str:
        return f"A signal failure holds trains up {self.where(network)}"
