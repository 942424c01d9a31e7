"""Which of a feed's services run on which dates."""

from collections.abc import Collection
from datetime import date, timedelta
from functools import lru_cache

from turnout.formats.cells import readings
from turnout.formats.gtfs.days import Days
from turnout.formats.gtfs.feed import WEEKDAYS, Feed
from turnout.formats.problems import listed

_DAY = timedelta(days=1)
_DAYS_LISTED = 3 * 366


class Calendar:
    def __init__(self, feed: Feed, services: Collection[str], supplemented: bool = False) -> None:
        rows = feed.supplemented if supplemented else feed.rows
        self._weeks: dict[tuple[date, date, tuple[bool, ...]], set[str]] = {}
        self._added: dict[date, set[str]] = {}
        self._removed: dict[date, set[str]] = {}
        self.unlisted = set(services)
        for row in rows("calendar.txt"):
            if row["service_id"] in services:
                self.unlisted.discard(row["service_id"])
                row.require("start_date", "end_date")
                start, end = (
                    row.parsed("start_date", parse_date),
                    row.parsed("end_date", parse_date),
                )
                days = tuple(row.flag(day, False) for day in WEEKDAYS)
                if start and end:
                    self._weeks.setdefault((start, end, days), set()).add(row["service_id"])
        for row in rows("calendar_dates.txt"):
            if row["service_id"] in services:
                self.unlisted.discard(row["service_id"])
                row.require("date", "exception_type")
                changes = self._added if row.whole("exception_type", 1, 2) == 1 else self._removed
                if day := row.parsed("date", parse_date):
                    changes.setdefault(day, set()).add(row["service_id"])

    def services(self, day: date) -> set[str]:
        regular = {
            service
            for (start, end, days), services in self._weeks.items()
            if start <= day <= end and days[day.weekday()]
            for service in services
        }
        return (regular - self._removed.get(day, set())) | self._added.get(day, set())

    def ever_running(self) -> set[str]:
        weekly = (services for (_, _, days), services in self._weeks.items() if any(days))
        return set().union(*weekly, *self._added.values())

    def days(self) -> Days:
        """Those of the years around its latest timetable, whichever date is imported."""
        latest = max([*self._added, *(start for start, _, _ in self._weeks)])
        return Days(frozenset(self.services(day)) for day in self.dates(latest))

    def dates(self, near: date) -> list[date]:
        """Those with any service."""
        bounds = [*self._added, *(day for start, end, _ in self._weeks for day in (start, end))]
        days = _around(near, min(bounds), max(bounds)) if bounds else []
        return [day for day in days if self.services(day)]

    def other_dates(self, wanted: date) -> str:
        """A sentence that names the dates with service, those nearest to `wanted` first."""
        spans: list[tuple[date, date]] = []
        for day in self.dates(wanted):
            goes_on = spans and day - spans[-1][1] == _DAY
            spans.append((spans.pop()[0] if goes_on else day, day))
        if not spans:
            return "Its calendar gives them no date at all."
        spans.sort(key=lambda span: min(abs(day - wanted) for day in span))
        texts = (f"{start}" if start == end else f"{start} to {end}" for start, end in spans)
        return f"It has some on {listed(texts)}."


def _around(wanted: date, first: date, last: date) -> list[date]:
    """Some feeds claim to run until the year 9999, so only the nearest years are looked at."""
    middle = min(max(wanted, first), last).toordinal()
    start = max(first.toordinal(), middle - _DAYS_LISTED)
    end = min(last.toordinal(), middle + _DAYS_LISTED)
    return [date.fromordinal(day) for day in range(start, end + 1)]


@lru_cache(maxsize=4096)
def parse_date(text: str) -> date:
    try:
        # A spreadsheet takes 20260310 for a number, and may write it as 2.026031E+07.
        numbers = [number for number in readings(text).values() if number.is_integer()]
        return date.fromisoformat(f"{numbers[0]:.0f}" if numbers else text)
    except ValueError:
        raise ValueError(f"{text!r} is not a date; write YYYYMMDD") from None
