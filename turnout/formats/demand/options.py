"""What a user can say about a table of counts that the table itself leaves unsaid."""

from collections.abc import Iterable
from typing import Annotated, Literal, get_args

from pydantic import ConfigDict, Field, StringConstraints

from turnout.errors import InputError, Problem
from turnout.model.value import Value

Encoding = Literal[
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman",
    "shift_jis", "gb18030", "big5", "euc_kr",
]  # fmt: skip
Meaning = Literal[
    "origin", "destination", "passengers", "station", "boardings", "alightings",
    "hour", "start", "end", "exit_time", "date", "month",
]  # fmt: skip
MEANINGS: tuple[Meaning, ...] = get_args(Meaning)
MOST_DAYS = 3660
_Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]


class DemandOptions(Value):
    """What a table may leave unsaid. Each is taken from the table if it is not given here."""

    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    times: Literal["entry", "exit"] | None = None
    """Whether passengers were counted as they set out or as they arrived."""
    rows: Literal["origins", "destinations"] | None = None
    """What the rows of a matrix are."""
    sheet: str | None = Field(default=None, max_length=100)
    """The sheet of a workbook, if several hold counts."""
    encoding: Encoding | None = None
    """Of a text file that is not Unicode. By default, Windows-1252."""
    columns: dict[Meaning, _Text] = Field(default_factory=dict)
    """For each meaning, the header of its column, or that column's number from 1."""
    only: dict[_Text, _Text] = Field(default_factory=dict, max_length=20)
    """By header: the value that a row must have to be read."""
    add_up: tuple[_Text, ...] = Field(default=(), max_length=20)
    """Headers of columns of days or months whose rows are to be added up."""
    days: int | None = Field(default=None, ge=1, le=MOST_DAYS)
    """How many days each figure covers. It is divided by them."""
    figures: Literal["counts", "running"] | None = None
    """Whether each figure is its own period's, or the running total of a counter."""


def pairs(texts: Iterable[str], field: str) -> dict[str, str]:
    """Reads texts such as `month=2026-03`, in which `columns` and `only` are typed."""
    found: dict[str, str] = {}
    for text in filter(str.strip, texts):
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            example = "origin=From code" if field.endswith("columns") else "month=2026-03"
            raise InputError(Problem(f"Write it as in {example}, not {text!r}.", field=field))
        if found.setdefault(name, value) != value:
            raise InputError(Problem(f"{name!r} is given twice.", field=field))
    return found
