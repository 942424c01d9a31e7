"""Times with a date, such as `2026-02-21 22:00`. They are those of the railway's own clocks."""

import datetime as dt
from zoneinfo import ZoneInfo

from turnout.formats.night import DAY
from turnout.model.clock import parse_clock
from turnout.model.service_day import moment_of, seconds_into
from turnout.troubles.entry import DATED

FURTHEST = dt.timedelta(days=5 * 366)


def date_of(text: object) -> dt.date | None:
    """None for anything but a time with a date."""
    found = DATED.fullmatch(text.strip()) if isinstance(text, str) else None
    try:
        return dt.date.fromisoformat(found["date"]) if found else None
    except ValueError:
        return None


def read_dated(text: str, day: dt.date, timezone: str) -> int:
    """In seconds of that service day. From 24:00 on, a time is one of its date's service day."""
    found, date = DATED.fullmatch(text), date_of(text)
    if found is None or date is None:
        raise ValueError(f"{text!r} has a date that does not exist.")
    if abs(date - day) > FURTHEST:
        raise ValueError(f"{date} is over five years from {day}.")
    seconds = parse_clock(found["time"])
    if seconds >= DAY:
        return between(day, date, timezone) + seconds
    moment = dt.datetime.combine(date, dt.time()) + dt.timedelta(seconds=seconds)
    if offset := found["offset"]:
        try:
            return seconds_into(day, timezone, dt.datetime.fromisoformat(f"{moment}{offset}"))
        except ValueError:
            raise ValueError(f"{offset} is no offset from UTC, as +02:00 is.") from None
    first, second = (moment.replace(tzinfo=ZoneInfo(timezone), fold=fold) for fold in (0, 1))
    if first.timestamp() > second.timestamp():
        raise ValueError(f"The clocks go forward on {date}, so it has no {moment:%H:%M}.")
    if first.timestamp() < second.timestamp():
        one, other = (each.isoformat(timespec="minutes")[11:] for each in (first, second))
        raise ValueError(
            f"The clocks go back on {date}, so {moment:%H:%M} comes twice. "
            f"Write {one} for the first, or {other} for the second."
        )
    return seconds_into(day, timezone, first)


def write_dated(time: int, day: dt.date, timezone: str) -> str:
    """With its offset only in the hour that comes twice."""
    moment = moment_of(day, timezone, time)
    is_twice = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
    shown = moment if is_twice else moment.replace(tzinfo=None)
    return shown.isoformat(" ", "seconds" if time % 60 else "minutes")


def between(day: dt.date, other: dt.date, timezone: str) -> int:
    """The seconds from the start of one service day to that of another."""
    return seconds_into(day, timezone, moment_of(other, timezone, 0))
