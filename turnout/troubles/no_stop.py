"""A station that trains can pass, but not stop at."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field

from turnout.model.case import Case
from turnout.model.network import Network
from turnout.model.runs import Run
from turnout.troubles.entry import PeriodEntry
from turnout.troubles.restriction import Restriction

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation


class NoStopEntry(PeriodEntry):
    """Trains can pass the station, but not stop there."""

    at: str = Field(title="Trains cannot stop at", examples=["MOR"])


@dataclass(frozen=True)
class NoStop(Restriction):
    KEY = "no_stops"
    ENTRY = NoStopEntry
    NAME = "No stopping"
    REPORTED = "no stopping at a station"
    HOW_TO_REPORT = (
        "Click the station on the map, or type it. Trains run through it. If they cannot, report a "
        "closure."
    )
    CALLED = "ban on stopping"

    no_stop: bool = True

    @classmethod
    def read(cls, entry: NoStopEntry, lookup: "Lookup") -> Self | None:
        station, period = lookup.station(entry.at, "at"), lookup.period(entry)
        return cls((station,), **period) if station is not None and period else None

    def written(self, case: Case) -> dict[str, Any]:
        return {"at": self.stations[0], **self.period_written()}

    def hinders(self, situation: "Situation", run: Run) -> bool:
        is_arriving = run.way[1] == self.stations[0]
        time = run.arrival if is_arriving else run.departure
        return run.stops[is_arriving] and max(self.start, situation.since) <= time < self.end

    @property
    def state(self) -> str:
        return "no stopping"

    def headline(self, network: Network) -> str:
        return f"Trains do not stop {self.where(network)}"

    def assumptions(self, situation: "Situation") -> Iterator[str]:
        yield (
            f"Trains keep their times through {self.place(situation.case.network)}. Any that is "
            "published to start or end there does so without passengers. Buses can call."
        )
        yield from super().assumptions(situation)
