"""How to get to where from a station, for the journeys that a plan makes worse."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from turnout.arrays.moving import by_service
from turnout.model.clock import to_seconds
from turnout.model.movement import Movement, Visit
from turnout.model.notice import Arrival, Ride, Way
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation
from turnout.passengers.advice import Journey, quickest
from turnout.prepared import journeys_of
from turnout.troubles.restriction import Restriction
from turnout.words import WallClock, Words, is_short


class _Leg(NamedTuple):
    movement: Movement
    on: int
    off: int

    @property
    def visits(self) -> Sequence[Visit]:
        return self.movement.visits[self.on : self.off + 1]


class _Advice(NamedTuple):
    start: int
    instead_of: int
    arrival: Arrival
    legs: list[_Leg]


class Guide:
    def __init__(self, situation: Situation, plan: ScoredPlan) -> None:
        self._situation, self._loads = situation, plan.loads
        self._network, self._words = situation.case.network, Words(situation.case.network)
        self._clock = WallClock.of(situation.case)
        self._journeys = journeys_of(situation.case)
        self._index = self._journeys.index
        self._day = self._index.day(plan)
        firsts = self._day.services["first"].tolist()
        self._visit_at = {
            first + number: (movement, number)
            for first, movement in zip(firsts, by_service(self._index, plan), strict=True)
            for number in range(len(movement.visits))
        }

    def ways(self, station: str, starts: Sequence[int]) -> list[Way]:
        """`starts` are the present, and then each minute in which a train is due to leave."""
        groups = defaultdict(list)
        for advice in self._advice(station, starts):
            # Those who take the same trains hear one sentence, wherever they get off at the end.
            taken = tuple((leg.movement.id, leg.on, leg.off) for leg in advice.legs[:-1])
            last = tuple((leg.movement.id, leg.on) for leg in advice.legs[-1:])
            groups[advice.instead_of, taken, last, self._needs_reopening(advice)].append(advice)
        ways = [self._way(own) for own in groups.values()]
        return sorted(ways, key=lambda way: (way.instead_of, [r.departure for r in way.rides]))

    def _advice(self, station: str, starts: Sequence[int]) -> Iterator[_Advice]:
        origin, published = self._index.station[station], self._index.railway.published
        margin = to_seconds(self._situation.case.settings.delays.late_margin_minutes)
        goals = set(self._index.station.values()) - {origin}
        for start in starts:
            usual = quickest(self._journeys, published, origin, goals, start)
            goals = set(usual)
            if start != starts[0]:
                # Later on, people come for their train, and could take none that left before it.
                leaves = published.calls["departure"]
                usual = {g: j for g, j in usual.items() if leaves[j.legs[0][0]] < start + 60}
            planned = quickest(self._journeys, self._day, origin, usual, start)
            for goal, journey in usual.items():
                own = planned.get(goal)
                if own is None or own.seconds - journey.seconds > margin:
                    goals.remove(goal)
                    yield self._advise(start, goal, own, journey)

    def _advise(self, start: int, goal: int, own: Journey | None, usual: Journey) -> _Advice:
        calls = own.legs if own else []
        legs = [_Leg(*self._visit_at[on], self._visit_at[off][1]) for on, off in calls]
        published = self._index.railway.published.calls
        arrival = Arrival(
            station=self._network.stations[goal].code,
            arrival=legs[-1].visits[-1].arrival if legs else None,
            usually=int(published["arrival"][usual.legs[-1][1]]),
        )
        return _Advice(start, int(published["departure"][usual.legs[0][0]]), arrival, legs)

    def _needs_reopening(self, advice: _Advice) -> bool:
        return any(
            advice.start < restriction.end <= time
            for restriction in self._situation.disruption.phases
            if not restriction.lets_trains_through(self._network)
            for leg in advice.legs
            if leg.movement.kind != "bus"
            for time in _uses(leg, restriction)
        )

    def _way(self, own: list[_Advice]) -> Way:
        own.sort(key=lambda each: each.arrival.arrival or 0)
        furthest = own[-1]
        rides = [self._ride(leg, is_last=leg is furthest.legs[-1]) for leg in furthest.legs]
        needs_reopening = self._needs_reopening(furthest)
        return Way(
            instead_of=furthest.instead_of,
            destinations=[each.arrival for each in own],
            rides=rides,
            needs_reopening=needs_reopening,
            text=" ".join(self._sentences(rides, needs_reopening=needs_reopening)),
        )

    def _ride(self, leg: _Leg, *, is_last: bool) -> Ride:
        movement, first, last = leg.movement, leg.visits[0], leg.visits[-1]
        # Those on board keep their place, so only the run from where one gets on can be too full.
        load = self._loads.get(movement.id, ())[leg.on : leg.on + 1]
        return Ride(
            service=movement.id,
            kind=movement.kind,
            line=movement.line,
            towards=movement.visits[-1].station,
            station=first.station,
            departure=first.departure,
            changes_at=None if is_last else last.station,
            arrival=None if is_last else last.arrival,
            is_full=movement.capacity is not None and sum(load) >= movement.capacity,
        )

    def _sentences(self, rides: list[Ride], *, needs_reopening: bool) -> Iterator[str]:
        if not rides:
            yield "No train or bus gets there any more today."
            return
        yield f"Take {self._name(rides[0])}."
        for before, ride in pairwise(rides):
            there = self._words.station(before.changes_at or ride.station)
            how = "change to"
            if before.changes_at != ride.station:
                how = f"walk to {self._words.station(ride.station)} for"
            yield f"At {there} ({self._clock(before.arrival or 0)}), {how} {self._name(ride)}."
        if needs_reopening:
            yield "The times hold if the closure ends as expected."

    def _name(self, ride: Ride) -> str:
        is_named = ride.kind == "train" and ride.line and is_short(ride.line)
        what = ride.line if is_named else ride.kind
        full = ", which may be full" if ride.is_full else ""
        towards = self._words.station(ride.towards)
        return f"the {what} towards {towards} at {self._clock(ride.departure)}{full}"


def _uses(leg: _Leg, restriction: Restriction) -> list[int]:
    """When it needs what is closed. The train may have to come through there first."""
    so_far = leg.movement.visits[: leg.off + 1]
    if restriction.is_station:
        visits = (leg.visits[0], leg.visits[-1]) if restriction.no_stop else so_far
        return [visit.departure for visit in visits if visit.station in restriction.stations]
    runs = pairwise(so_far)
    return [b.arrival for a, b in runs if {a.station, b.station} <= set(restriction.stations)]
