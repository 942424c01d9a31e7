"""The Report form, and its translation to and from a disruption."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest
from typing import Any, Self

from starlette.datastructures import ImmutableMultiDict

from app.desk.naming import stretch
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import parse_disruption
from turnout.formats.stations import StationFinder
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.disruption import Closure, Disruption
from turnout.model.network import Network

_QUICK_TIME = re.compile(r"(\d{1,2})[.h ]?(\d\d)")


@dataclass(frozen=True)
class ClosureFields:
    first: str = ""
    last: str = ""
    """Empty for a closed station."""
    start: str = ""
    end: str = ""
    tracks: str = "all"
    """`all`, or `one-left`."""
    trains: str = "clear"
    """What those on the stretch do: `clear` it, or stay `trapped`."""

    @property
    def is_blank(self) -> bool:
        return not any(text.strip() for text in (self.first, self.last, self.start, self.end))

    @property
    def named(self) -> list[str]:
        return [name for name in (self.first.strip(), self.last.strip()) if name]

    def entry(self, sudden: bool) -> dict[str, Any]:
        """As in a disruption file."""
        where = {"between": self.named} if len(self.named) == 2 else {"at": self.named[0]}
        times = {"start": _time(self.start), "end": _time(self.end)}
        return {**where, **times, "traps": sudden and self.trains == "trapped"}


@dataclass(frozen=True)
class ReportForm:
    """Its fields are text, so that a mistake can be shown again as it was typed."""

    sudden: bool = True
    now: str = ""
    closures: tuple[ClosureFields, ...] = (ClosureFields(),)

    @classmethod
    def read(cls, sent: ImmutableMultiDict[str, Any]) -> Self:
        columns = (
            sent.getlist(name) for name in ("from", "to", "start", "end", "tracks", "trains")
        )
        rows = (ClosureFields(*map(str, row)) for row in zip_longest(*columns, fillvalue=""))
        closures = tuple(row for row in rows if not row.is_blank) or (ClosureFields(),)
        return cls(sent.get("known") != "in-advance", str(sent.get("now", "")), closures)

    @classmethod
    def like(cls, disruption: Disruption, network: Network) -> Self:
        names = typed_names(network)
        closures = tuple(
            ClosureFields(
                names[closure.stations[0]],
                "" if closure.is_station else names[closure.stations[-1]],
                format_minute(closure.start),
                "" if closure.end_assumed else format_minute(closure.end),
                "all" if closure.tracks is None else "one-left",
                "trapped" if closure.traps else "clear",
            )
            for closure in disruption.closures
        )
        now = "" if disruption.now is None else format_minute(disruption.now)
        return cls(disruption.now is not None, now, closures)

    @property
    def is_blank(self) -> bool:
        return not any(fields.named for fields in self.closures)

    def disruption(self, case: Case) -> Disruption:
        """Each problem's `field` is the id of an input."""
        if missing := self._missing():
            raise InputError(*missing)
        written = {
            "now": _time(self.now) if self.sudden else None,
            "closures": [fields.entry(self.sudden) for fields in self.closures],
        }
        try:
            disruption = parse_disruption(written, case)
        except InputError as error:
            raise InputError(*map(self._at_its_input, error.problems)) from None
        _refuse_the_past(disruption)
        closures = (
            _leaving_one_track(closure, case.network, f"closures[{index}].tracks")
            if fields.tracks == "one-left"
            else closure
            for index, (fields, closure) in enumerate(
                zip(self.closures, disruption.closures, strict=True)
            )
        )
        return replace(disruption, closures=tuple(closures))

    def _missing(self) -> list[Problem]:
        problems = [
            Problem("Name a station, or click one on the map.", field=f"closures[{index}].from")
            for index, fields in enumerate(self.closures)
            if not fields.named
        ]
        if self.sudden and not self.now.strip():
            problems.append(Problem("Give the time now, such as 07:05.", field="now"))
        return problems

    def _at_its_input(self, problem: Problem) -> Problem:
        inputs: dict[str, str] = {}
        for index, fields in enumerate(self.closures):
            alone = "from" if fields.first.strip() else "to"
            names = {"at": alone, "between[0]": "from", "between[1]": "to", "between": "to"}
            inputs |= {f"closures[{index}].{a}": f"closures[{index}].{b}" for a, b in names.items()}
        return replace(problem, field=inputs.get(problem.field or "", problem.field))


def typed_names(network: Network) -> dict[str, str]:
    """What to type for each station: its name, or its code where the name would not find it."""
    finder = StationFinder(network)

    def typed(code: str, name: str) -> str:
        try:
            return name if finder.find(name) == code else code
        except ValueError:
            return code

    return {station.code: typed(station.code, station.name) for station in network.stations}


def _time(text: str) -> str:
    """Someone on the phone types 705 or 7.05 for 07:05."""
    quick = _QUICK_TIME.fullmatch(text.strip())
    return ":".join(quick.groups()) if quick else text.strip()


def _refuse_the_past(disruption: Disruption) -> None:
    now = disruption.now
    if now is not None and all(closure.end <= now for closure in disruption.closures):
        cause = f"At {format_minute(now)} this is already over. Correct its end, or the time now."
        raise InputError(Problem(cause, field="closures[0].end"))


def _leaving_one_track(closure: Closure, network: Network, field: str) -> Closure:
    """A disruption counts the tracks that close; the narrowest section is left with one."""
    tracks = [network.neighbours[a][b].tracks for a, b in pairwise(closure.stations)]
    if not tracks:
        cause = "A station closes as a whole. Name a second station, or close all tracks."
    elif min(tracks) == 1:
        cause = f"{stretch(closure, network)} has single track already. Close all tracks."
    else:
        return replace(closure, tracks=min(tracks) - 1)
    raise InputError(Problem(cause, field=field))
