"""A user's counts as they are given, and as the reader of each shape returns them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from turnout.formats.demand.options import DemandOptions
from turnout.formats.files import File
from turnout.formats.tables import Row, Table

_HIGHEST_READING = 10**12
"""Of a counter that has run for years."""
_NOBODY = {"-", "–", "—"}

IsStation = Callable[[str], bool]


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
    days: tuple[str, ...]
    """Its label in each of the table's columns of days, months or years."""
    passengers: float

    @property
    def key(self) -> tuple[str | None, str | None, Period | None]:
        """The same for counts of the same stations and time."""
        origin, destination = self.origin, self.destination
        return (
            origin.text if origin else None,
            destination.text if destination else None,
            self.period,
        )

    @property
    def row(self) -> int:
        return max(cell.row for cell in (self.origin, self.destination) if cell)


class Numbers:
    """Reads the numbers of passengers in some columns of a table. A dash is nobody."""

    def __init__(self, table: Table, columns: Iterable[str]) -> None:
        self._are_whole = table.holds_whole_numbers(columns)

    def of(self, row: Row, column: str) -> float:
        if row[column] in _NOBODY:
            return 0
        read = row.whole if self._are_whole else row.number
        return read(column, most=_HIGHEST_READING) or 0
