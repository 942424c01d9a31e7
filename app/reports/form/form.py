"""The whole form, and its translation to and from a disruption."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import zip_longest
from typing import Any, Literal, Self, TypeVar

from starlette.datastructures import ImmutableMultiDict

from app.reports.form import closures, delays
from app.reports.form.closures import ClosureFields
from app.reports.form.delays import DelayFields
from app.reports.form.failures import FailureFields
from app.reports.form.fleet import FleetFields
from app.reports.form.no_stops import NoStopFields
from app.reports.form.speed_limits import SpeedLimitFields
from app.shared.pages.inputs import typed_names, typed_time
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import parse_disruption
from turnout.model.case import Case
from turnout.model.clock import format_minute, parse_time
from turnout.troubles.disruption import Disruption

Sent = ImmutableMultiDict[str, Any]
Trouble = Literal["blockage", "no_stop", "speed_limit", "failure", "delay", "fleet"]
Part = ClosureFields | NoStopFields | SpeedLimitFields | FailureFields | DelayFields
_Part = TypeVar("_Part", bound=Part)

TROUBLES: dict[Trouble, tuple[str, str]] = {
    "blockage": ("Closure", "a closure"),
    "no_stop": ("No stopping", "no stopping at a station"),
    "speed_limit": ("Speed limit", "a speed limit"),
    "failure": ("Failed train", "a failed train"),
    "delay": ("Late trains", "late trains"),
    "fleet": ("Fewer trains", "fewer trains"),
}
"""What each is called alone, and after "Report"."""


@dataclass(frozen=True)
class ReportForm:
    kind: Trouble = "blockage"
    sudden: bool = True
    now: str = ""
    closures: tuple[ClosureFields, ...] = ()
    delays: tuple[DelayFields, ...] = ()
    fleet: FleetFields | None = None
    no_stops: tuple[NoStopFields, ...] = ()
    speed_limits: tuple[SpeedLimitFields, ...] = ()
    failures: tuple[FailureFields, ...] = ()

    @classmethod
    def new(cls, kind: Trouble, now: int, first: str = "", last: str = "") -> Self:
        """It may start from one or two stations."""
        return cls(kind, kind != "fleet", format_minute(now))._with_a_first_part(first, last)

    @classmethod
    def read(cls, sent: Sent) -> Self:
        kind: Trouble = next((each for each in TROUBLES if each == sent.get("kind")), "blockage")
        return cls(
            kind,
            sent.get("known") != "in-advance",
            str(sent.get("now", "")),
            _rows(sent, ClosureFields, closures.INPUTS),
            _rows(sent, DelayFields, delays.INPUTS),
            FleetFields.read(sent) if kind == "fleet" else None,
            _rows(sent, NoStopFields, _inputs(NoStopFields, "no_stop")),
            _rows(sent, SpeedLimitFields, _inputs(SpeedLimitFields, "speed_limit")),
            _rows(sent, FailureFields, _inputs(FailureFields, "failure")),
        )._with_a_first_part()

    @classmethod
    def like(cls, disruption: Disruption, case: Case) -> Self:
        names = typed_names(case.network)

        kinds: dict[str, Trouble] = {
            "no_stops": "no_stop",
            "speed_limits": "speed_limit",
            "failures": "failure",
        }
        first = disruption.troubles[0].KEY if disruption.kind == "blockage" else ""
        return cls(
            kinds.get(first, disruption.kind),
            disruption.now is not None,
            "" if disruption.now is None else format_minute(disruption.now),
            tuple(ClosureFields.like(closure, names) for closure in disruption.closures),
            tuple(DelayFields.like(delay, case, names) for delay in disruption.delays),
            FleetFields.like(disruption.fleet) if disruption.fleet else None,
            tuple(NoStopFields.like(closure, names) for closure in disruption.no_stops),
            tuple(SpeedLimitFields.like(closure, names) for closure in disruption.speed_limits),
            tuple(FailureFields.like(closure, names) for closure in disruption.failures),
        )

    @property
    def is_blank(self) -> bool:
        if self.fleet:
            return not (self.fleet.number or self.fleet.start)
        return not any(part.is_named for parts in self._lists().values() for part in parts)

    @property
    def clock(self) -> int | None:
        """The time now, if the form has one that can be read."""
        try:
            return parse_time(typed_time(self.now)) if self.sudden else None
        except ValueError:
            return None

    def disruption(self, case: Case) -> Disruption:
        """Each problem's `field` is the id of an input."""
        if missing := self._missing():
            raise InputError(*missing)
        written: dict[str, Any] = {
            "now": typed_time(self.now) if self.sudden else None,
            "fleet": self.fleet and self.fleet.entry(),
            **{key: [part.entry() for part in parts] for key, parts in self._lists().items()},
        }
        try:
            disruption = parse_disruption(written, case)
            for index, closure in enumerate(self.closures):
                stretch, field = disruption.closures[index], f"closures[{index}].tracks"
                written["closures"][index] |= closure.tracks_entry(stretch, case.network, field)
                written["closures"][index]["traps"] &= self.sudden
            disruption = parse_disruption(written, case)
        except InputError as error:
            raise InputError(*map(self._at_its_input, error.problems)) from None
        _refuse_the_past(disruption)
        return disruption

    def _with_a_first_part(self, first: str = "", last: str = "") -> Self:
        if self.kind == "fleet":
            return replace(self, fleet=self.fleet or FleetFields())
        if self.kind == "delay":
            return replace(self, delays=self.delays or (DelayFields(first),))
        if self.kind == "no_stop":
            return replace(self, no_stops=self.no_stops or (NoStopFields(first),))
        if self.kind == "speed_limit":
            return replace(self, speed_limits=self.speed_limits or (SpeedLimitFields(first, last),))
        if self.kind == "failure":
            return replace(self, failures=self.failures or (FailureFields(first),))
        return replace(self, closures=self.closures or (ClosureFields(first, last),))

    def _lists(self) -> dict[str, Sequence[Part]]:
        """By their keys in a disruption file."""
        return {
            key: getattr(self, key)
            for key in ("closures", "no_stops", "speed_limits", "failures", "delays")
        }

    def _parts(self) -> Iterator[tuple[str, Part | FleetFields]]:
        if self.fleet:
            yield "fleet", self.fleet
        for key, parts in self._lists().items():
            yield from ((f"{key}[{n}]", part) for n, part in enumerate(parts))

    def _missing(self) -> list[Problem]:
        problems = [
            Problem(cause, field=f"{where}.{name}")
            for where, part in self._parts()
            for name, cause in part.missing().items()
        ]
        if self.sudden and not self.now.strip():
            problems.append(Problem("Give the time now, such as 07:05.", field="now"))
        return problems

    def _at_its_input(self, problem: Problem) -> Problem:
        inputs = {
            f"{where}.{key}": f"{where}.{name}"
            for where, part in self._parts()
            for key, name in part.inputs().items()
        }
        return replace(problem, field=inputs.get(problem.field or "", problem.field))


def _inputs(part: type[Part], prefix: str) -> dict[str, str]:
    return {field.name: f"{prefix}_{field.name}" for field in fields(part)}


def _rows(sent: Sent, part: type[_Part], inputs: Mapping[str, str]) -> tuple[_Part, ...]:
    """`inputs` has the name of each field's input. A part that is left as it came is no part."""
    blank: Any = part()
    rows = zip_longest(*map(sent.getlist, inputs.values()))
    given = (
        {f: str(text).strip() for f, text in zip(inputs, row, strict=True) if text} for row in rows
    )
    return tuple(filled for each in given if (filled := replace(blank, **each)) != blank)


def _refuse_the_past(disruption: Disruption) -> None:
    now, ends = disruption.now, [closure.end for closure in disruption.restrictions]
    if now is not None and ends and max(ends) <= now:
        cause = f"At {format_minute(now)} this is already over. Correct its end, or the time now."
        raise InputError(Problem(cause, field=f"{disruption.restrictions[0].KEY}[0].end"))
