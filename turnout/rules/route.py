"""`route`: services follow the sections, and a train's services follow the train.

- A section joins each call to the next.
- A train's service makes at least one of its published calls. It may make a detour: any runs that
  the train was not published to make.
- It may start or end at another terminal, a station off its route, which takes the place of all its
  way before or beyond. `turning`, `units`, `platforms` and `unit_types` hold there. Such a start
  needs `lead_minutes`.
- A train may run as several services, but no two of them cover the same part of its route.
- A `fixed` train may be late. It cannot be cancelled, cut, diverted or given other stops.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.movement import Movement, as_published
from turnout.model.plan import Plan, Service
from turnout.model.timetable import Train
from turnout.rules.breach import Breach
from turnout.rules.day import Day


def unreadable(case: Case, plan: Plan) -> list[Breach]:
    """What cannot be placed on this railway at all."""
    breaches = [
        Breach(f"the plan cancels {train}, which is not in the timetable", [train])
        for train in plan.cancelled
        if train not in case.train
    ]
    for service in plan.services:
        if fault := _fault(case, service):
            breaches.append(Breach(f"service {service.id} {fault}", [service.id]))
    return breaches


def _fault(case: Case, service: Service) -> str | None:
    if service.train is not None and service.train not in case.train:
        return f"names the train {service.train}, which is not in the timetable"
    if len(service.calls) < 2:
        return "has fewer than two calls"
    for call in service.calls:
        if call.station not in case.network.station:
            return f"calls at {call.station}, which is not a station"
        if call.arrival is None and call.departure is None:
            return f"has no time at {case.network.station[call.station].name}"
    return None


def check(day: Day) -> Iterator[Breach]:
    names = Counter(movement.id for movement in day.planned)
    names.update([name for name in names if name in day.case.train and name not in day.services_of])
    for name, times in names.items():
        if times > 1:
            yield Breach(f"{times} services are called {name}", [name])
    for movement in day.planned:
        yield from _follows_sections(day, movement)
        yield from _keeps_to_its_train(day, movement)
    cancelled = set(day.plan.cancelled)
    for train_id, services in day.services_of.items():
        train = day.case.train[train_id]
        if services and train_id in cancelled:
            yield Breach(f"{day.words.train(train)} is cancelled, and runs as well", [train_id])
        yield from _overlaps(day, train, services)
        if train.fixed and not (_only_retimed(day, train, services) or _is_changed(day, train)):
            yield Breach(
                f"{day.words.train(train)} is another operator's: it can be late, "
                "but not cancelled, cut short, diverted or given other stops",
                [service.id for service in services] or [train_id],
            )


def _follows_sections(day: Day, movement: Movement) -> Iterator[Breach]:
    for a, b in pairwise(movement.visits):
        if not day.network.section(a.station, b.station):
            yield Breach(
                f"{day.words.service(movement)} goes from {day.words.station(a.station)} straight "
                f"to {day.words.station(b.station)}, but no section joins them",
                [movement.id],
                [a.station, b.station],
                a.departure,
            )


def _keeps_to_its_train(day: Day, movement: Movement) -> Iterator[Breach]:
    if movement.train is None:
        return
    if movement.kind != "train":
        yield Breach(
            f"{day.words.service(movement)} cannot be run by a service of kind {movement.kind}; "
            "cancel it and add the service",
            [movement.id],
        )
    own = {call.station for call in movement.train.calls}
    is_tied = any(visit.position is not None for visit in movement.visits)
    for verb, visit in ("starts", movement.visits[0]), ("ends", movement.visits[-1]):
        # Another terminal is a station that the train was not to come to at all.
        if visit.position is None and (visit.station in own or not is_tied):
            yield Breach(
                f"{day.words.service(movement)} {verb} at {day.words.station(visit.station)}, "
                "off its published route",
                [movement.id],
                [visit.station],
                visit.departure,
            )


def _overlaps(day: Day, train: Train, services: list[Movement]) -> Iterator[Breach]:
    parts = []
    for service in services:
        if tied := [visit.position for visit in service.visits if visit.position is not None]:
            # Another terminal takes the place of all the way before, or of all that is left.
            first = 0 if service.visits[0].position is None else tied[0]
            last = len(train.calls) - 1 if service.visits[-1].position is None else tied[-1]
            parts.append((first, last, service.id))
    for (_, end, one), (start, _, other) in pairwise(sorted(parts)):
        if start < end:
            station = train.calls[start].station
            yield Breach(
                f"{day.words.train(train)} runs twice from {day.words.station(station)}, "
                f"as {one} and as {other}",
                [one, other],
                [station],
            )


def _is_changed(day: Day, train: Train) -> bool:
    """Already: by its own operator, as live data says, or before it became another's."""
    return day.is_settled(as_published(train), "end", "start", "skip", "stop", "divert")


def _only_retimed(day: Day, train: Train, services: list[Movement]) -> bool:
    """But for where it fails, or cannot stop."""
    if len(services) != 1:
        return False
    visits, fails = services[0].visits, day.failure_of(services[0]) is not None
    if [visit.position for visit in visits] != [*range(len(visits if fails else train.calls))]:
        return False
    onward = zip(visits[:-1] if fails else visits, train.calls, strict=False)
    return all(visit.stops == call.stops or day.no_stop_at(visit) for visit, call in onward)
