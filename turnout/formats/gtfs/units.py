"""Guesses which unit works which train."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from turnout.formats.gtfs.days import Days
from turnout.formats.gtfs.trips import Trip
from turnout.formats.notes import Notes, about
from turnout.model.timetable import Train
from turnout.words import count

_LONGEST_STOP = 30 * 60


class Working(NamedTuple):
    """One unit works both trips, on the days when both run."""

    first: Train
    then: Train
    source: str


def workings(
    trains: list[Train],
    trips: Mapping[str, Trip],
    linked: Iterable[tuple[str, str]],
    station_of: Mapping[str, str],
    days: Days,
) -> list[Working]:
    """On all days, the surest first. The trains' calls still name stops."""
    by_id = {train.id: train for train in trains}
    blocks: dict[str, list[Train]] = defaultdict(list)
    numbers: dict[str, list[Train]] = defaultdict(list)
    for train in sorted(trains, key=lambda train: (train.departure, train.arrival)):
        trip = trips[train.id]
        blocks[trip.block].append(train)
        numbers[trip.number and f"{trip.route.agency} {trip.number}"].append(train)

    def in_turn(groups: Mapping[str, list[Train]]) -> Iterator[tuple[Train, Train]]:
        for group in (group for name, group in groups.items() if name):
            for place, train in enumerate(group, 1):
                open_days = days.of(trips[train.id].service)
                for then in group[place:]:
                    if shared := open_days & days.of(trips[then.id].service):
                        yield train, then
                        if not (open_days := open_days & ~shared):
                            break

    return [
        *(
            Working(by_id[a], by_id[b], "transfers.txt")
            for a, b in linked
            if {a, b} <= by_id.keys()
        ),
        *(Working(*pair, "block_id") for pair in in_turn(blocks)),
        *(
            Working(*pair, "trip_short_name")
            for pair in in_turn(numbers)
            if _runs_on(*pair, station_of)
        ),
    ]


def _runs_on(train: Train, then: Train, station_of: Mapping[str, str]) -> bool:
    """Whether the second goes on from where the first ends, after no more than a long stop."""
    calls = *train.calls[-2:], *then.calls[:2]
    before, end, start, after = (station_of[call.station] for call in calls)
    return end == start and before != after and 0 <= then.departure - train.arrival <= _LONGEST_STOP


def stays(workings: Iterable[Working], station_of: Mapping[str, str]) -> Iterator[tuple[str, int]]:
    """Where a train goes on as another trip, and how long it stands there."""
    for first, then, _ in workings:
        if _runs_on(first, then, station_of):
            yield station_of[then.calls[0].station], then.departure - first.arrival


def with_next(trains: list[Train], workings: Iterable[Working], notes: Notes) -> list[Train]:
    """Without a link, any unit at a station may work the next train."""
    by_id = {train.id: train for train in trains}
    following: dict[str, str] = {}
    sources: dict[str, int] = defaultdict(int)
    formed: set[str] = set()
    broken: dict[str, list[str]] = defaultdict(list)
    for first, second, source in workings:
        train, then = by_id.get(first.id), by_id.get(second.id)
        if not train or not then or train is then or train.id in following or then.id in formed:
            continue
        if then.calls[0].station == train.calls[-1].station and then.departure >= train.arrival:
            following[train.id] = then.id
            formed.add(then.id)
            sources[source] += 1
        else:
            broken["block" if source == "block_id" else f"link in {source}"].append(train.id)
    for source, linked in sources.items():
        notes.guessed.append(f"Took the next train of {count(linked, 'train')} from {source}.")
    if not following:
        notes.guessed.append("No block_id links two trains, so units are pooled at each station.")
    for link, ids in broken.items():
        sentence = f"Left {{}} unlinked whose {link} goes on elsewhere or earlier"
        notes.dropped += about([by_id[id].name for id in dict.fromkeys(ids)], "train", sentence)
    return [
        replace(train, next=following[train.id], guessed=train.guessed | {"next"})
        if train.id in following
        else train
        for train in trains
    ]
