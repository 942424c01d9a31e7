"""`past`: what has happened stays, and new orders take time to give.

This applies only to a disruption with a `now`. An event is an arrival or a departure.

- An observed event happens at exactly that time.
- One that was due before `now`, and before any train was known to be off its time, happens as
  published.
- One that was due after that, but before `now`, is not early. It can be dropped only if the train's
  known delay carries it to `now` or later.
- One that is due at `now` or later does not happen before `now`.

A train can be held, cut short or cancelled at once. These come no sooner than `now` plus
`lead_minutes`:

- the first departure of an added train, or of a service that starts away from its train's origin;
- the departure onto a detour;
- the arrival at a stop that is skipped or added, unless the service ends where it was to pass.

Under an adopted plan, all that has happened is known, so nothing else may happen before `now`. What
that plan has ordered needs no new notice, a bus included. No train calls where live data or a
report says that it does not. Trouble that began before `now` has held trains up since, and that
past is known in the same way.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Literal, NamedTuple

from turnout.model.movement import Movement, as_published
from turnout.model.timetable import Train
from turnout.rules.breach import Breach
from turnout.rules.day import Day, published_call, published_run
from turnout.words import clock


class Event(NamedTuple):
    position: int
    verb: Literal["reach", "leave"]


Times = dict[Event, int]


def check(day: Day) -> Iterator[Breach]:
    now = day.situation.now
    if now is None:
        return
    observed = _observed(day)
    for train_id in dict.fromkeys([*day.services_of, *observed]):
        history = _history(day, now, day.case.train[train_id], observed.get(train_id, {}))
        # Once a train's past is rewritten, all that follows is too.
        yield from islice(history, 1)
    if day.situation.working:
        yield from _unpublished_history(day, now)
        yield from _unserved(day)
    ordered = {
        _ordered(m, *change[:2]) for m in day.situation.ordered for change in _changes(day, m)
    }
    earliest = now + day.operations.lead
    for movement in day.planned:
        is_soon = any(min(v.arrival, v.departure) < earliest for v in movement.visits)
        if movement.kind != "bus" and is_soon:
            yield from _notice(day, earliest, movement, ordered)


def _history(day: Day, now: int, train: Train, observed: Times) -> Iterator[Breach]:
    services = day.services_of.get(train.id)
    if not observed and _is_all_to_come(now, train, services or ()):
        return
    published = _published(train)
    planned = published if services is None else _planned(services)
    delays = [delay for delay in day.situation.disruption.delays if delay.train == train.id]
    late, cut_off = 0, _cut_off(day, train)
    for event, due in published.items():
        if event in observed:
            late = observed[event] - due
        late = max([late, *(d.seconds for d in delays if event == (d.position, "leave"))])
        late = now if event == cut_off else late
        time = planned.get(event)
        if fault := _fault(day, now, due, late, observed.get(event), time):
            station = train.calls[event.position].station
            place = f"{event.verb} {day.words.station(station)}"
            claim = f"does not {place}" if time is None else f"is to {place} at {clock(time)}"
            yield Breach(
                f"{day.words.train(train)} {claim}, but {fault}",
                [service.id for service in services or ()] or [train.id],
                [station],
                due if time is None else time,
            )


def _is_all_to_come(now: int, train: Train, services: Iterable[Movement]) -> bool:
    visits = (visit for service in services for visit in service.visits)
    return train.departure >= now and all(min(v.arrival, v.departure) >= now for v in visits)


def _cut_off(day: Day, train: Train) -> Event | None:
    """The first event that a failure has kept from happening."""
    for failure in day.situation.disruption.failures:
        if failure.train == train.id:
            return Event(failure.position, "leave" if failure.is_station else "reach")
    return None


def _fault(
    day: Day, now: int, due: int, late: int, seen: int | None, time: int | None
) -> str | None:
    """Why an event that was due then, on a train known to be so late, cannot have this time."""
    if seen is None and due < (day.situation.on_time_until or 0):
        seen = due
    if seen is not None:
        return None if time == seen else f"it did so at {clock(seen)}"
    if day.situation.working:
        return None if time is None or time >= now else f"it has not by now, {clock(now)}"
    if time is None:
        return f"it has done so by now, {clock(now)}" if due + max(late, 0) < now else None
    if time >= min(due, now):
        return None
    return f"it was not due until {clock(due)}" if due < now else f"it is already {clock(now)}"


def _published(train: Train) -> Times:
    times = {}
    for position, (start, end) in enumerate(pairwise(train.calls)):
        times[Event(position, "leave")] = start.departure
        times[Event(position + 1, "reach")] = end.arrival
    return times


def _planned(services: list[Movement]) -> Times:
    times = {}
    for service in services:
        for start, end in pairwise(service.visits):
            if start.position is not None:
                times[Event(start.position, "leave")] = start.departure
            if end.position is not None:
                times[Event(end.position, "reach")] = end.arrival
    return times


def _observed(day: Day) -> dict[str, Times]:
    times: dict[str, Times] = defaultdict(dict)
    for seen in day.situation.observed:
        if seen.arrival is not None:
            times[seen.train][Event(seen.position, "reach")] = seen.arrival
        if seen.departure is not None:
            times[seen.train][Event(seen.position, "leave")] = seen.departure
    return times


def _unpublished_history(day: Day, now: int) -> Iterator[Breach]:
    """What added services and detours have done under the adopted plan."""

    def past(moving: list[Movement]) -> Counter[tuple[int, str, str]]:
        return Counter(
            (time, visit.station, movement.kind)
            for movement in moving
            for visit in movement.visits
            for time in {visit.arrival, visit.departure}
            if visit.position is None and time < now
        )

    done, planned = past(day.situation.ordered), past(day.planned)
    for missing, fault in (
        (done - planned, "was at {} at {}, but is not in this plan"),
        (planned - done, "is to be at {} at {}, which is past"),
    ):
        for time, station, kind in sorted(missing)[:1]:
            where = fault.format(day.words.station(station), clock(time))
            yield Breach(
                f"an added or diverted {'bus' if kind == 'bus' else 'train'} {where}",
                [],
                [station],
                time,
            )


def _unserved(day: Day) -> Iterator[Breach]:
    for train_id, position in sorted(day.situation.unserved):
        train = day.case.train[train_id]
        for movement in day.services_of.get(train_id, [as_published(train)]):
            for visit in movement.visits:
                if visit.position == position and visit.stops and not day.failure_of(movement):
                    yield Breach(
                        f"{day.words.train(train)} calls at {day.words.station(visit.station)}, "
                        "but it is reported not to",
                        [movement.id],
                        [visit.station],
                        visit.arrival,
                    )


def _ordered(movement: Movement, change: str, station: str) -> tuple[str, ...]:
    """What tells an order that was given already, and so needs no more notice."""
    whose = (movement.train.id,) if movement.train else (v.station for v in movement.visits)
    return change, station, movement.kind, *whose


def _notice(
    day: Day, earliest: int, movement: Movement, ordered: set[tuple[str, ...]]
) -> Iterator[Breach]:
    for change, station, time in _changes(day, movement):
        if time < earliest and _ordered(movement, change, station) not in ordered:
            yield Breach(
                f"{day.words.service(movement)} {change} {day.words.station(station)} at "
                f"{clock(time)}, but such an order cannot take effect before {clock(earliest)}",
                [movement.id],
                [station],
                time,
            )
            return


def _changes(day: Day, movement: Movement) -> Iterator[tuple[str, str, int]]:
    """What a service does that needs notice, with where and when. Holding and ending need none."""
    first, last = movement.visits[0], movement.visits[-1]
    is_settled = day.is_settled(movement, "start", at=first)
    if movement.train and first.position is None:
        is_settled = day.is_settled(movement, "divert", at=first._replace(position=0))
    if first.position != 0 and not is_settled:
        yield "starts from", first.station, first.departure
    for start, end in pairwise(movement.visits):
        is_new = start.position is not None and published_run(movement, start, end) is None
        if is_new and not day.is_settled(movement, "divert", at=start):
            yield "is diverted from", start.station, start.departure
    for visit in movement.visits:
        call = published_call(movement, visit)
        if (
            call
            and call.stops != visit.stops
            and day.is_settled(movement, "skip", "stop", at=visit)
        ):
            continue
        if call and call.stops and not visit.stops and not day.no_stop_at(visit):
            yield "skips", visit.station, visit.arrival
        elif call and visit.stops and not call.stops and visit is not last:
            yield "makes an extra stop at", visit.station, visit.arrival
