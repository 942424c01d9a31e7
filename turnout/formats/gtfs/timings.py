"""The feed's trains on all days, with those that differ only in their dates taken once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from turnout.formats.gtfs.days import Days, DaySet
from turnout.formats.gtfs.frequencies import Departures
from turnout.formats.gtfs.trips import Trip
from turnout.model.timetable import Train


@dataclass(frozen=True, slots=True)
class Timing:
    train: Train
    shape: str
    days: DaySet
    shifts: tuple[int, ...]
    """How much later than `train` each of a day's runs is."""

    def runs(self, days: Days) -> int:
        """In the whole calendar."""
        return len(self.shifts) * max(days.count(self.days), 1)


def distinct_timings(
    trains: Iterable[Train], trips: Mapping[str, Trip], departures: Departures, days: Days
) -> list[Timing]:
    """Trips with the same stop times must share one tuple of calls."""
    found: dict[object, Timing] = {}
    for train in trains:
        trip = trips[train.id]
        shifts = tuple(t - train.departure for t in departures.get(train.id, [train.departure]))
        key, own = (id(train.calls), train.line, trip.shape, shifts), days.of(trip.service)
        if known := found.get(key):
            found[key] = replace(known, days=known.days | own)
        else:
            found[key] = Timing(train, trip.shape, own, shifts)
    return list(found.values())
