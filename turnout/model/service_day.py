"""The service day in real time. It starts at local noon less 12 hours, as in GTFS.

That is midnight, but for the two days a year on which the clocks change.
"""

import datetime
from zoneinfo import ZoneInfo

_NOON = 12 * 3600
_DAY = datetime.timedelta(days=1)


def seconds_into(day: datetime.date, timezone: str, moment: datetime.datetime) -> int:
    noon = datetime.datetime.combine(day, datetime.time(12), ZoneInfo(timezone))
    return round(moment.timestamp() - noon.timestamp()) + _NOON


def moment_of(day: datetime.date, timezone: str, time: int) -> datetime.datetime:
    """In local time."""
    noon = datetime.datetime.combine(day, datetime.time(12), ZoneInfo(timezone))
    return datetime.datetime.fromtimestamp(noon.timestamp() - _NOON + time, noon.tzinfo)


def since_day_before(day: datetime.date, timezone: str) -> int:
    """How long after the day before it starts: 23, 24 or 25 hours, in seconds."""
    before = max(day, datetime.date.min + _DAY) - _DAY
    noon = datetime.datetime.combine(before + _DAY, datetime.time(12), ZoneInfo(timezone))
    return seconds_into(before, timezone, noon) - _NOON


def day_at(moment: datetime.datetime, timezone: str, last_arrival: int) -> datetime.date:
    """The service day that is running: yesterday's, until its last train is in."""
    today = moment.astimezone(ZoneInfo(timezone)).date()
    yesterday = today - _DAY
    return yesterday if seconds_into(yesterday, timezone, moment) <= last_arrival else today
