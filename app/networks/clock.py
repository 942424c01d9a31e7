"""The time and the day on a railway, as far as its timetable and the wall clock tell them."""

import datetime as dt
from collections import Counter
from zoneinfo import ZoneInfo

from app.networks.store.service_hours import ServiceHours
from app.shared import clock
from turnout.model.case import Case, once_per_case
from turnout.model.service_day import seconds_into

_HOUR = 3600


def time_of_day(case: Case) -> int | None:
    """None if no train runs at present."""
    now, timezone = clock.now(), case.settings.timezone
    today = now.astimezone(ZoneInfo(timezone)).date()
    for day in (case.settings.date or today, today, today - dt.timedelta(days=1)):
        time = seconds_into(day, timezone, now) // 60 * 60
        if any(train.departure <= time <= train.arrival for train in case.trains):
            return time
    return None


@once_per_case
def busiest_hour(case: Case) -> int:
    calls = Counter(call.departure // _HOUR for train in case.trains for call in train.calls)
    return max(sorted(calls), key=calls.__getitem__, default=0) * _HOUR


def running_day(case: Case) -> dt.date:
    return ServiceHours.of(case).running_day()
