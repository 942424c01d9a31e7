"""The fleet cut of a report."""

from dataclasses import dataclass
from typing import Any, Self

from starlette.datastructures import ImmutableMultiDict

from app.shared.pages.inputs import typed_time
from turnout.model.clock import format_minute
from turnout.troubles.fleet_cut import FleetCut


@dataclass(frozen=True)
class FleetFields:
    lines: tuple[str, ...] = ()
    start: str = ""
    end: str = ""
    number: str = ""
    of: str = "keep"
    """What the number counts: `keep` or `units`."""

    @classmethod
    def read(cls, sent: ImmutableMultiDict[str, Any]) -> Self:
        start, end, number = (str(sent.get(name, "")) for name in ("first", "before", "number"))
        of = "units" if sent.get("of") == "units" else "keep"
        return cls(tuple(map(str, sent.getlist("lines"))), start, end, number, of)

    @classmethod
    def like(cls, cut: FleetCut) -> Self:
        number, of = (cut.keep, "keep") if cut.units is None else (cut.units, "units")
        return cls(cut.lines, format_minute(cut.start), format_minute(cut.end), str(number), of)

    def entry(self) -> dict[str, Any]:
        """As in a disruption file."""
        period = {"start": typed_time(self.start), "end": typed_time(self.end)}
        return {"lines": list(self.lines), **period, self.of: self.number.strip()}

    def missing(self) -> dict[str, str]:
        asked = {
            "lines": (self.lines, "Choose the line."),
            "start": (self.start.strip(), "Say from when it has fewer trains."),
            "end": (self.end.strip(), "Say until when it has fewer trains."),
            "number": (self.number.strip(), "Say how many trains or units there are."),
        }
        return {name: cause for name, (given, cause) in asked.items() if not given}

    def inputs(self) -> dict[str, str]:
        return {self.of: "number"} | {f"lines[{n}]": "lines" for n in range(len(self.lines))}
