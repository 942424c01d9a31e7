"""A train that a reader has made, in one line."""

from turnout.model.clock import format_minute


def timetable(train):
    """A train as `tests.builders.calls` takes it: "A 07:00, (B) 07:09, C 07:20-07:21"."""
    return ", ".join(map(_call, train.calls))


def _call(call):
    times = dict.fromkeys(map(format_minute, (call.arrival, call.departure)))
    station = call.station if call.stops else f"({call.station})"
    return f"{station} {'-'.join(times)}"
