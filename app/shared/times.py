"""Times and dates as people read and give them."""

import datetime as dt
from zoneinfo import ZoneInfo

from turnout.errors import InputError, Problem
from turnout.model.clock import parse_time


def read_time(text: str, field: str) -> int:
    try:
        return parse_time(text)
    except ValueError:
        cause = f"“{text}” is not a time. Write it like 07:05."
        raise InputError(Problem(cause, field=field)) from None


def local_time(moment: dt.datetime, timezone: str, form: str = "%H:%M") -> str:
    """In the hour that comes twice, with the name of its time zone."""
    shown = moment.astimezone(ZoneInfo(timezone))
    is_twice = shown.replace(fold=0).utcoffset() != shown.replace(fold=1).utcoffset()
    return shown.strftime(f"{form} %Z" if is_twice and "%H" in form else form)


def weekday(day: dt.date) -> str:
    return f"{day:%A} {day}"
