"""The day as it is now expected to run, and where that puts each train."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from turnout.live.state import Live
from turnout.model.case import Case
from turnout.model.movement import Movement, Visit, movements
from turnout.model.plan import Plan, Service, ServiceCall
from turnout.troubles.cancellation import Cancellation, unserved_calls
from turnout.troubles.delay import Delay

_Earliest = dict[int | None, tuple[int, int]]
"""A train's earliest arrival and departure, by position."""


def expected(
    case: Case,
    plan: Plan,
    live: Live | None,
    delays: Sequence[Delay] = (),
    cancellations: Sequence[Cancellation] = (),
) -> Plan:
    """The plan, less what live data or a report cancels, with each train as late as they have it.

    It is a picture and no schedule: a late train holds up no other.
    """
    earliest = _earliest(case, live, delays)
    skipped = dict(live.skipped_beyond(case, plan)) if live else {}
    for name, positions in unserved_calls(case, cancellations).items():
        skipped[name] = (*skipped.get(name, ()), *positions)
        earliest.setdefault(name, {})
    gone = {*plan.cancelled, *(live.cancelled if live else ())}
    services = {service.id: service for service in plan.services if service.train not in gone}
    for movement in movements(case, plan):
        train = movement.train
        if train and train.id in earliest and train.id not in gone:
            visits = _without(skipped.get(train.id, ()), movement.visits)
            visits = tuple(_retimed(visits, earliest[train.id]))
            if not visits:
                services.pop(movement.id, None)
            elif visits != movement.visits:
                services[movement.id] = _service(movement, train.id, visits)
    gone |= skipped.keys() - {service.train for service in services.values()}
    return Plan(cancelled=tuple(sorted(gone)), services=tuple(services.values()))


def _earliest(case: Case, live: Live | None, delays: Sequence[Delay]) -> dict[str, _Earliest]:
    found: dict[str, _Earliest] = {
        running.train.id: {
            p: times for p, times in running.times.items() if p not in running.skipped
        }
        for running in (live.matched if live else ())
    }
    for delay in delays:
        own = found.setdefault(delay.train, {})
        for position, call in enumerate(case.train[delay.train].calls):
            if position >= delay.position:
                arrival, departure = own.get(position, (call.arrival, call.departure))
                if position > delay.position:
                    arrival = max(arrival, call.arrival + delay.seconds)
                own[position] = arrival, max(departure, call.departure + delay.seconds)
    return found


def _without(skipped: Collection[int], visits: tuple[Visit, ...]) -> tuple[Visit, ...]:
    """It runs from the first stop that it still makes to the last, if there are two."""
    if not any(visit.position in skipped for visit in visits):
        return visits
    visits = tuple(v._replace(stops=False) if v.position in skipped else v for v in visits)
    made = [index for index, visit in enumerate(visits) if visit.stops]
    return visits[made[0] : made[-1] + 1] if len(made) > 1 else ()


def _retimed(visits: Iterable[Visit], earliest: _Earliest) -> Iterator[Visit]:
    """Where nothing is known of a call, the train is as late as it was at the one before."""
    late, departure = 0, None
    for visit in visits:
        soonest, leaves = earliest.get(
            visit.position, (visit.arrival + late, visit.departure + late)
        )
        arrival = max(visit.arrival, soonest, soonest if departure is None else departure)
        departure = max(visit.departure, leaves, arrival)
        late = departure - visit.departure
        yield visit._replace(arrival=arrival, departure=departure)


def _service(movement: Movement, train: str, visits: Sequence[Visit]) -> Service:
    calls = tuple(
        ServiceCall(
            station=v.station,
            arrival=v.arrival,
            departure=v.departure,
            stops=v.stops,
            call=v.position,
        )
        for v in visits
    )
    if visits[-1].position != movement.visits[-1].position:
        return Service(id=movement.id, train=train, calls=calls)
    return Service(
        id=movement.id, train=train, calls=calls, forms=movement.forms, fails=movement.fails
    )


@dataclass(frozen=True)
class Whereabouts:
    """A train or a bus that stands at `last`, or is on its way from there to `next`."""

    movement: Movement
    last: Visit
    next: Visit
    share: float
    """Of that run's time, how much has passed."""

    @property
    def seconds_late(self) -> int:
        """For what it does next. An added service is never late."""
        train, visit = self.movement.train, self.next if self.share else self.last
        if train is None or visit.position is None:
            return 0
        due = train.calls[visit.position]
        return max(
            0, visit.arrival - due.arrival if self.share else visit.departure - due.departure
        )


def whereabouts(day: Iterable[Movement], time: int) -> list[Whereabouts]:
    """Of all that is under way, or should have set out by now."""
    found = []
    for movement in day:
        first = movement.visits[0]
        is_whole = movement.train and first.position == 0
        due = movement.train.departure if movement.train and is_whole else first.departure
        if min(due, first.departure) <= time < movement.visits[-1].arrival:
            last, ahead = next(run for run in pairwise(movement.visits) if time < run[1].arrival)
            gone = time - last.departure
            share = gone / (ahead.arrival - last.departure) if gone > 0 else 0
            found.append(Whereabouts(movement, last, ahead, share))
    return found
