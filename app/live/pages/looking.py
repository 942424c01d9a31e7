"""Which day and time Now shows. It is all in the address, and changes nothing for anybody else."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, TypeVar
from urllib.parse import urlencode

from fastapi import Depends

from app.live.moment import Moment
from app.live.railway import Railway
from app.log import looking_back
from app.shared.pages.inputs import typed_time
from app.shared.times import read_time
from turnout.errors import InputError, Problem
from turnout.model.clock import format_minute

Read = TypeVar("Read")


@dataclass(frozen=True)
class Looking:
    at: str = ""
    day: str = ""
    as_of: str = ""
    """A past moment, in local time."""
    event: str = ""
    """The moment of this entry of the log."""

    @property
    def time(self) -> int | None:
        return read_time(typed_time(self.at), "at") if self.at.strip() else None

    @property
    def fields(self) -> dict[str, str]:
        at = "" if self.time is None else format_minute(self.time)
        return {name: text for name, text in (vars(self) | {"at": at}).items() if text}

    @property
    def query(self) -> str:
        return f"?{urlencode(self.fields, safe=':')}" if self.fields else ""

    def moment(self, now: Railway) -> Moment:
        if self.event:
            now = looking_back.at_event(now, _read(int, self.event, "entry of the log"))
        elif self.as_of:
            moment = _read(dt.datetime.fromisoformat, self.as_of, "date and time")
            now = looking_back.at_moment(now, moment)
        elif self.day:
            now = now.on(_read(dt.date.fromisoformat, self.day, "date"))
        return Moment(now, self.time)


def _read(parse: Callable[[str], Read], text: str, what: str) -> Read:
    try:
        return parse(text.strip())
    except ValueError:
        raise InputError(Problem(f"“{text}” is no {what}.")) from None


TheLooking = Annotated[Looking, Depends()]
