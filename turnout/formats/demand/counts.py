"""A user's counts as they are given, and as the reader of each shape returns them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pydantic import ConfigDict, Field

from turnout.formats.case_reader import MOST_PASSENGERS_IN_A_ROW
from turnout.formats.files import File
from turnout.formats.tables import Row, Table
from turnout.model.value import Value

_NOBODY = {"-", "–", "—"}

IsStation = Callable[[str], bool]
Encoding = Literal[
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman",
    "shift_jis", "gb18030", "big5", "euc_kr",
]  # fmt: skip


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


@dataclass(frozen=True)
class Counts:
    table: File
    profile: File | None = None
    """The share of a day's passengers in each period, for a table that has no times."""
    options: DemandOptions = field(default_factory=DemandOptions)


class Period(NamedTuple):
    start: int
    end: int


class Cell(NamedTuple):
    """Where a station is named, and how."""

    text: str
    row: int
    column: str


class Count(NamedTuple):
    """Boardings have no destination, and alightings no origin."""

    origin: Cell | None
    destination: Cell | None
    period: Period | None
    """None for a whole day."""
    date: str
    passengers: float


class Numbers:
    """Reads the numbers of passengers in some columns of a table. A dash is nobody."""

    def __init__(self, table: Table, columns: Iterable[str]) -> None:
        self._are_whole = table.holds_whole_numbers(columns)

    def of(self, row: Row, column: str) -> float:
        if row[column] in _NOBODY:
            return 0
        read = row.whole if self._are_whole else row.number
        return read(column, most=MOST_PASSENGERS_IN_A_ROW) or 0
