"""Times of day: whole seconds of the service day, whose hours may pass 24."""

import re
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, ValidationInfo, WithJsonSchema

_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def parse_time(text: str) -> int:
    match = _TIME.fullmatch(text.strip())
    if not match:
        raise ValueError(f"{text!r} is not a time; write HH:MM or HH:MM:SS")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * 3600 + minutes * 60 + seconds


def format_time(seconds: int) -> str:
    """`HH:MM:SS`, as in files."""
    return f"{format_minute(seconds)}:{seconds % 60:02}"


def format_minute(seconds: int) -> str:
    """`HH:MM`, as a dispatcher says it."""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}"


def to_seconds(minutes: float) -> int:
    return round(minutes * 60)


def next_minute(seconds: int) -> int:
    return -(-seconds // 60) * 60


def _read(value: object, info: ValidationInfo) -> int:
    # A number in a file could mean 7:05 or 705 seconds, so only code may pass one.
    if isinstance(value, int) and info.mode == "python":
        return value
    return parse_time(str(value))


Time = Annotated[
    int,
    BeforeValidator(_read),
    PlainSerializer(format_time, when_used="json"),
    WithJsonSchema({"type": "string", "examples": ["07:05"]}),
]
