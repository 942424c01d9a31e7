"""The trains of the day before that are still out after midnight."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from turnout.formats.gtfs.frequencies import Departures, moved, repeated
from turnout.formats.gtfs.trips import Trip
from turnout.formats.night import DAY, SHORTEST_PAUSE, morning
from turnout.formats.notes import Notes, about
from turnout.model.timetable import Train


def of_the_day(
    trains: list[Train],
    trips: Mapping[str, Trip],
    departures: Departures,
    day_length: int,
    notes: Notes,
) -> list[Train]:
    """The day's own trains and, if the railway runs all night, the rest of yesterday's.

    Where it pauses, the two days never meet, and the night belongs to the day that it ends.
    `day_length` is yesterday's, which is not 24 hours when the clocks change.
    """
    own = [train for train in trains if trips[train.id].runs_today]
    before = [train for train in trains if trips[train.id].ran_yesterday]
    spans = [(t.departure - DAY, t.arrival - DAY) for t in _from(DAY, before, departures)]
    last = max((end for _, end in spans), default=0)
    starts = [span for train in own for span in _spans(train, departures)]
    again = morning([*spans, *starts])
    if max(again or 0, min(starts)[0] - SHORTEST_PAUSE) >= last:
        return own
    carried = [
        replace(moved(train, _free_id(train.id, trips), -day_length), day=-1)
        for train in _from(day_length, before, departures)
    ]
    sentence = "Added {} of the day before, from midnight on, as trains run all night"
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


def _free_id(train: str, trips: Mapping[str, Trip]) -> str:
    name = f"{train}-yesterday"
    while name in trips:
        name += "a"
    return name
