"""How long a piece of trouble lasts, as it is typed."""

from dataclasses import dataclass
from typing import Any

from app.shared.pages.inputs import typed_time
from turnout.model.clock import format_minute
from turnout.troubles.restriction import Restriction


@dataclass(frozen=True, kw_only=True)
class PeriodFields:
    start: str = ""
    end: str = ""
    latest_end: str = ""

    def period(self) -> dict[str, Any]:
        """As in a disruption file."""
        times = {"start": self.start, "end": self.end, "latest_end": self.latest_end}
        return {key: typed_time(text) for key, text in times.items()}


def period_like(closure: Restriction) -> dict[str, str]:
    return {
        "start": format_minute(closure.start),
        "end": "" if closure.end_assumed else format_minute(closure.end),
        "latest_end": "" if closure.latest_end is None else format_minute(closure.latest_end),
    }
