"""The whole day under a plan, as a static GTFS feed and as a table."""

import csv
import datetime as dt
import io
from collections.abc import Iterable, Iterator, Sequence

from turnout.errors import InputError
from turnout.formats.bundles import pack
from turnout.formats.formulas import guarded_id, guarded_name
from turnout.formats.problems import listed
from turnout.formats.tables import table_bytes
from turnout.live.ids import BUS_ROUTE, route_id
from turnout.live.static_trips import StaticTrip, static_trips
from turnout.model.case import Case
from turnout.model.clock import format_time
from turnout.model.movement import Movement, Visit, movements
from turnout.model.plan import Plan
from turnout.words import is_short, train_number

Rows = Iterable[Sequence[object]]

_NO_URL = "https://example.com/"
"""GTFS demands the operator's web address, which a case does not keep."""

_AGENCY = "turnout"
_SERVICES = {(0,): "day", (-1,): "day-before", (-1, 0): "both-days"}
_NOT_AVAILABLE = 1
_RAIL, _BUS = 2, 3
_HEADS = (
    *("service", "train", "line", "kind", "status", "station", "name"),
    *("arrival", "departure", "published_arrival", "published_departure", "number"),
)


def as_gtfs(case: Case, plan: Plan, day: dt.date, agency_url: str | None = None) -> bytes:
    """A zip."""
    agency_url = agency_url or case.settings.agency_url or _NO_URL
    listed_trips = static_trips(case, plan, day)
    trips = [each.trip for each in listed_trips]
    stations = {
        stop.id: case.network.station[stop.visit.station] for t in trips for stop in t.stops
    }
    if lost := sorted({s.name for s in stations.values() if s.lat is None or s.lon is None}):
        raise InputError(f"GTFS needs lat and lon, which are missing for {listed(lost, most=5)}.")
    routes = {
        route_id(t): (t.line, "", kind) if is_short(t.line) else ("", t.line, kind)
        for t in case.trains
        for kind in [_RAIL if t.route_type is None else t.route_type]
    } | {BUS_ROUTE: ("", "Replacement Buses", _BUS)}
    used = {trip.route for trip in trips}
    tables: dict[str, tuple[str, Rows]] = {
        "agency": (
            "agency_id agency_name agency_url agency_timezone",
            [(_AGENCY, case.settings.name, agency_url, case.settings.timezone)],
        ),
        "calendar_dates": ("service_id date exception_type", _dates(listed_trips, day)),
        "stops": (
            "stop_id stop_name stop_lat stop_lon",
            [(stop, s.name, s.lat, s.lon) for stop, s in sorted(stations.items())],
        ),
        "routes": (
            "route_id agency_id route_short_name route_long_name route_type",
            [(route, _AGENCY, *rest) for route, rest in routes.items() if route in used],
        ),
        "trips": (
            "route_id service_id trip_id trip_headsign direction_id trip_short_name",
            [_trip(each, stations[each.trip.stops[-1].id].name) for each in listed_trips],
        ),
        "stop_times": (
            "trip_id arrival_time departure_time stop_id stop_sequence pickup_type drop_off_type",
            (row for each in listed_trips for row in _stop_times(each)),
        ),
    }
    if periods := [row for each in listed_trips for row in _frequencies(each)]:
        tables["frequencies"] = "trip_id start_time end_time headway_secs exact_times", periods
    return pack({f"{name}.txt": _plain_csv(*table) for name, table in tables.items()})


def _dates(trips: Iterable[StaticTrip], day: dt.date) -> Iterator[Sequence[object]]:
    for days in sorted({trip.days for trip in trips}):
        for offset in days:
            yield _SERVICES[days], f"{day + dt.timedelta(days=offset):%Y%m%d}", 1


def _trip(each: StaticTrip, headsign: str) -> Sequence[object]:
    train = each.trip.movement.train
    own = (train.direction_id, train.number) if train else (None, None)
    return each.trip.route, _SERVICES[each.days], each.id, headsign, *own


def _stop_times(each: StaticTrip) -> Iterator[Sequence[object]]:
    train, stops = each.trip.movement.train, each.trip.stops
    for sequence, stop in each.trip.numbered:
        visit = stop.visit
        on = off = 0 if visit.stops else _NOT_AVAILABLE
        if train and visit.position is not None and (call := train.calls[visit.position]).stops:
            on = (call.pickup_request or 0) if call.pickup else _NOT_AVAILABLE
            off = (call.drop_off_request or 0) if call.drop_off else _NOT_AVAILABLE
            # A train that is cut short lets everybody off where it ends, and on where it starts.
            on = 0 if stop is stops[0] and visit.position > 0 else on
            off = 0 if stop is stops[-1] and call is not train.calls[-1] else off
        times = (max(0, time + each.shift) for time in (visit.arrival, visit.departure))
        yield each.id, *map(format_time, times), stop.id, sequence, on, off


def _frequencies(each: StaticTrip) -> Iterator[Sequence[object]]:
    for period, is_exact in each.periods:
        yield (
            each.id,
            format_time(period.start),
            format_time(period.stop),
            period.step,
            int(is_exact),
        )


def _plain_csv(heads: str, rows: Rows) -> bytes:
    """Programs read these, and show the names to passengers. Still no cell may run."""
    guards = [guarded_id if head.endswith("_id") else guarded_name for head in heads.split()]
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow(heads.split())
    for row in rows:
        cells = zip(guards, row, strict=True)
        writer.writerow(guard(cell) if isinstance(cell, str) else cell for guard, cell in cells)
    return text.getvalue().encode()


def as_csv(case: Case, plan: Plan) -> bytes:
    """A row for each stop that is made, and for each published one that is not."""
    return table_bytes(_HEADS, _rows(case, plan))


def _rows(case: Case, plan: Plan) -> Iterator[Sequence[object]]:
    made = set()
    for movement in sorted(movements(case, plan), key=lambda m: m.visits[0].departure):
        train = movement.train
        for visit in movement.visits:
            if visit.stops:
                made.add((train and train.id, visit.position))
                status, due = _against_published(movement, visit)
                times = [*map(format_time, (visit.arrival, visit.departure, *due)), "", ""][:4]
                name = case.network.station[visit.station].name
                what = movement.id, train and train.id, movement.line, movement.kind
                yield *what, status, visit.station, name, *times, train and train_number(train)
    for train in case.trains:
        own = train_number(train)
        for position, call in enumerate(train.calls):
            if call.stops and (train.id, position) not in made:
                place = call.station, case.network.station[call.station].name
                times = ["", "", format_time(call.arrival), format_time(call.departure)]
                yield "", train.id, train.line, "train", "cancelled", *place, *times, own


def _against_published(movement: Movement, visit: Visit) -> tuple[str, tuple[int, ...]]:
    train = movement.train
    if train is None or visit.position is None or not train.calls[visit.position].stops:
        return "added", ()
    call = train.calls[visit.position]
    same_in = visit is movement.visits[0] or visit.arrival == call.arrival
    same_out = visit is movement.visits[-1] or visit.departure == call.departure
    return "as published" if same_in and same_out else "retimed", (call.arrival, call.departure)
