"""One late train of a report: it is picked from the departures of a station."""

from dataclasses import dataclass
from typing import Any, Self

from turnout.formats.night import DAY, Night
from turnout.formats.stations import StationFinder
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.disruption import Delay
from turnout.words import is_short, number

INPUTS = "station", "train", "minutes"

_BEFORE_NOW, _AFTER_NOW = 60 * 60, 90 * 60


@dataclass(frozen=True)
class DelayFields:
    station: str = ""
    train: str = ""
    """The call's position in the train, a colon, and the train's id."""
    minutes: str = ""

    @classmethod
    def like(cls, delay: Delay, case: Case, names: dict[str, str]) -> Self:
        station = case.train[delay.train].calls[delay.position].station
        return cls(names[station], f"{delay.position}:{delay.train}", f"{delay.seconds / 60:g}")

    @property
    def is_blank(self) -> bool:
        return not any(text.strip() for text in (self.station, self.train, self.minutes))

    def entry(self) -> dict[str, Any]:
        """As in a disruption file."""
        call, _, train = self.train.partition(":")
        minutes = self.minutes.strip().replace(",", ".")
        return {"train": train, "station": self.station, "minutes": minutes, "call": call}

    def missing(self) -> dict[str, str]:
        asked = {
            "station": "Name the station that it leaves late, or click it on the map.",
            "train": "Choose the train.",
            "minutes": "Say how many minutes late it is.",
        }
        return {name: cause for name, cause in asked.items() if not getattr(self, name).strip()}

    def inputs(self) -> dict[str, str]:
        return {"call": "train"}

    def choices(self, case: Case, now: int | None) -> dict[str, str]:
        """The options of its list of trains. The one that is chosen is always among them."""
        try:
            station = StationFinder(case.network).find(self.station)
        except ValueError as error:
            return {"": str(error) if self.station.strip() else "Name the station first"}
        if now is not None and Night(case).holds(now, now):
            now += DAY
        options = {}
        for time, position, train in _departures(case, station):
            value = f"{position}:{train}"
            if now is None or -_BEFORE_NOW <= time - now <= _AFTER_NOW or value == self.train:
                options[value] = _departure(case, train, time)
        return {"": "Choose a departure" if options else "No train leaves there then", **options}


def _departures(case: Case, station: str) -> list[tuple[int, int, str]]:
    return sorted(
        (call.departure, position, train.id)
        for train in case.trains
        for position, call in enumerate(train.calls[:-1])
        if call.station == station
    )


def _departure(case: Case, train_id: str, time: int) -> str:
    train = case.train[train_id]
    line = f" {train.line}" if is_short(train.line) else ""
    terminus = case.network.station[train.calls[-1].station].name
    return f"{format_minute(time)}{line} to {terminus}{number(train)}"
