"""What a rule reports."""

from collections.abc import Sequence
from dataclasses import dataclass

from turnout.model.result import Finding
from turnout.words import capitalised


@dataclass(frozen=True)
class Breach:
    text: str
    services: Sequence[str] = ()
    stations: Sequence[str] = ()
    time: int | None = None
    tolerated: bool = False
    """The plan may stand, and lists this as a warning."""

    def finding(self, rule: str) -> Finding:
        return Finding(
            rule=rule,
            text=f"{capitalised(self.text)}.",
            services=tuple(self.services),
            stations=tuple(self.stations),
            time=self.time,
        )
