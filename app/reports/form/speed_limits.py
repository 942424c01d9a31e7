"""A speed limit of a report, on a stretch with all its tracks open."""

from dataclasses import dataclass
from typing import Any, Self

from app.reports.form.period import PeriodFields, period_like
from app.shared.pages.inputs import shown_number, typed_number
from turnout.troubles.restriction import Restriction


@dataclass(frozen=True)
class SpeedLimitFields(PeriodFields):
    first: str = ""
    last: str = ""
    speed_kmh: str = ""
    setup_minutes: str = ""

    @classmethod
    def like(cls, closure: Restriction, names: dict[str, str]) -> Self:
        ends = names[closure.stations[0]], names[closure.stations[-1]]
        terms = shown_number(closure.speed_kmh), shown_number(closure.setup / 60)
        return cls(*ends, *terms, **period_like(closure))

    @property
    def is_named(self) -> bool:
        return bool(self.first.strip() and self.last.strip())

    def entry(self) -> dict[str, Any]:
        """As in a disruption file."""
        return {
            "between": [self.first, self.last],
            "speed_kmh": typed_number(self.speed_kmh),
            "setup_minutes": typed_number(self.setup_minutes),
            **self.period(),
        }

    def missing(self) -> dict[str, str]:
        asked = {
            "first": "Name one end of the stretch, or click it on the map.",
            "last": "Name the other end of the stretch.",
            "speed_kmh": "Give the limit, such as 30.",
        }
        return {name: cause for name, cause in asked.items() if not getattr(self, name).strip()}

    def inputs(self) -> dict[str, str]:
        return {"between[0]": "first", "between[1]": "last", "between": "last"}
