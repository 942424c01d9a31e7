"""What a dispatcher can choose among, to give an order of their own."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise

from turnout.model.action import Action
from turnout.model.case import Case
from turnout.model.clock import format_minute, next_minute, to_seconds
from turnout.model.movement import as_published, planned_movement
from turnout.model.network import Network
from turnout.model.plan import Plan
from turnout.model.rolling_stock import coupled
from turnout.model.situation import Situation
from turnout.model.timetable import Train
from turnout.resources.terminals import ways_off
from turnout.words import Words, listed, number, time_and_line


@dataclass(frozen=True)
class Place:
    """A published call, as the plan has it."""

    position: int
    label: str
    is_past: bool
    stops: bool


@dataclass(frozen=True)
class Detour:
    """In place of the train's way between two of its calls."""

    call: int
    rejoin: int
    label: str
    value: str
    """As the form sends it: "1 4", or with another terminal "to 1 GCT" or "from 4 GCT"."""


@dataclass(frozen=True)
class Trips:
    """Of buses or an added train. A station is empty where none is likelier than another."""

    origin: str
    destination: str
    first: int
    last: int


def trains_by_line(situation: Situation, chosen: Train | None) -> dict[str, dict[str, str]]:
    """The names, by id, of those that run around the disruption."""
    words = Words(situation.case.network)

    def name(train: Train) -> str:
        origin, end = (words.station(train.calls[n].station) for n in (0, -1))
        return f"{time_and_line(train.departure, train)} {origin} to {end}{number(train)}"

    late = {delay.train for delay in situation.disruption.delays}
    around = (
        train
        for train in situation.case.trains
        if (train.arrival >= situation.start and train.departure <= situation.until)
        or train.id in late
        or train is chosen
    )
    in_order = sorted(around, key=lambda train: (train.line, train.departure))
    return {
        line: {train.id: name(train) for train in own}
        for line, own in groupby(in_order, lambda train: train.line)
    }


def places(situation: Situation, plan: Plan, train: Train) -> list[Place]:
    case = situation.case
    parts = [planned_movement(case, own) for own in plan.services if own.train == train.id]
    if not parts and train.id not in plan.cancelled:
        parts = [as_published(train)]
    visits = {visit.position: visit for part in parts for visit in part.visits}
    # Where it is ended short or has failed, it can still be started again.
    done = [visit for part in parts for visit in part.visits[:-1]]
    done += filter(None, [visits.get(len(train.calls) - 1)])
    left = [v.position for v in done if v.position is not None and v.departure < _now(situation)]
    found = []
    for position, call in enumerate(train.calls):
        visit = visits.get(position)
        made = visit or call
        note = ", not run" if visit is None else "" if visit.stops else ", passes"
        label = f"{format_minute(made.departure)} {case.network.station[call.station].name}{note}"
        found.append(Place(position, label, position <= max(left, default=-1), made.stops))
    return found


def likely_call(situation: Situation, chosen: Train | None) -> tuple[Train, int] | None:
    """Where a train fails or is late, or else where the next one meets the trouble."""
    felt, trains = situation.felt, situation.case.train
    named = [(each.train, each.position) for each in felt.failures]
    named += ((each.train, each.position) for each in felt.delays)
    hit = sorted(
        (trains[train].calls[position].departure, train, position)
        for trouble in felt.troubles
        for train, position in trouble.runs_hit(situation)
        if not trains[train].fixed
    )
    named += ((train, position) for time, train, position in hit if time >= _now(situation))
    own = ((trains[train], n) for train, n in named if chosen is None or train == chosen.id)
    return next(own, (chosen, 0) if chosen else None)


def detours(case: Case, train: Train, ahead: list[Place]) -> list[Detour]:
    return [*_rejoining(case.network, train, ahead), *_with_other_terminals(case, train, ahead)]


def _rejoining(network: Network, train: Train, ahead: list[Place]) -> list[Detour]:
    """Each way that leaves the train's own at a junction, and meets it again at a later one."""
    codes, words = [call.station for call in train.calls], Words(network)

    def other_way(call: int, rejoin: int) -> tuple[str, ...] | None:
        own = set(map(frozenset, pairwise(codes[call : rejoin + 1])))
        return network.shortest_path(codes[call], codes[rejoin], lambda s: {s.a, s.b} not in own)

    def is_junction(position: int) -> bool:
        neighbours = network.neighbours[codes[position]]
        return len(neighbours) > 2 or not set(codes).issuperset(neighbours)

    found = []
    for call, rejoin in combinations(filter(is_junction, (p.position for p in ahead)), 2):
        way = other_way(call, rejoin) or ()
        if len(way) > 1 and set(codes).isdisjoint(way[1:-1]):
            first, *between, last = map(words.station, way)
            via = f"via {listed(between)}" if between else "straight"
            found.append(Detour(call, rejoin, f"{first} to {last}, {via}", f"{call} {rejoin}"))
    return found


def _with_other_terminals(case: Case, train: Train, ahead: list[Place]) -> Iterator[Detour]:
    """To those near its destination; and from those near its origin, until it has left."""
    name, last = Words(case.network).station, len(train.calls) - 1
    first = min((place.position for place in ahead), default=last)
    for call, way in ways_off(case, train, train.calls[-1].station, range(last - 1, first - 1, -1)):
        label = f"{name(way[0])} to {name(way[-1])}, and end there"
        yield Detour(call, last, label, f"to {call} {way[-1]}")
    joins = range(1, last + 1) if first == 0 else range(0)
    for rejoin, way in ways_off(case, train, train.calls[0].station, joins):
        label = f"Start from {name(way[-1])}, and join at {name(way[0])}"
        yield Detour(0, rejoin, label, f"from {rejoin} {way[-1]}")


def likely_detour(offered: list[Detour], call: int) -> Detour | None:
    """One that avoids the run from this call, or else the first beyond it."""
    return next((detour for detour in offered if detour.rejoin > call), None)


def is_coupled(case: Case, train: Train) -> bool:
    return train.id in coupled(case)


def orders_for(plan: Plan, train: Train) -> list[Action]:
    return [action for action in plan.actions if train.id in action.trains]


def likely_buses(situation: Situation, train: Train | None, call: int) -> Trips:
    """Across the first closure until it ends; or else one trip over the rest of the train's way."""
    first = _earliest(situation, to_seconds(situation.case.settings.buses.lead_minutes))
    for restriction in situation.felt.restrictions:
        if len(restriction.stations) > 1:
            ends = restriction.stations[0], restriction.stations[-1]
            return Trips(*ends, first, max(first, restriction.end))
    return _in_place_of(train, call, first)


def likely_train(situation: Situation, train: Train | None, call: int) -> Trips:
    return _in_place_of(train, call, _earliest(situation, situation.case.settings.operations.lead))


def _in_place_of(train: Train | None, call: int, earliest: int) -> Trips:
    if train is None:
        return Trips("", "", earliest, earliest)
    origin, *_, end = train.calls[min(call, len(train.calls) - 2) :]
    first = max(earliest, next_minute(origin.departure))
    return Trips(origin.station, end.station, first, first)


def _earliest(situation: Situation, lead: int) -> int:
    return next_minute(max(situation.start, 0 if situation.now is None else situation.now + lead))


def _now(situation: Situation) -> int:
    return situation.now or 0
