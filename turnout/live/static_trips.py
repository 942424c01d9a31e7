"""A plan's trips as a static feed lists them, under the ids that its trip updates use.

Several trains can share a trip id: the runs of a repeated trip, or a trip of today and of the day
before. A static feed has one set of stop times for an id. So they share it while they run much
as published, and leave their small delays to the trip updates. Any other has its train's id.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from turnout.live.ids import trip_id, trip_start
from turnout.live.trips import Trip, passenger_trips
from turnout.model.case import Case
from turnout.model.plan import Plan
from turnout.model.service_day import since_day_before
from turnout.model.timetable import Train

_SLIGHT_DELAY = 10 * 60
_LONE_HEADWAY = 3600
"""GTFS demands a headway even of a period with one run."""

_Run = tuple[Trip, Train]


@dataclass(frozen=True)
class StaticTrip:
    id: str
    trip: Trip
    """It gives the stops and their times."""
    days: tuple[int, ...] = (0,)
    """The service days that it runs on: 0, and -1 for the day before."""
    shift: int = 0
    """From the timetable's seconds to those of its own service day."""
    periods: tuple[tuple[range, bool], ...] = ()
    """For a repeated trip: when its runs start, and whether those times are exact."""


def static_trips(case: Case, plan: Plan, day: dt.date) -> list[StaticTrip]:
    """By departure."""
    found: list[StaticTrip] = []
    sharing: dict[str, list[_Run]] = defaultdict(list)
    for trip in passenger_trips(case, plan):
        if trip.train:
            sharing[trip_id(trip.train)].append((trip, trip.train))
        else:
            found.append(StaticTrip(trip.id, trip))
    # A fleet cut's new times are a timetable, however little they differ.
    retimed = {step.train for each in plan.actions if each.kind == "retime" for step in each.steps}
    published = {trip.id: trip for trip in passenger_trips(case, Plan())}
    day_length = since_day_before(day, case.settings.timezone)
    for name, runs in sharing.items():
        usual = [
            (published[trip.id], train)
            for trip, train in runs
            if train.id not in retimed and _is_much_as_published(trip, train)
        ]
        shared, trains = _under_one_id(name, runs, usual, day_length)
        found += [shared] if shared else []
        found += [StaticTrip(trip.id, trip) for trip, train in runs if train.id not in trains]
    return sorted(found, key=lambda each: (each.trip.stops[0].visit.departure, each.id))


def _is_much_as_published(trip: Trip, train: Train) -> bool:
    visits = trip.movement.visits
    return len(visits) == len(train.calls) and all(
        (visit.station, visit.stops) == (call.station, call.stops)
        and 0 <= visit.departure - call.departure < _SLIGHT_DELAY
        for visit, call in zip(visits, train.calls, strict=True)
    )


def _under_one_id(
    name: str, runs: Sequence[_Run], usual: Sequence[_Run], day_length: int
) -> tuple[StaticTrip | None, set[str]]:
    """The trip that has the id, and the trains that it stands for."""
    trip, train = max(runs, key=lambda run: run[1].day)
    is_repeated = train.exact_times is not None or len({t.day for _, t in runs}) < len(runs)
    if is_repeated:
        trains = [t for _, t in usual if not t.day]
        pattern = next((trip for trip, t in usual if not t.day), None)
        shared = StaticTrip(name, pattern, periods=tuple(_periods(trains))) if pattern else None
        return shared, {t.id for t in trains}
    if len(usual) > 1:
        pattern, _ = max(usual, key=lambda run: run[1].day)
        return StaticTrip(name, pattern, (-1, 0)), {t.id for _, t in usual}
    return StaticTrip(name, trip, (train.day,), -train.day * day_length), {train.id}


def _periods(trains: Sequence[Train]) -> Iterator[tuple[range, bool]]:
    periods: list[tuple[list[int], bool]] = []
    for start, is_exact in sorted(
        {trip_start(t): t.exact_times is not False for t in trains}.items()
    ):
        starts = periods[-1][0] if periods and periods[-1][1] == is_exact else []
        if len(starts) == 1 or (starts and start - starts[-1] == starts[1] - starts[0]):
            starts.append(start)
        else:
            periods.append(([start], is_exact))
    for starts, is_exact in periods:
        headway = starts[1] - starts[0] if starts[1:] else _LONE_HEADWAY
        yield range(starts[0], starts[-1] + 1, headway), is_exact
