"""Guesses where trains can turn, and how many a station holds."""

from collections import defaultdict
from dataclasses import replace
from itertools import accumulate

from turnout.formats.notes import Notes
from turnout.model.network import Station
from turnout.model.timetable import Train
from turnout.words import count

_LEAST_PLATFORMS = 2


def with_platforms(stations: list[Station], trains: list[Train], notes: Notes) -> list[Station]:
    termini = {train.calls[end].station for train in trains for end in (0, -1)}
    changes: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for train in trains:
        for call in train.calls:
            # A train that passes still takes a track for a moment.
            changes[call.station] += (call.arrival, 1), (max(call.departure, call.arrival + 1), -1)
    notes.guessed.append(
        "Guessed that trains can turn at every station, and platforms: no limit at the "
        f"{count(len(termini), 'station')} where trains start or end, elsewhere two or as "
        "many as the timetable fills."
    )
    return [
        replace(
            station,
            platforms=None if station.code in termini else _platforms(changes[station.code]),
            guessed=station.guessed | {"turn", "platforms"},
        )
        for station in stations
    ]


def _platforms(changes: list[tuple[int, int]]) -> int:
    return max([_LEAST_PLATFORMS, *accumulate(change for _, change in sorted(changes))])
