"""The whole form, and its translation to and from a disruption."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from app.reports.form.closure import ClosurePart
from app.reports.form.crew_parts import DutiesOutPart, MissingDriverPart
from app.reports.form.fleet_cut import FleetCutPart
from app.reports.form.part import Part
from app.reports.form.train_parts import CancellationPart, DelayPart, FailurePart
from app.reports.report import Report
from app.shared.pages.inputs import typed_names, typed_time
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import disruption_to_json
from turnout.model.case import Case
from turnout.model.clock import format_minute, parse_time
from turnout.troubles.cancellation import Cancellation
from turnout.troubles.closure import Closure
from turnout.troubles.crew_shortage import CrewShortage, DutiesOut, MissingDriver
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import TROUBLES, Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.fleet_cut import FleetCut
from turnout.troubles.trouble import Trouble
from turnout.words import clock

KINDS = {kind.KEY: kind for kind in TROUBLES}

_SPECIAL_PARTS: dict[type[Trouble], type[Part]] = {
    Closure: ClosurePart,
    Failure: FailurePart,
    Delay: DelayPart,
    Cancellation: CancellationPart,
    FleetCut: FleetCutPart,
    MissingDriver: MissingDriverPart,
    DutiesOut: DutiesOutPart,
}
_INPUT_ID = re.compile(r"(\w+)-([0-9]{1,6})-(\w+)")


def kinds_for(case: Case) -> list[type[Trouble]]:
    """No crew can be reported missing where there are no duties."""
    return [kind for kind in TROUBLES if case.duties or not issubclass(kind, CrewShortage)]


def blank_part(kind: type[Trouble], case: Case, number: int = 0) -> Part:
    return _SPECIAL_PARTS.get(kind, Part)(kind, case, number)


@dataclass(frozen=True)
class ReportForm:
    case: Case
    parts: Sequence[Part]
    sudden: bool = True
    now: str = ""
    until: str = ""
    """It is asked for only in amending a report that came with one."""
    cause: str = ""
    notes: str = ""
    is_what_if: bool = False

    @classmethod
    def new(cls, kind: type[Trouble], case: Case, now: int, stations: Sequence[str] = ()) -> Self:
        part = blank_part(kind, case).at(stations)
        return cls(
            case, [part], kind not in (FleetCut, DutiesOut), format_minute(now)
        )._with_clock()

    @classmethod
    def read(cls, sent: Iterable[tuple[str, object]], case: Case) -> Self:
        """The parts keep the order that they had in the page."""
        texts: dict[str, str] = {}
        typed: dict[tuple[str, int], dict[str, list[str]]] = defaultdict(dict)
        for name, value in sent:
            if (found := _INPUT_ID.fullmatch(name)) and found[1] in KINDS:
                typed[found[1], int(found[2])].setdefault(found[3], []).append(str(value))
            else:
                texts[name] = str(value)
        parts = [
            replace(blank_part(KINDS[key], case, number), typed=own)
            for (key, number), own in typed.items()
        ]
        times = texts.get("now", ""), texts.get("until", "")
        sudden = texts.get("known") != "in-advance"
        said = texts.get("cause", ""), texts.get("notes", "").replace("\r\n", "\n")
        parts = parts or [blank_part(Closure, case)]
        return cls(case, parts, sudden, *times, *said, "what_if" in texts)._with_clock()

    @classmethod
    def like(cls, disruption: Disruption, case: Case, day: dt.date | None = None) -> Self:
        """Given the day of its times, it shows their dates."""
        names, written = typed_names(case.network), disruption_to_json(disruption, case, day)
        parts = [
            replace(blank_part(type(trouble), case, number), day=day).showing(trouble, names)
            for number, trouble in enumerate(disruption.troubles)
        ]
        times = "" if disruption.now is None else clock(disruption.now), written.get("until", "")
        return cls(case, parts, disruption.now is not None, *times)._with_clock()

    def ahead_on(self, day: dt.date) -> Self:
        parts = [part.with_texts({"start_date": day.isoformat()}) for part in self.parts]
        return replace(self, parts=parts, sudden=False)._with_clock()

    @property
    def is_blank(self) -> bool:
        return all(part.is_blank for part in self.parts)

    def report(self, read: Callable[[dict[str, Any]], Report]) -> Report:
        """A part that was left blank is no part of it. Each problem's `field` is an input's id."""
        parts = [part for part in self.parts if not part.is_blank] or self.parts[:1]
        self._check_filled(parts)
        lists: dict[str, list[Any]] = defaultdict(list)
        by_place: dict[str, Part] = {}
        for part in parts:
            key = "fleet" if part.kind is FleetCut else part.kind.KEY
            by_place[f"{key}[{len(lists[key])}]"] = part
            lists[key].append(part.entry())
        now = typed_time(self.now) if self.sudden else None
        said = {"cause": self.cause.strip(), "notes": self.notes.strip()}
        try:
            report = read({"now": now, "until": typed_time(self.until), **said, **lists})
        except InputError as error:
            raise InputError(*(_at_its_input(each, by_place) for each in error.problems)) from None
        _refuse_the_past(report.disruption, parts[0])
        return report

    def part_with(self, input_id: str | None) -> Part | None:
        return next((p for p in self.parts if (input_id or "").startswith(p.id_of(""))), None)

    def _with_clock(self) -> Self:
        """Lists of trains offer those around the time now, if that can be read."""
        now = clock_of(self.now) if self.sudden else None
        return replace(self, parts=[replace(part, now=now) for part in self.parts])

    def _check_filled(self, parts: Sequence[Part]) -> None:
        problems = [
            Problem(cause, field=part.id_of(name))
            for part in parts
            for name, cause in part.missing().items()
        ]
        if self.sudden and not self.now.strip():
            problems.append(Problem("Give the time now, such as 07:05.", field="now"))
        if problems:
            raise InputError(*problems)


def clock_of(typed: str) -> int | None:
    try:
        return parse_time(typed_time(typed))
    except ValueError:
        return None


def _at_its_input(problem: Problem, parts: dict[str, Part]) -> Problem:
    place, _, key = (problem.field or "").partition(".")
    part = parts.get(place)
    return replace(problem, field=part.id_of(part.input_for(key))) if part else problem


def _refuse_the_past(disruption: Disruption, first: Part) -> None:
    now, ends = disruption.now, [each.end for each in disruption.restrictions]
    if now is not None and len(ends) == len(disruption.troubles) and max(ends) <= now:
        cause = f"At {format_minute(now)} this is already over. Correct its end, or the time now."
        raise InputError(Problem(cause, field=first.id_of("end")))
