"""A failed train of a report: it is picked from those that are due at a station."""

from dataclasses import dataclass
from typing import Any, Self

from app.reports.form.period import PeriodFields, period_like
from app.reports.form.trains import choices
from turnout.model.case import Case
from turnout.troubles.failure import Failure


@dataclass(frozen=True)
class FailureFields(PeriodFields):
    station: str = ""
    train: str = ""
    """The call's position in the train, a colon, and the train's id."""
    where: str = "at"
    """`at` the station, or on the line `after` it."""

    @classmethod
    def like(cls, closure: Failure, names: dict[str, str]) -> Self:
        call = closure.position - (not closure.is_station)
        train, where = f"{call}:{closure.train}", "at" if closure.is_station else "after"
        return cls(names[closure.stations[0]], train, where, **period_like(closure))

    @property
    def is_named(self) -> bool:
        return bool(self.train)

    def entry(self) -> dict[str, Any]:
        """As in a disruption file."""
        call, _, train = self.train.partition(":")
        where = "after" if self.where == "after" else "at"
        return {"train": train, where: self.station, "call": call, **self.period()}

    def missing(self) -> dict[str, str]:
        asked = {
            "station": "Name the station that it is in or has just left, or click it on the map.",
            "train": "Choose the train.",
        }
        return {name: cause for name, cause in asked.items() if not getattr(self, name).strip()}

    def inputs(self) -> dict[str, str]:
        return dict.fromkeys(("call", "at", "after"), "train")

    def choices(self, case: Case, now: int | None) -> dict[str, str]:
        return choices(case, self.station, self.train, now, with_arrivals=True)
