"""What the readers of a case's tables share: ids, references and guesses."""

from collections.abc import Collection, Iterable
from functools import lru_cache

from turnout.formats.case_columns import split_list
from turnout.formats.problems import did_you_mean
from turnout.formats.tables import Row


def by_id(rows: Iterable[Row], column: str) -> dict[str, Row]:
    found: dict[str, Row] = {}
    for row in rows:
        row.require(column)
        if row[column] in found:
            row.report(column, f"{row[column]!r} is already in row {found[row[column]].line}.")
        elif row[column]:
            found[row[column]] = row
    return found


def reference(row: Row, column: str, known: Collection[str], file: str) -> str:
    """The id in this cell, which `file` must list."""
    row.require(column)
    name = row[column]
    if name and name not in known:
        hint = "" if row.table.problems.full else did_you_mean(name, known)
        row.report(column, f"{name!r} is not in {file}.{hint}")
    return name


def flag_if_given(row: Row, column: str) -> bool | None:
    return row.flag(column, False) if row[column] else None


def guessed(row: Row) -> frozenset[str]:
    return _marks(row["guessed"])


@lru_cache(maxsize=256)
def _marks(cell: str) -> frozenset[str]:
    return frozenset(split_list(cell))
