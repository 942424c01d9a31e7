"""`duties.csv`: in a case, or by itself as a CSV file or a sheet of a workbook."""

from collections.abc import Iterable, Iterator, Sequence
from typing import cast, get_args

from turnout.errors import Problem
from turnout.formats.case_columns import DUTIES
from turnout.formats.duties.fitting import LONGEST_NAME, NAME_TOO_LONG, DutyRow, fitted, rows_of
from turnout.formats.duties.jobs import is_a_drivers
from turnout.formats.files import File
from turnout.formats.headers import likeliest_sheet
from turnout.formats.problems import Problems, listed
from turnout.formats.tables import Row, Table, table_bytes
from turnout.formats.text import fold
from turnout.formats.workbooks import sheets_of
from turnout.model.case import Case
from turnout.model.clock import format_time
from turnout.model.duty import DRIVER, Duty, WorkRole


def read_duties(table: Iterable[Row], case: Case) -> tuple[Duty, ...]:
    read = [(row, _read(row)) for row in table]
    unreadable = {row["duty"] for row, _ in read if row.failed}
    rows = [(row, own) for row, own in read if row["duty"] not in unreadable]
    if not rows:
        return ()
    return fitted([own for _, own in rows], case, lambda n, *fault: rows[n][0].report(*fault))


def read_duty_file(file: File, case: Case) -> tuple[Duty, ...]:
    problems, sheets = Problems(), sheets_of(file.content, file.name)
    duties: tuple[Duty, ...] = ()
    if sheets:
        sheet = likeliest_sheet(sheets, DUTIES)
        duties = read_duties(Table(sheet, DUTIES, problems), case)
    if not (duties or problems.count):
        problems.add(Problem("This holds no duty.", file.name))
    problems.raise_if_any()
    return duties


def duty_cells(duties: Sequence[Duty]) -> Iterator[tuple[object, ...]]:
    for row in rows_of(duties):
        times = format_time(row.start or 0), format_time(row.end or 0)
        job, made_up = None if row.job == DRIVER else row.job, 1 if row.made_up else None
        yield row.duty, row.role, row.train, row.origin, row.destination, *times, job, made_up


def duties_as_csv(duties: Sequence[Duty]) -> bytes:
    return table_bytes(DUTIES.names, duty_cells(duties))


def _read(row: Row) -> DutyRow:
    row.require("duty")
    if len(row["duty"]) > LONGEST_NAME:
        row.report("duty", NAME_TOO_LONG)
    return DutyRow.model_construct(
        duty=row["duty"],
        role=row.parsed("role", _role) or "drive",
        train=row["train"] or None,
        origin=row["from"] or None,
        destination=row["to"] or None,
        start=row.time("start"),
        end=row.time("end"),
        job=DRIVER if is_a_drivers(fold(row["job"])) else row["job"].casefold(),
        made_up=row.flag("made_up", False),
    )


def _role(text: str) -> WorkRole:
    role = "_".join(text.casefold().replace("-", " ").split())
    if role not in get_args(WorkRole):
        raise ValueError(f"{text!r} is no role; write {listed(get_args(WorkRole), 'or', most=9)}")
    return cast(WorkRole, role)
