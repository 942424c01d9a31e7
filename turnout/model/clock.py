"""Times of day: whole seconds of the service day, whose hours may pass 24."""

import re
from functools import lru_cache
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, ValidationInfo, WithJsonSchema

_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_CLOCK = re.compile(r"(\d{1,2})(?::(\d\d)(?::(\d\d))?)?\s*([ap])\.?m\.?", re.IGNORECASE)


def parse_time(text: str) -> int:
    match = _TIME.fullmatch(text.strip())
    if not match:
        raise ValueError(f"{text!r} is not a time; write HH:MM or HH:MM:SS")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * 3600 + minutes * 60 + seconds


@lru_cache(maxsize=65536)
def parse_clock(text: str) -> int:
    """A time of the service day. It may also be written `7:05 PM`, `7h05` or `07:05:00.000`."""
    match = _CLOCK.fullmatch(text)
    if match and 1 <= int(match[1]) <= 12:
        hour = int(match[1]) % 12 + (12 if match[4] in "pP" else 0)
        return parse_time(f"{hour}:{match[2] or '00'}:{match[3] or '00'}")
    text = re.sub(r"^(\d+) ?h ?(\d\d)$", r"\1:\2", text)
    return parse_time(re.sub(r"(:\d\d:\d\d)[.,]0+$", r"\1", text))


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
