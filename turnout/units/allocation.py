"""Hands out the units, departure by departure. The scheduler has only counted them.

A unit is *booked* for the trip that follows its last one in the published rotations, whichever
unit that rotation is for. So after one swap, the rest of the day needs no further order.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import accumulate, count

from turnout.compiled import NEVER
from turnout.model.rolling_stock import coupled, rolling_stock
from turnout.model.rotation import Trip
from turnout.model.situation import Situation
from turnout.model.timetable import Train
from turnout.model.unit_work import units_by_service
from turnout.units.stints import Stint, UnitDay

_Pool = tuple[str, str | None]
"""A station and a unit type. Spare units have none."""
_FAILS, _LEAVES = range(2)
"""In the order in which they happen within one second."""
_OWN, _IDLE, _GUESSED, _NEEDED, _SPARE = range(5)
"""The units that a train takes, the best first. The third and fourth are booked for another."""


def allocate(
    situation: Situation, stints: Sequence[Stint], types: Collection[str]
) -> list[UnitDay]:
    """The days of all units of these types, of the spare ones, and of any that are missing."""
    days = _Allocation(situation, stints, types, is_wary=False).run()
    if coupled(situation.case) and (missing := _missing_in(situation, days)):
        others = _Allocation(situation, stints, types, is_wary=True).run()
        return others if _missing_in(situation, others) < missing else days
    return days


def _missing_in(situation: Situation, days: list[UnitDay]) -> int:
    """The window, in which no move may come in time."""
    return sum(day.is_missing and day.stints[0].departure <= situation.until for day in days)


class _Allocation:
    def __init__(
        self, situation: Situation, stints: Sequence[Stint], types: Collection[str], is_wary: bool
    ) -> None:
        """If it `is_wary`, it counts on no train to come in with more than one unit."""
        self._is_wary = is_wary
        self._situation, self._stints, case = situation, stints, situation.case
        self._stock, self._now = rolling_stock(case), situation.now or 0
        self._events: list[tuple[int, int, int, int, Callable[[], None]]] = []
        self._numbers, self._missing = count(), count(1)
        self._booked: dict[UnitDay, tuple[str, Trip]] = {}
        """The rotation that each follows, and its next trip in that."""
        self._to_come = {
            each.trip: each.departure for each in stints if each.is_from_origin and not each.takes
        }
        self._promised = {each.takes for each in stints if each.takes}
        self._owed: Counter[_Pool] = Counter()
        """Units that fail at an origin, and have yet to come in."""
        self._as_adopted = _adopted(situation)
        own = [each for each in self._stock.rotation.values() if each.unit_type in types]
        self._days = [UnitDay(each.unit, each.unit_type, each.origin) for each in own]
        for day, rotation in zip(self._days, own, strict=True):
            self._book(day, rotation.unit, rotation.trips[0])
        self._days += (UnitDay(name, None, code) for name, code in self._stock.spares.items())
        self._at: dict[_Pool, list[UnitDay]] = defaultdict(list)
        """With those that are on their way there."""
        for day in self._days:
            self._at[day.origin, day.unit_type].append(day)
        for stint in stints:
            self._expect(stint.departure, _LEAVES, stint.ready, partial(self._leave, stint))
        for failure in (each for each in situation.disruption.failures if each.is_at_origin):
            train = case.train[failure.train]
            self._expect(train.departure, _FAILS, 0, partial(self._fail, train))

    def run(self) -> list[UnitDay]:
        while self._events:
            heapq.heappop(self._events)[-1]()
        return self._days

    def _expect(self, time: int, what: int, end: int, happen: Callable[[], None]) -> None:
        heapq.heappush(self._events, (time, what, end, next(self._numbers), happen))

    def _book(self, day: UnitDay, rotation: str, trip: Trip | None) -> None:
        if trip:
            self._booked[day] = rotation, trip
        if trip and trip.is_empty:
            leaves = self._to_come[trip.id] = max(trip.start, day.ready)
            self._expect(leaves, _LEAVES, 0, partial(self._run_empty, day, trip, leaves))

    def _trip_of(self, day: UnitDay) -> str | None:
        return self._booked[day][1].id if day in self._booked else None

    def _is_promised(self, day: UnitDay) -> bool:
        return bool(day.stints) and day.stints[-1] in self._promised

    def _run_empty(self, day: UnitDay, trip: Trip, leaves: int) -> None:
        """As published, or as soon as its unit is there. It lapses if that has had other work."""
        self._to_come.pop(trip.id, None)
        if self._trip_of(day) == trip.id and not self._is_promised(day):
            arrives, turn = (
                leaves + trip.end - trip.start,
                self._situation.case.settings.operations.turn,
            )
            ready = arrives + min(turn, self._stock.quickest_turn.get(trip.id, turn))
            way = trip.origin, trip.destination, leaves, arrives, ready, day.unit_type or ""
            stint = Stint(trip.id, *way, trip=trip.id, is_from_origin=True, is_to_end=True)
            self._send([day], stint)

    def _fail(self, train: Train) -> None:
        pool = train.calls[0].station, train.unit_type
        if there := [day for day in self._at[pool] if not self._is_promised(day)]:
            lost = min(there, key=lambda day: (self._trip_of(day) != train.id, day.ready))
            lost.has_failed = True
            self._at[pool].remove(lost)
            self._booked.pop(lost, None)
        else:
            self._owed[pool] += 1

    def _leave(self, stint: Stint) -> None:
        if stint.is_from_origin:
            self._to_come.pop(stint.trip, None)
        if not (units := self._formation(stint)):
            name = f"missing {next(self._missing)}"
            units = [UnitDay(name, stint.unit_type, stint.origin, is_missing=True)]
            self._days += units
            self._at[stint.origin, stint.unit_type] += units
        self._promised.discard(stint.takes)
        self._send(units, stint)

    def _formation(self, stint: Stint) -> list[UnitDay]:
        """One unit, wherever it is from. More only as far as no other train then goes without."""
        size, is_past = stint.size - stint.detaches, stint.departure < self._now
        there = [
            day
            for day in (*self._at[stint.origin, stint.unit_type], *self._at[stint.origin, None])
            if day.ready <= stint.departure
            or (is_past and day.stints[-1].arrival <= stint.departure)
        ]
        ran_with = self._as_adopted.get(_key(stint), ()) if is_past else ()
        if units := [day for day in there if day.unit in ran_with]:
            return units
        turned = [day for day in there if day.stints and day.stints[-1] is stint.takes]
        free = [day for day in there if not self._is_promised(day)]
        ranks = {day: self._rank(day, stint) for day in free}
        free.sort(key=ranks.__getitem__)
        stint.first_ready = min((d.ready for d in free if ranks[d][1] < _NEEDED), default=NEVER)
        # Nobody uncouples a train that turns at a platform, unless that is ordered.
        units = turned[: size if stint.detaches else None] or free[:1]
        if len(units) >= size or not units:
            return units
        others = [day for day in free if day not in units and day.unit_type is not None]
        to_spare = len(others) - self._lacking(stint) if not is_past else size
        more = [day for day in others if ranks[day][1] <= _IDLE or self._stands_with(day, units[0])]
        more.sort(key=lambda day: not self._stands_with(day, units[0]))
        return units + more[: max(0, min(size - len(units), to_spare))]

    def _stands_with(self, day: UnitDay, other: UnitDay) -> bool:
        """Whether the two are coupled, and are to stay so."""
        return day.stints[-1:] == other.stints[-1:] and self._trip_of(day) == self._trip_of(other)

    def _rank(self, day: UnitDay, stint: Stint) -> tuple[bool, int, int]:
        """Of the units that another train counts on, it takes the one that is needed last."""
        is_late, trip = day.ready > stint.departure, self._trip_of(day)
        if day.unit == stint.is_for or (stint.is_from_origin and trip == stint.trip):
            return is_late, _OWN, day.ready
        if day.unit_type is None:
            return is_late, _SPARE, 0
        if trip not in self._to_come:
            return is_late, _IDLE, day.ready
        return is_late, _NEEDED if trip in self._stock.assigned else _GUESSED, -self._to_come[trip]

    def _lacking(self, stint: Stint) -> int:
        """How many units must stay behind for the other departures of the window to have one."""

        def changes() -> Iterator[tuple[int, int]]:
            for other in (each for each in self._stints if each.unit_type == stint.unit_type):
                is_later = stint.departure <= other.departure <= self._situation.until
                if (
                    is_later
                    and other.origin == stint.origin
                    and not (other is stint or other.takes)
                ):
                    yield other.departure, 1
                is_coming = other.ready > stint.departure and not other.fails
                if is_coming and other.destination == stint.origin and other not in self._promised:
                    yield other.ready, -1 if self._is_wary else other.detaches - other.size
            for run in self._stock.empty_runs.values():
                if run.destination == stint.origin and run.end > stint.departure:
                    yield run.end, -1

        most = max(accumulate((change for _, change in sorted(changes())), initial=0))
        return max(0, most - len(self._at[stint.origin, None]))

    def _send(self, units: list[UnitDay], stint: Stint) -> None:
        rotations = self._stock.units_of.get(stint.trip or "", [])
        followed = {day: self._booked.pop(day, (day.unit,))[0] for day in units}
        others = (name for name in rotations if name not in followed.values())
        end, taken = (stint.destination, stint.unit_type), set()
        for day in units:
            self._at[stint.origin, day.unit_type].remove(day)
            day.stints.append(stint)
            day.unit_type, day.has_failed = stint.unit_type, stint.fails
            if self._owed[end] and not (stint.fails or stint in self._promised):
                self._owed[end], day.has_failed = self._owed[end] - 1, True
            if day.has_failed:
                continue
            self._at[end].append(day)
            keeps_it = followed[day] in rotations and followed[day] not in taken
            rotation = followed[day] if keeps_it else next(others, None)
            if rotation and stint.is_to_end:
                taken.add(rotation)
                self._book(day, rotation, self._stock.following.get((rotation, stint.trip or "")))


def _key(stint: Stint) -> tuple[object, ...]:
    """What stays of a service that has left, whatever a later plan calls it."""
    return stint.origin, stint.trip or (stint.kind, stint.departure)


def _adopted(situation: Situation) -> dict[tuple[object, ...], list[str]]:
    """The units that the working plan has given each service."""
    plan = situation.working and situation.working.adopted
    if not (plan and plan.rotations):
        return {}
    units, trains = units_by_service(situation.case, plan), situation.case.train
    found: dict[tuple[object, ...], list[str]] = {
        (trains[name].calls[0].station, name): own for name, own in units.items() if name in trains
    }
    for service in (each for each in plan.with_moves.services if each.id in units):
        first = service.calls[0]
        found[first.station, service.train or (service.kind, first.departure)] = units[service.id]
    return found
