"""Logs on standard error: a JSON object to a line, or plain text for a person at a terminal."""

import datetime as dt
import json
import logging
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from turnout.errors import InputError, Problem

_LEVELS = ("debug", "info", "warning", "error")
# Below a warning, these only repeat what Turnout logs itself, or print what it must not.
_TALKATIVE = ("alembic", "celery", "kombu", "numba", "python_multipart", "sqlalchemy", "uvicorn")
_SECRETS = re.compile(
    r"(?P<url>://[^\s:/@]*:)\S+(?=@)|(?P<word>\bBearer |password=)[^\s&'\"]+", re.IGNORECASE
)

_fields: ContextVar[Mapping[str, object]] = ContextVar("fields", default=MappingProxyType({}))


def configure() -> None:
    watched = sys.stderr.isatty()
    form = _choice("TURNOUT_LOG_FORMAT", ("json", "text"), "text" if watched else "json")
    level = _choice("TURNOUT_LOG_LEVEL", _LEVELS, "warning" if watched else "info")
    handler = logging.StreamHandler()
    handler.setFormatter(JsonLines() if form == "json" else TextLines())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _TALKATIVE:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))


@contextmanager
def context(**fields: object) -> Iterator[None]:
    """Adds `fields` to each line logged inside. A new thread needs its own call."""
    token = _fields.set({**_fields.get(), **fields})
    try:
        yield
    finally:
        _fields.reset(token)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(self.entry(record), default=str)

    def entry(self, record: logging.LogRecord) -> dict[str, object]:
        moment = dt.datetime.fromtimestamp(record.created, dt.UTC)
        entry = {
            "time": moment.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
            **_fields.get(),
        }
        if record.exc_info:
            entry["traceback"] = self.formatException(record.exc_info)
        return {name: _masked(value) for name, value in entry.items()}


class TextLines(JsonLines):
    def format(self, record: logging.LogRecord) -> str:
        entry = self.entry(record)
        words = [str(entry[name]) for name in ("time", "level", "message")]
        words += [f"{name}={entry[name]}" for name in _fields.get()]
        # A user's text must not start a line of its own, nor steer the terminal.
        line = "".join(c if c.isprintable() else repr(c)[1:-1] for c in " ".join(words))
        return f"{line}\n{entry['traceback']}" if "traceback" in entry else line


def _masked(value: object) -> object:
    return _SECRETS.sub(r"\g<url>\g<word>***", value) if isinstance(value, str) else value


def _choice(variable: str, choices: tuple[str, ...], default: str) -> str:
    value = os.environ.get(variable, "").lower() or default
    if value not in choices:
        raise InputError(Problem(f"Choose one of {', '.join(choices)}.", field=variable))
    return value
