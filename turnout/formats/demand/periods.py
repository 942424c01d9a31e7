"""The period of a row: from a start and an end, an hour, a time, or a span such as 07:00-08:00."""

import math
import re
from contextlib import suppress
from functools import lru_cache

from turnout.errors import InputError, Problem
from turnout.formats.cells import readings
from turnout.formats.demand.counts import Period
from turnout.formats.night import DAY
from turnout.formats.tables import Row, Table
from turnout.model.clock import parse_clock

HOUR = 3600
TIME_COLUMNS = {
    "start": ("start time", "from time", "time from", "period start", "begin", "start hour"),
    "end": ("end time", "to time", "time to", "period end", "until", "end hour"),
    "hour": (
        *("hr", "hour of day", "time", "time of day", "period", "time period", "interval"),
        *("time band", "time slot", "entry time", "entry hour", "departure time", "departure hour"),
        *("timestamp", "date time", "stunde", "zeit", "heure", "hora", "ora"),
    ),
    "exit_time": ("exit hour", "arrival time", "arrival hour"),
}
_LAST_HOUR = 72
_DATED = re.compile(r"(\d{1,4}[-./]\d{1,2}[-./]\d{2,4})[ T]+(\d.*)")
_NO_FRACTION = re.compile(r"(?<=:\d\d)\.0+$")
_SPAN = re.compile(r"(.+?)\s*(?:[-–—]|\bto\b)\s*(.+)")


@lru_cache(maxsize=4096)
def parse_period(text: str) -> tuple[int, int | None]:
    """Its start, and its end if the text has one."""
    span = _SPAN.fullmatch(text)
    if not span:
        return _moment(text), None
    start, end = _moment(span[1]), _moment(span[2])
    # In "5-6 PM", both are in the afternoon.
    if span[2].lower().endswith("pm") and span[1][-1].isdigit() and start + DAY / 2 <= end:
        start += DAY // 2
    return period(start, end)


def period(start: int, end: int) -> Period:
    if start - end > DAY / 2:
        end += DAY  # Such as 23:00 to 00:00.
    if end < start:
        raise ValueError("The period ends before it starts.")
    return Period(start, end)


def _moment(text: str) -> int:
    text = re.sub(r"^(\d\d)([0-5]\d)$", r"\1:\2", text)
    hours = set(readings(text.removesuffix("h").strip()).values())
    is_hour = hours and all(hour.is_integer() for hour in hours)
    seconds = int(max(hours)) * HOUR if is_hour else parse_clock(text)
    if not 0 <= seconds <= _LAST_HOUR * HOUR:
        raise ValueError(f"An hour is from 0 to {_LAST_HOUR}, not {text}. Write a time as HH:MM")
    return seconds


def _undated(text: str) -> str:
    dated = _DATED.fullmatch(text)
    return _NO_FRACTION.sub("", dated[2]) if dated else text


def is_period(text: str) -> bool:
    try:
        parse_period(_undated(text))
    except ValueError:
        return False
    return True


def date_part(text: str) -> str:
    """Of a timestamp. Any other text is left whole."""
    dated = _DATED.fullmatch(text)
    return dated[1] if dated else text


def step(starts: set[int]) -> int:
    """How long periods last of which only the starts are given."""
    return math.gcd(HOUR, *(start - min(starts) for start in starts))


class Periods:
    def __init__(self, table: Table) -> None:
        self._table = table
        self.column = next((c for c in ("start", "hour", "exit_time") if c in table), None)
        self._has_end = "start" in table and "end" in table
        if self.column is None and "end" in table:
            cause = "There is an end but no start. Add the column start."
            raise InputError(Problem(cause, table.file, table.header.number))
        self.at_exit = self.column == "exit_time"
        starts = set()
        for text in table.texts([self.column]) if self.column and not self._has_end else ():
            with suppress(ValueError):
                starts.add(parse_period(_undated(text))[0])
        self._step = step(starts)

    @property
    def are_given(self) -> bool:
        return self.column is not None

    @property
    def are_dated(self) -> bool:
        return any(map(_DATED.fullmatch, self._table.texts([self.column] if self.column else [])))

    def of(self, row: Row) -> Period | None:
        if self.column is None:
            return None
        row.require(self.column, *["end"] * self._has_end)
        start, end = row.parsed(self.column, lambda text: parse_period(_undated(text))) or (0, 0)
        if self._has_end:
            return row.parsed("end", lambda text: period(start, _moment(_undated(text))))
        return Period(start, start + self._step if end is None else end)

    def date(self, row: Row) -> str:
        dated = _DATED.fullmatch(row[self.column or ""])
        return dated[1] if dated else ""
