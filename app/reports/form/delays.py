"""One late train of a report: it is picked from the departures of a station."""

from dataclasses import dataclass
from typing import Any, Self

from app.reports.form.trains import choices
from app.shared.pages.inputs import typed_number
from turnout.model.case import Case
from turnout.troubles.delay import Delay

INPUTS = {name: name for name in ("station", "train", "minutes")}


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
    def is_named(self) -> bool:
        return bool(self.train)

    def entry(self) -> dict[str, Any]:
        """As in a disruption file."""
        call, _, train = self.train.partition(":")
        minutes = typed_number(self.minutes)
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
        return choices(case, self.station, self.train, now)
