"""Logs on standard error: a JSON object to a line, or plain text for a person at a terminal.

Code logs through `logging`. Each line gets the fields that structlog's `bound_contextvars` has set.
"""

import datetime as dt
import logging
import os
import re
import sys

from structlog.contextvars import merge_contextvars
from structlog.processors import JSONRenderer, format_exc_info
from structlog.stdlib import ProcessorFormatter
from structlog.typing import EventDict, Processor

from turnout.errors import InputError, Problem

_LEVELS = ("debug", "info", "warning", "error")
# Below a warning, these only repeat what Turnout logs itself, or print what it must not.
_TALKATIVE = ("alembic", "celery", "kombu", "numba", "python_multipart", "sqlalchemy", "uvicorn")
_SECRETS = re.compile(
    r"(?P<url>://[^\s:/@]*:)\S+(?=@)|(?P<word>\bBearer |password=)[^\s&'\"]+", re.IGNORECASE
)
_ALWAYS = "time", "level", "logger", "pid", "message"


def configure() -> None:
    watched = sys.stderr.isatty()
    form = _choice("TURNOUT_LOG_FORMAT", ("json", "text"), "text" if watched else "json")
    level = _choice("TURNOUT_LOG_LEVEL", _LEVELS, "warning" if watched else "info")
    handler = logging.StreamHandler()
    render = JSONRenderer(default=str) if form == "json" else _as_text
    steps: list[Processor] = [format_exc_info, _named, merge_contextvars, _masked, render]
    handler.setFormatter(ProcessorFormatter(processors=steps))
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))


def _named(_logger: object, level: str, event: EventDict) -> EventDict:
    """The fields that the manual promises, in its order."""
    record: logging.LogRecord = event["_record"]
    time = dt.datetime.fromtimestamp(record.created, dt.UTC).isoformat(timespec="milliseconds")
    values = time, level, record.name, record.process, event["event"]
    traceback = {"traceback": event["exception"]} if "exception" in event else {}
    return dict(zip(_ALWAYS, values, strict=True)) | traceback


def _masked(_logger: object, _level: str, event: EventDict) -> EventDict:
    return {
        name: _SECRETS.sub(r"\g<url>\g<word>***", value) if isinstance(value, str) else value
        for name, value in event.items()
    }


def _as_text(_logger: object, _level: str, event: EventDict) -> str:
    traceback = event.pop("traceback", None)
    words = [str(event[name]) for name in ("time", "level", "message")]
    words += [f"{name}={value}" for name, value in event.items() if name not in _ALWAYS]
    # A user's text must not start a line of its own, nor steer the terminal.
    line = "".join(c if c.isprintable() else repr(c)[1:-1] for c in " ".join(words))
    return f"{line}\n{traceback}" if traceback else line


def _choice(variable: str, choices: tuple[str, ...], default: str) -> str:
    value = os.environ.get(variable, "").lower() or default
    if value not in choices:
        raise InputError(Problem(f"Choose one of {', '.join(choices)}.", field=variable))
    return value
