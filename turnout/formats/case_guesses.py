"""A workbook keeps a copy of each guessed value, to tell which have been changed."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from turnout.formats.case_columns import join_list, split_list
from turnout.formats.cells import parse_flag, readings
from turnout.formats.headers import Columns, likeliest_header
from turnout.formats.sheets import GridSheet
from turnout.model.clock import parse_clock

COPY = "as_downloaded"


def with_copies(
    names: Sequence[str], rows: Iterable[Sequence[object]]
) -> Iterator[Sequence[object]]:
    """A header and its rows. A table that can have guesses gets a column such as `platforms=2`."""
    if "guessed" not in names:
        yield from (names, *rows)
        return
    yield *names, COPY
    for row in rows:
        cells = dict(zip(names, row, strict=True))
        marks = [mark for mark in split_list(str(cells["guessed"])) if mark in cells]
        yield *row, join_list(f"{m}={'' if cells[m] is None else cells[m]}" for m in marks)


def without_changed_guesses(sheet: GridSheet, columns: Columns) -> GridSheet:
    header = likeliest_header(
        sheet, Columns(columns.required, (*columns.optional, COPY), columns.synonyms)
    )
    if not {"guessed", COPY} <= header.places.keys():
        return sheet

    def mended(row: list[str]) -> list[str]:
        cells = {name: "".join(row[place : place + 1]) for name, place in header.places.items()}
        copies = (copy.partition("=") for copy in split_list(cells[COPY]))
        changed = {name for name, _, was in copies if not is_same(was, cells.get(name, ""))}
        if not (changed and cells["guessed"]):
            return row
        marks = join_list(mark for mark in split_list(cells["guessed"]) if mark not in changed)
        return [marks if n == header.places["guessed"] else cell for n, cell in enumerate(row)]

    return GridSheet(sheet.name, sheet.tab, [mended(row) for row in sheet.rows])


def is_same(was: str, text: str) -> bool:
    """However a spreadsheet has come to write it."""
    if was == text:
        return True
    if readings(was) and readings(text):
        return not set(readings(was).values()).isdisjoint(readings(text).values())
    for parse in parse_flag, parse_clock:
        with suppress(ValueError):
            return parse(was) == parse(text)
    return False
