"""When one service day gives way to the next."""

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from app.shared import clock
from app.shared.store.database import Store
from turnout.formats.carrying import hours_of
from turnout.model.case import Case
from turnout.model.service_day import day_at, seconds_into

LONGEST_NIGHT = 28 * 3600
"""A sleeper that is still out does not keep the control room in the day before."""
_TIMETABLES_KEPT = 1024


@dataclass(frozen=True)
class ServiceHours:
    timezone: str
    first: int
    last: int
    runs_all_night: bool
    """Each day's timetable then has the trains of the day before, from midnight on."""

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(case.settings.timezone, *hours_of(case), any(t.day for t in case.trains))

    def running_day(self, busy_until: int = 0, at: dt.datetime | None = None) -> dt.date:
        """Just after midnight it is still yesterday's, until its last train is in."""
        last = max(busy_until, 0 if self.runs_all_night else self.last)
        return day_at(at or clock.now(), self.timezone, min(last, LONGEST_NIGHT))

    def time_on(self, day: dt.date) -> int:
        """The present, in seconds of that day."""
        return seconds_into(day, self.timezone, clock.now())


@lru_cache(_TIMETABLES_KEPT)
def service_hours(store: Store, timetable_id: int) -> ServiceHours:
    """Kept apart from the case, so that watching the clock keeps no network in memory."""
    return ServiceHours.of(store.case(timetable_id))
