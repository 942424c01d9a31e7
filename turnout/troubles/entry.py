"""Trouble as it is written in a file, a form or a request, before its names are looked up."""

import re
from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    WithJsonSchema,
    model_validator,
)

from turnout.model.clock import parse_clock
from turnout.model.value import Value, omitted_if
from turnout.words import clock

DATED = re.compile(
    r"(?P<date>\d{4}-\d\d-\d\d)(?:T|,? +)(?P<time>.+?) ?(?P<offset>Z|[+-]\d\d:?\d\d)?", re.ASCII
)


def _time(value: object) -> int | str:
    text = str(value).strip()
    dated = DATED.fullmatch(text)
    seconds = parse_clock(dated["time"] if dated else text)
    return text if dated else seconds


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("This must be a number")
    return value


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number


Clock = Annotated[
    int | str,
    BeforeValidator(_time),
    PlainSerializer(lambda time: time if isinstance(time, str) else clock(time)),
    WithJsonSchema({"type": "string", "examples": ["07:05", "2026-02-21 22:00"]}),
]
"""Seconds of the service day, or the text of a time with a date."""
Count = Annotated[int, BeforeValidator(_not_a_flag)]
Number = Annotated[float, BeforeValidator(_not_a_flag), PlainSerializer(_plain)]
Minutes = Annotated[Number, Field(ge=0, le=24 * 60)]
Speed = Annotated[Number, Field(ge=1, le=400)]


class Entry(Value):
    # A misspelt "end" must not turn into an assumed hour. Codes such as 70012 may lack quotes.
    model_config = ConfigDict(
        extra="forbid", coerce_numbers_to_str=True, use_attribute_docstrings=True
    )

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, data: Any) -> Any:
        """A form sends its empty fields too."""
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value not in (None, "")}


class PeriodEntry(Entry):
    start: Clock | None = omitted_if(None)
    """By default, `now`."""
    end: Clock | None = omitted_if(None)
    """Without it, an hour is assumed."""
    latest_end: Clock | None = omitted_if(None)
    """What recommended plans are tested against. With no `end`, an hour after the assumed one."""
