"""`rotations.csv`: in a case, or by itself as a CSV file or a sheet of a workbook."""

from collections.abc import Iterable, Iterator, Sequence

from turnout.errors import Problem
from turnout.formats.case_columns import ROTATIONS
from turnout.formats.files import File
from turnout.formats.headers import likeliest_sheet
from turnout.formats.problems import Problems
from turnout.formats.rotations.fitting import LONGEST_NAME, RotationRow, fitted
from turnout.formats.tables import Row, Table, table_bytes
from turnout.formats.workbooks import sheets_of
from turnout.model.case import Case
from turnout.model.clock import format_time
from turnout.model.rotation import Rotation
from turnout.model.timetable import MOST_PLACES


def read_rotations(table: Iterable[Row], case: Case) -> tuple[Rotation, ...]:
    read = [(row, _read(row)) for row in table]
    unreadable = {row["unit"] for row, _ in read if row.failed}
    rows = [(row, own) for row, own in read if row["unit"] not in unreadable]
    if not rows:
        return ()
    return fitted([own for _, own in rows], case, lambda n, *fault: rows[n][0].report(*fault))


def read_rotation_file(file: File, case: Case) -> tuple[Rotation, ...]:
    problems, sheets = Problems(), sheets_of(file.content, file.name)
    rotations: tuple[Rotation, ...] = ()
    if sheets:
        sheet = likeliest_sheet(sheets, ROTATIONS)
        rotations = read_rotations(Table(sheet, ROTATIONS, problems), case)
    if not (rotations or problems.count):
        problems.add(Problem("This holds no rotation.", file.name))
    problems.raise_if_any()
    return rotations


def rotation_cells(rotations: Iterable[Rotation]) -> Iterator[tuple[object, ...]]:
    for own in rotations:
        made_up = 1 if own.source == "made_up" else None
        for trip in own.trips:
            due = (
                format_time(own.due_by)
                if own.due_by is not None and trip is own.trips[-1]
                else None
            )
            way = trip.origin, trip.destination, format_time(trip.start), format_time(trip.end)
            yield own.unit, None if trip.is_empty else trip.id, *way, due, own.capacity, made_up


def rotations_as_csv(rotations: Sequence[Rotation]) -> bytes:
    return table_bytes(ROTATIONS.names, rotation_cells(rotations))


def _read(row: Row) -> RotationRow:
    row.require("unit")
    if len(row["unit"]) > LONGEST_NAME:
        row.report("unit", f"A unit's name has at most {LONGEST_NAME} characters.")
    return RotationRow.model_construct(
        unit=row["unit"],
        train=row["train"] or None,
        origin=row["from"] or None,
        destination=row["to"] or None,
        start=row.time("start"),
        end=row.time("end"),
        due=row.time("due"),
        capacity=row.whole("capacity", 1, MOST_PLACES),
        made_up=row.flag("made_up", False),
    )
