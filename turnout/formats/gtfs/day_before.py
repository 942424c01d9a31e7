"""The trains of earlier days that are still out after midnight."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import replace

from turnout.formats.gtfs.calendar import Calendar
from turnout.formats.gtfs.frequencies import Departures, moved, repeated
from turnout.formats.gtfs.trips import Trip
from turnout.formats.night import DAY, SHORTEST_PAUSE, morning
from turnout.formats.notes import Notes, about
from turnout.model.service_day import since_day_before
from turnout.model.timetable import Train


def of_the_day(
    trains: list[Train],
    trips: Mapping[str, Trip],
    departures: Departures,
    calendar: Calendar,
    date: datetime.date,
    timezone: str,
    notes: Notes,
) -> list[Train]:
    """The day's own trains and, if the railway runs all night, the rest of earlier days'.

    Where it pauses, the two days never meet, and the night belongs to the day that it ends.
    """
    own = [train for train in trains if trips[train.id].runs_today]
    latest = max(end for train in trains for _, end in _spans(train, departures))
    spans: list[tuple[int, int]] = []
    carried: list[Train] = []
    since = 0
    for ago in range(1, min(latest // DAY + 2, date.toordinal())):
        # A day is not 24 hours long when the clocks change.
        since += since_day_before(date - datetime.timedelta(ago - 1), timezone)
        services = calendar.services(date - datetime.timedelta(ago))
        before = [train for train in trains if trips[train.id].service in services]
        usual = ago * DAY
        spans += (
            (t.departure - usual, t.arrival - usual) for t in _from(usual, before, departures)
        )
        carried += (
            replace(moved(train, _free_id(train.id, ago, trips), -since), day=-ago)
            for train in _from(since, before, departures)
        )
    last = max((end for _, end in spans), default=0)
    starts = [span for train in own for span in _spans(train, departures)]
    again = morning([*spans, *starts])
    if max(again or 0, min(starts)[0] - SHORTEST_PAUSE) >= last:
        return own
    when = "the day before" if all(train.day == -1 for train in carried) else "earlier days"
    sentence = f"Added {{}} of {when}, from midnight on, as trains run all night"
    notes.read += about([train.id for train in carried], "train", sentence)
    return own + carried


def _from(time: int, trains: list[Train], departures: Departures) -> list[Train]:
    """What is left of them by then."""
    maybe_out = [t for t in trains if any(end > time for _, end in _spans(t, departures))]
    return [
        replace(train, calls=calls, start_time=train.departure)
        for train in repeated(maybe_out, departures, Notes())
        if len(calls := tuple(call for call in train.calls if call.departure >= time)) > 1
    ]


def _spans(train: Train, departures: Departures) -> Iterator[tuple[int, int]]:
    for start in departures.get(train.id, [train.departure]):
        yield start, start + train.arrival - train.departure


def _free_id(train: str, ago: int, trips: Mapping[str, Trip]) -> str:
    name = f"{train}-yesterday" if ago == 1 else f"{train}-{ago}-days-ago"
    while name in trips:
        name += "a"
    return name
