"""The trains of the day before that are still out after midnight."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from turnout.formats.gtfs.frequencies import moved, repeated
from turnout.formats.gtfs.trips import Trip
from turnout.formats.night import DAY, SHORTEST_PAUSE, morning
from turnout.formats.notes import Notes, about
from turnout.model.timetable import Train


def of_the_day(
    trains: list[Train],
    trips: Mapping[str, Trip],
    departures: Mapping[str, list[int]],
    notes: Notes,
) -> list[Train]:
    """The day's own trains and, if the railway runs all night, the rest of yesterday's.

    Where it pauses, the two days never meet, and the night belongs to the day that it ends.
    """
    own = [train for train in trains if trips[train.id].runs_today]
    before = [train for train in trains if trips[train.id].ran_yesterday]
    late = [
        replace(train, calls=calls)
        for train in repeated(_maybe_late(before, departures), departures, Notes())
        if len(calls := tuple(call for call in train.calls if call.departure >= DAY)) > 1
    ]
    spans = [(train.departure - DAY, train.arrival - DAY) for train in late]
    last = max((end for _, end in spans), default=0)
    starts = [span for train in own for span in _spans(train, departures)]
    again = morning([*spans, *starts])
    if max(again or 0, min(starts)[0] - SHORTEST_PAUSE) >= last:
        return own
    carried = [replace(moved(train, _free_id(train.id, trips), -DAY), day=-1) for train in late]
    sentence = "Added {} of the day before, from midnight on, as trains run all night"
    notes.read += about([train.id for train in carried], "train", sentence)
    return own + carried


def _maybe_late(trains: list[Train], departures: Mapping[str, list[int]]) -> list[Train]:
    return [train for train in trains if any(end > DAY for _, end in _spans(train, departures))]


def _spans(train: Train, departures: Mapping[str, list[int]]) -> Iterator[tuple[int, int]]:
    for start in departures.get(train.id, [train.departure]):
        yield start, start + train.arrival - train.departure


def _free_id(train: str, trips: Mapping[str, Trip]) -> str:
    name = f"{train}-yesterday"
    while name in trips:
        name += "a"
    return name
