"""The whole form, and its translation to and from a disruption."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any, Self, get_args

from starlette.datastructures import ImmutableMultiDict

from app.pages.reports import closures, delays
from app.pages.reports.closures import ClosureFields
from app.pages.reports.delays import DelayFields
from app.pages.reports.fleet import FleetFields
from app.pages.reports.typed import typed_names, typed_time
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import parse_disruption
from turnout.model.case import Case
from turnout.model.clock import format_minute, parse_time
from turnout.model.disruption import Disruption, Kind

Sent = ImmutableMultiDict[str, Any]


@dataclass(frozen=True)
class ReportForm:
    kind: Kind = "blockage"
    sudden: bool = True
    now: str = ""
    closures: tuple[ClosureFields, ...] = ()
    delays: tuple[DelayFields, ...] = ()
    fleet: FleetFields | None = None

    @classmethod
    def new(cls, kind: Kind, now: int) -> Self:
        return cls(kind, kind != "fleet", format_minute(now))._with_a_first_part()

    @classmethod
    def read(cls, sent: Sent) -> Self:
        closed = (ClosureFields(*row) for row in _rows(sent, closures.INPUTS))
        late = (DelayFields(*row) for row in _rows(sent, delays.INPUTS))
        kind: Kind = next((each for each in get_args(Kind) if each == sent.get("kind")), "blockage")
        return cls(
            kind,
            sent.get("known") != "in-advance",
            str(sent.get("now", "")),
            tuple(fields for fields in closed if not fields.is_blank),
            tuple(fields for fields in late if not fields.is_blank),
            FleetFields.read(sent) if kind == "fleet" else None,
        )._with_a_first_part()

    @classmethod
    def like(cls, disruption: Disruption, case: Case) -> Self:
        names = typed_names(case.network)
        return cls(
            disruption.kind,
            disruption.now is not None,
            "" if disruption.now is None else format_minute(disruption.now),
            tuple(ClosureFields.like(closure, names) for closure in disruption.closures),
            tuple(DelayFields.like(delay, case, names) for delay in disruption.delays),
            FleetFields.like(disruption.fleet) if disruption.fleet else None,
        )

    @property
    def is_blank(self) -> bool:
        if self.fleet:
            return not (self.fleet.number or self.fleet.start)
        return not any([f.named for f in self.closures] + [f.train for f in self.delays])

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
        written = {
            "now": typed_time(self.now) if self.sudden else None,
            "closures": [fields.entry(self.sudden) for fields in self.closures],
            "delays": [fields.entry() for fields in self.delays],
            "fleet": self.fleet and self.fleet.entry(),
        }
        try:
            disruption = parse_disruption(written, case)
        except InputError as error:
            raise InputError(*map(self._at_its_input, error.problems)) from None
        _refuse_the_past(disruption)
        closed = (
            self.closures[index].with_tracks(closure, case.network, f"closures[{index}].tracks")
            for index, closure in enumerate(disruption.closures)
        )
        return replace(disruption, closures=tuple(closed))

    def _with_a_first_part(self) -> Self:
        if self.kind == "fleet":
            return replace(self, fleet=self.fleet or FleetFields())
        if self.kind == "delay":
            return replace(self, delays=self.delays or (DelayFields(),))
        return replace(self, closures=self.closures or (ClosureFields(),))

    def _parts(self) -> Iterator[tuple[str, ClosureFields | DelayFields | FleetFields]]:
        if self.fleet:
            yield "fleet", self.fleet
        yield from ((f"closures[{n}]", fields) for n, fields in enumerate(self.closures))
        yield from ((f"delays[{n}]", fields) for n, fields in enumerate(self.delays))

    def _missing(self) -> list[Problem]:
        problems = [
            Problem(cause, field=f"{part}.{name}")
            for part, fields in self._parts()
            for name, cause in fields.missing().items()
        ]
        if self.sudden and not self.now.strip():
            problems.append(Problem("Give the time now, such as 07:05.", field="now"))
        return problems

    def _at_its_input(self, problem: Problem) -> Problem:
        inputs = {
            f"{part}.{key}": f"{part}.{name}"
            for part, fields in self._parts()
            for key, name in fields.inputs().items()
        }
        return replace(problem, field=inputs.get(problem.field or "", problem.field))


def _rows(sent: Sent, names: Sequence[str]) -> Iterator[Iterator[str]]:
    return (map(str, row) for row in zip_longest(*map(sent.getlist, names), fillvalue=""))


def _refuse_the_past(disruption: Disruption) -> None:
    now, ends = disruption.now, [closure.end for closure in disruption.closures]
    if now is not None and ends and max(ends) <= now:
        cause = f"At {format_minute(now)} this is already over. Correct its end, or the time now."
        raise InputError(Problem(cause, field="closures[0].end"))
