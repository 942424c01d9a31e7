"""Duties as they are written, and how they are tied to a case's trains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pydantic import ConfigDict, Field

from turnout.formats.names import Names, Report, UnfitError, if_after_midnight
from turnout.formats.problems import did_you_mean
from turnout.model.case import Case
from turnout.model.clock import Time
from turnout.model.duty import BY_ALIAS, DRIVER, Duty, Work, WorkRole
from turnout.model.timetable import Train
from turnout.model.value import Value, omitted_if
from turnout.words import clock

LONGEST_NAME = 100
NAME_TOO_LONG = f"A duty's name has at most {LONGEST_NAME} characters."


class DutyRow(Value):
    """A row of `duties.csv`. Work on a train needs no times, and on a whole train no stations."""

    model_config = BY_ALIAS | ConfigDict(extra="forbid")

    duty: str = Field(min_length=1, max_length=LONGEST_NAME)
    role: WorkRole = "drive"
    train: str | None = omitted_if(None)
    origin: str | None = Field(None, validation_alias="from", serialization_alias="from")
    destination: str | None = Field(None, validation_alias="to", serialization_alias="to")
    start: Time | None = omitted_if(None)
    end: Time | None = omitted_if(None)
    job: str = omitted_if(DRIVER)
    made_up: bool = omitted_if(False)


RELIEF_STATIONS = "crews.relief_stations"


def unknown_reliefs(case: Case) -> dict[str, str]:
    """The names in that setting that are no station's, each with what to say of it."""
    known = {name.casefold(): name for s in case.network.stations for name in (s.code, s.name)}
    return {
        name: f"There is no station {name!r}.{did_you_mean(name, known.values())}"
        for name in case.settings.crews.reliefs
        if name.casefold() not in known
    }


def rows_of(duties: Sequence[Duty]) -> Iterator[DutyRow]:
    for duty in duties:
        for work in duty.work:
            yield DutyRow.model_construct(
                duty=duty.id,
                role=work.role,
                train=work.train,
                origin=work.origin,
                destination=work.destination,
                start=work.start,
                end=work.end,
                job=duty.job,
                made_up=duty.is_made_up,
            )


def fitted(rows: Sequence[DutyRow], case: Case, report: Report) -> tuple[Duty, ...]:
    """Those with no fault. A duty's rows may come in any order."""
    numbers: dict[str, list[int]] = defaultdict(list)
    for number, row in enumerate(rows):
        numbers[row.duty].append(number)
    fitter, duties = _Fitter(case), []
    for name, own in numbers.items():
        work: dict[int, Work] = {}
        for number in own:
            try:
                work[number] = fitter.work(rows[number])
            except UnfitError as error:
                report(number, *error.args)
        if len(work) < len(own):  # what is missing would be reported again, as a gap
            continue
        in_order = sorted(own, key=lambda number: (work[number].start, work[number].end))
        first, last = work[in_order[0]], work[in_order[-1]]
        hint = "" if first.train else if_after_midnight(first.start, last.end)
        faults = [
            (b, fault[0], fault[1] + hint)
            for a, b in pairwise(in_order)
            if (fault := fitter.fault_between(name, work[a], work[b]))
        ]
        jobs = list(dict.fromkeys(rows[n].job for n in own if rows[n].job != DRIVER))
        if len(jobs) > 1:
            faults.append((own[-1], "job", f"Duty {name} has two jobs: {jobs[0]} and {jobs[1]}."))
        for each in faults:
            report(*each)
        if not faults:
            whole, made_up = tuple(work[n] for n in in_order), any(rows[n].made_up for n in own)
            duties.append(Duty(name, whole, jobs[0] if jobs else DRIVER, made_up))
    return tuple(duties)


class _Fitter:
    def __init__(self, case: Case) -> None:
        self._case, self._names = case, Names(case)

    def work(self, row: DutyRow) -> Work:
        origin, destination = (
            self._names.station(row.origin, "from"),
            self._names.station(row.destination, "to"),
        )
        if row.role in ("drive", "ride"):
            return self._on_a_train(row, self._names.train(row.train), origin, destination)
        if row.train:
            raise UnfitError("role", f"Work on a train is drive or ride, not {row.role}.")
        if origin is None or row.start is None:
            raise UnfitError("start" if origin else "from", "Work off a train needs this.")
        if (end := row.start if row.end is None else row.end) < row.start:
            raise UnfitError("end", "It ends before it starts. After midnight, count on: 24:10.")
        if destination not in (None, origin) and row.role not in ("taxi", "other"):
            raise UnfitError("to", f"A {row.role} stays in one place. Add a row for the journey.")
        return Work(row.role, origin, destination or origin, row.start, end)

    def fault_between(self, duty: str, before: Work, work: Work) -> tuple[str, str] | None:
        if work.start < before.end:
            return "start", (
                f"Duty {duty} overlaps itself: {self._said(work)} starts at {clock(work.start)}, "
                f"but {self._said(before)} lasts until {clock(before.end)}."
            )
        if work.origin != before.destination:
            here, there = self._names.of(work.origin), self._names.of(before.destination)
            return "from", (
                f"Duty {duty} has a gap in place: {self._said(before)} ends at {there}, but "
                f"{self._said(work)} starts at {here}. Add the ride or the taxi between them."
            )
        return None

    def _said(self, work: Work) -> str:
        if work.train:
            return f"train {self._case.train[work.train].name}"
        return "its " + {"other": "other work"}.get(work.role, work.role.replace("_", "-"))

    def _on_a_train(
        self, row: DutyRow, train: Train, origin: str | None, destination: str | None
    ) -> Work:
        """The times are the train's. Those of the row only tell two calls at one station apart."""
        calls = train.calls
        starts = [n for n, c in enumerate(calls[:-1]) if c.station == origin] if origin else [0]
        if not starts:
            raise UnfitError("from", f"{train.name} does not leave {self._names.of(origin or '')}.")
        first = min(starts, key=lambda n: abs(calls[n].departure - (row.start or 0)))
        ends = [n for n, call in enumerate(calls) if n > first and call.station == destination]
        if destination and not ends:
            here, there = self._names.of(calls[first].station), self._names.of(destination)
            raise UnfitError("to", f"{train.name} does not reach {there} after {here}.")
        last = min(
            ends or [len(calls) - 1], key=lambda n: abs(calls[n].arrival - (row.end or 2**30))
        )
        a, b = calls[first], calls[last]
        return Work(row.role, a.station, b.station, a.departure, b.arrival, train.id, first, last)
