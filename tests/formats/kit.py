"""What the tests of every reader share."""

import pytest

from turnout.errors import InputError
from turnout.model.clock import format_minute


def refusal(read, *arguments, **options):
    """The message with which a reader refuses its input."""
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def timetable(train):
    """A train as `tests.builders.calls` takes it: "A 07:00, (B) 07:09, C 07:20-07:21"."""
    return ", ".join(map(_call, train.calls))


def _call(call):
    times = dict.fromkeys(map(format_minute, (call.arrival, call.departure)))
    station = call.station if call.stops else f"({call.station})"
    return f"{station} {'-'.join(times)}"
