"""Guesses where trains can turn, and how many a station holds."""

from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from operator import or_

import numpy as np

from turnout.formats.gtfs.traffic import Spans, Traffic
from turnout.formats.notes import Notes
from turnout.model.network import Station
from turnout.words import count

_LEAST_PLATFORMS = 2
_LEAST_SHARE_OF_DAYS = 0.1
"""A station where trains end only during works is no terminus."""


def with_platforms(stations: list[Station], traffic: Traffic, notes: Notes) -> list[Station]:
    termini = {station.code for station in stations if _is_terminus(station.code, traffic)}
    notes.guessed.append(
        "Guessed that trains can turn at every station, and platforms: no limit at the "
        f"{count(len(termini), 'station')} where trains start or end, elsewhere two or as "
        "many as the timetable fills."
    )
    return [
        replace(
            station,
            platforms=None if station.code in termini else _platforms(station.code, traffic),
            guessed=station.guessed | {"turn", "platforms"},
        )
        for station in stations
    ]


def _is_terminus(station: str, traffic: Traffic) -> bool:
    def dates(visits: Iterable[Spans]) -> int:
        return traffic.days.count(reduce(or_, (d for own in visits for d in own.values()), 0))

    visits = traffic.visits[station]
    ending = [spans for sides, spans in visits.items() if "" in sides]
    return bool(ending) and dates(ending) >= _LEAST_SHARE_OF_DAYS * dates(visits.values())


def _platforms(station: str, traffic: Traffic) -> int:
    # A train that passes still takes a track for a moment.
    changes = sorted(
        change
        for spans in traffic.visits[station].values()
        for (arrives, leaves), days in spans.items()
        for change in ((arrives, 1, days), (max(leaves, arrives + 1), -1, days))
    )
    _, steps, days = zip(*changes, strict=True)
    present = (traffic.days.table(days) * np.array(steps, np.float32)[:, None]).cumsum(axis=0)
    return max(_LEAST_PLATFORMS, int(present.max()))
