"""The period of a row of demand: from a start and an end, or from an hour of the clock."""

from turnout.errors import InputError, Problem
from turnout.formats.night import DAY, Night
from turnout.formats.tables import Row, Table
from turnout.model.case import Case

_HOUR = 3600


class Periods:
    def __init__(self, table: Table, case: Case) -> None:
        self._by_hour = not ("start" in table and "end" in table)
        if self._by_hour and "hour" not in table:
            cause = "Say when people travel: with columns start and end, or with a column hour."
            raise InputError(Problem(cause, table.file, table.header.line))
        self._night = Night(case)

    def of(self, row: Row) -> tuple[int, int, bool]:
        """Its start and end, and whether they were moved to after midnight."""
        start, end = _hour(row) if self._by_hour else _start_and_end(row)
        if self._night.holds(start, end):
            return start + DAY, end + DAY, True
        return start, end, False


def _hour(row: Row) -> tuple[int, int]:
    row.require("hour")
    is_time = ":" in row["hour"] or row["hour"].lower().endswith("m")
    start = (row.time("hour") or 0) if is_time else (row.whole("hour", most=47) or 0) * _HOUR
    return start, start + _HOUR


def _start_and_end(row: Row) -> tuple[int, int]:
    row.require("start", "end")
    start, end = row.time("start") or 0, row.time("end") or 0
    if start - end > DAY / 2:
        end += DAY  # Such as 23:00 to 00:00.
    if end < start and not row.failed:
        row.report("end", "The period ends before it starts.")
    return start, end
