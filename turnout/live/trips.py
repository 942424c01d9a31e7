"""A plan as passengers meet it: trips and their stops, under the ids that GTFS knows."""

from dataclasses import dataclass

from turnout.live.ids import BUS_ROUTE, Platforms, listed_stops, route_id
from turnout.model.case import Case
from turnout.model.movement import Movement, Visit, movements
from turnout.model.plan import Plan
from turnout.model.timetable import Train


@dataclass(frozen=True)
class Stop:
    id: str
    sequence: int | None
    """None where the published trip does not list it."""
    visit: Visit


@dataclass(frozen=True)
class Trip:
    id: str
    route: str
    movement: Movement
    stops: tuple[Stop, ...]
    train: Train | None
    """The published train that it stands for. The second part of a cut train stands for none:
    under one id, the two would seem to be a through train."""

    @property
    def added_stops(self) -> list[Visit]:
        """Those that its published train does not make."""
        due = {p for p, call in enumerate(self.train.calls) if call.stops} if self.train else ()
        return [s.visit for s in self.stops if s.visit.stops and s.visit.position not in due]

    @property
    def numbered(self) -> list[tuple[int, Stop]]:
        """Its stops under the published stop_sequence, unless one of them has none."""
        published = {stop.sequence: stop for stop in self.stops if stop.sequence is not None}
        is_whole = len(published) == len(self.stops)
        return list(published.items() if is_whole else enumerate(self.stops, 1))


def passenger_trips(case: Case, plan: Plan) -> list[Trip]:
    """The whole day, by departure."""
    platforms = Platforms(case)
    names = {name for train in case.trains for name in (train.id, train.trip_id)}
    begun = set()
    trips = []
    for movement in sorted(movements(case, plan), key=lambda m: m.visits[0].departure):
        stops = _stops(movement, platforms)
        if movement.kind == "empty" or len(stops) < 2:
            continue
        train = movement.train
        route = route_id(train) if train else _added_route(movement, platforms)
        if train and train.id not in begun:
            begun.add(train.id)
            trips.append(Trip(train.id, route, movement, stops, train))
            continue
        name = movement.id
        while name in names:
            name += "a"
        names.add(name)
        trips.append(Trip(name, route, movement, stops, None))
    return trips


def not_running(case: Case, trips: list[Trip]) -> list[Train]:
    running = {trip.train.id for trip in trips if trip.train}
    return [t for t in case.trains if t.id not in running and len(listed_stops(t)) > 1]


def _added_route(movement: Movement, platforms: Platforms) -> str:
    a, b = (visit.station for visit in movement.visits[:2])
    return BUS_ROUTE if movement.kind == "bus" else platforms.route(movement.line, a, b)


def _stops(movement: Movement, platforms: Platforms) -> tuple[Stop, ...]:
    train, visits = movement.train, movement.visits
    listed = listed_stops(train) if train else {}
    stops = []
    for visit, after in zip(visits, (*visits[1:], None), strict=True):
        if train and visit.position is not None and visit.position in listed:
            # A feed may list a timing point, which a train passes as published.
            if visit.stops or not train.calls[visit.position].stops:
                sequence, stop = listed[visit.position]
                stops.append(Stop(stop, sequence, visit))
        elif visit.stops:
            stop = platforms.stop(visit.station, after.station if after else None)
            stops.append(Stop(stop, None, visit))
    return tuple(stops)
