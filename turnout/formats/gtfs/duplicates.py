"""Trains that a feed publishes twice, and numbers that name no one train."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from turnout.formats.gtfs.trips import Trip
from turnout.formats.notes import Notes, about
from turnout.model.timetable import Train

_MOST_TRIPS_OF_A_NUMBER = 6


def without_copies(trains: list[Train], trips: Mapping[str, Trip], notes: Notes) -> list[Train]:
    """Two numbers, or two blocks, at the same times are two portions of a train. Both stay."""
    alike: dict[tuple[tuple[str, int, int], ...], list[Train]] = defaultdict(list)
    for train in trains:
        alike[tuple((c.station, c.arrival, c.departure) for c in train.calls)].append(train)
    copies: dict[str, str] = {}
    for group in alike.values():
        kept: dict[str, Trip] = {}
        own = {train.id: trips[train.trip_id or train.id] for train in group}
        for name, trip in sorted(own.items(), key=lambda e: (not e[1].block, not e[1].number)):
            if same := next((k for k, other in kept.items() if _is_copy(trip, other)), None):
                copies[name] = f"{name} (as {same})"
            else:
                kept[name] = trip
    notes.dropped += about(
        copies.values(), "train", "Left out {} with the same stations and times as another"
    )
    return [train for train in trains if train.id not in copies]


def _is_copy(trip: Trip, other: Trip) -> bool:
    marks = (trip.number, other.number), (trip.block, other.block)
    return not any(own and theirs and own != theirs for own, theirs in marks)


def without_common_numbers(trains: list[Train], notes: Notes) -> list[Train]:
    """Some feeds put a line's name, or a kind of train, where the number belongs."""
    uses = Counter(train.number for train in trains if not train.day)
    common = sorted(number for number, n in uses.items() if number and n > _MOST_TRIPS_OF_A_NUMBER)
    notes.dropped += about(
        common, "trip_short_name", "Took {} that many trains share for no train's number"
    )
    return [replace(train, number=None) if train.number in common else train for train in trains]
