"""A station of a report that trains cannot stop at."""

from dataclasses import dataclass
from typing import Any, Self

from app.reports.form.period import PeriodFields, period_like
from turnout.troubles.restriction import Restriction


@dataclass(frozen=True)
class NoStopFields(PeriodFields):
    at: str = ""

    @classmethod
    def like(cls, closure: Restriction, names: dict[str, str]) -> Self:
        return cls(names[closure.stations[0]], **period_like(closure))

    @property
    def is_named(self) -> bool:
        return bool(self.at.strip())

    def entry(self) -> dict[str, Any]:
        """As in a disruption file."""
        return {"at": self.at, **self.period()}

    def missing(self) -> dict[str, str]:
        return {} if self.is_named else {"at": "Name the station, or click it on the map."}

    def inputs(self) -> dict[str, str]:
        return {}
