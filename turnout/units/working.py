"""Which units work each service of a timed day."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from turnout.arrays.day import UNLIMITED, Day
from turnout.compiled import NONE
from turnout.model.plan import Plan
from turnout.model.rolling_stock import capacity_with, rolling_stock
from turnout.model.rotation import Formation, PlannedRotation
from turnout.rules import day as rules
from turnout.rules.sidings import put_away
from turnout.rules.stays import successors
from turnout.schedule.scheduler import Scheduler
from turnout.units.allocation import allocate
from turnout.units.steering import steer
from turnout.units.stints import Stint, UnitDay, disturbed_types, stints_of


class Unit(NamedTuple):
    """Where a service has its unit from."""

    source: Literal["brought", "moved", "standing", "spare", "missing"]
    """`standing` has been there since the day began. `moved` has come empty."""
    bringer: int = NONE
    """The service that has brought it."""
    ready: int = 0
    is_usual: bool = False
    """The service would have it with no order of its own."""
    names: tuple[str, ...] = ()
    """Of all its units, if the railway has named them."""


class UnitWorking:
    def __init__(self, scheduler: Scheduler, day: Day) -> None:
        self.scheduler, self.day, self.stock = scheduler, day, rolling_stock(scheduler.index.case)
        names = scheduler.name(day)
        self._types = disturbed_types(scheduler, day, names)
        self.stints = stints_of(scheduler, day, names, self._types)
        """By service, if its type of unit is disturbed."""
        self._away = self._pair()
        self.hand_out(())

    def hand_out(self, moves: Sequence[Stint]) -> None:
        """Afresh, with these beside the day's services."""
        stints = [*self.stints.values(), *moves]
        self.days = allocate(self.scheduler.situation, stints, self._types)
        dues = {own.unit: own.due for own in self.scheduler.index.case.rotations if own.due}
        if dues:
            steer(self.days, dues, self.scheduler.arrays.rules.first_new_departure)
        self.on: dict[Stint, list[tuple[UnitDay, int]]] = defaultdict(list)
        """Its units, each with the stint's position in its day."""
        for day in self.days:
            for position, stint in enumerate(day.stints):
                self.on[stint].append((day, position))

    @cached_property
    def plan(self) -> Plan:
        """The day's timetable, with nothing of its units."""
        return self.scheduler.plan(self.day)

    def _pair(self) -> set[str]:
        """Notes who takes each unit from its platform, as Why has it. Returns those put away."""
        takes = self.day.services["takes"].tolist()
        for service, stint in self.stints.items():
            stint.takes = self.stints.get(takes[service])
        if all(stint.is_to_end for stint in self.stints.values()):
            return set()
        day = rules.Day(self.scheduler.situation, self.plan)
        formed, away = successors(day), put_away(day)
        by_id = {stint.id: stint for stint in self.stints.values()}
        for bringer in (each for each in day.planned if id(each) in formed):
            by_id[formed[id(bringer)].id].takes = by_id[bringer.id]
        return {each.id for each in day.planned if id(each) in away}

    def of(self, service: int) -> Unit:
        if service not in self.stints:
            return Unit("standing", is_usual=True)
        return self.for_stint(self.stints[service])

    def for_stint(self, stint: Stint) -> Unit:
        """Of several, one that it does not usually have."""
        units = [self._unit(day, position) for day, position in self.on[stint]]
        names = tuple(day.unit for day, _ in self.on[stint])
        found = min(units, key=lambda unit: unit.is_usual)
        return found._replace(names=names) if self.stock.named.issuperset(names) else found

    def _unit(self, day: UnitDay, position: int) -> Unit:
        stint, stock = day.stints[position], self.stock
        takes_any = stint.is_from_origin and stint.trip not in stock.assigned
        if not position:
            if day.unit not in stock.rotation:
                return Unit("missing" if day.is_missing else "spare")
            is_own = stint.is_from_origin and stock.rotation[day.unit].trips[0].id == stint.trip
            return Unit("standing", is_usual=is_own or (takes_any and day.unit not in stock.named))
        last = day.stints[position - 1]
        if last.service == NONE:
            return Unit("moved", ready=last.ready, is_usual=True)
        rotations = stock.units_of.get(last.trip or "", ()) if last.is_to_end else ()
        booked = {
            trip.id for own in rotations if (trip := stock.following.get((own, last.trip or "")))
        }
        is_needed = any(
            trip in stock.assigned and self._departures.get(trip, NONE) > stint.departure
            for trip in booked
        )
        is_own = stint.is_from_origin and stint.trip in booked
        is_in_turn = takes_any and last.is_to_end and not is_needed
        # A train does not wait for a unit that is only guessed to be its own.
        ready = min(last.ready, stint.first_ready) if is_in_turn else last.ready
        return Unit("brought", last.service, ready, is_own or is_in_turn)

    @cached_property
    def _departures(self) -> dict[str | None, int]:
        """Of the trains that count on their usual unit."""
        own = (each for each in self.stints.values() if each.is_from_origin and not each.takes)
        return {each.trip: each.departure for each in own}

    def taker(self, service: int) -> int:
        """The service that its unit works next, or NONE."""
        after = (d.stints[n + 1 : n + 2] for d, n in self.on[self.stints[service]])
        return next((stint.service for own in after for stint in own), NONE)

    def taker_of_detached(self, stint: Stint) -> int:
        """The service that gets the unit which this one leaves behind, or NONE."""
        day, position = self.on[stint][0]
        if position:
            left = (d.stints[n + 1 : n + 2] for d, n in self.on[day.stints[position - 1]])
        else:
            usual = self.stock.units_of.get(stint.trip or "", ())
            left = (each.stints[:1] for each in self.days if each.unit in usual)
        return next((s.service for own in left for s in own if s is not stint), NONE)

    def is_put_away(self, service: int) -> bool:
        return self.stints[service].id in self._away

    def rotations(self) -> tuple[PlannedRotation, ...]:
        """Those that change in more than their times."""
        return tuple(
            PlannedRotation(
                unit=day.unit,
                services=tuple(stint.id for stint in day.stints),
                is_missing=day.is_missing,
                has_failed=day.has_failed,
            )
            for day in self.days
            if day.has_failed or self._is_changed(day)
        )

    def _is_changed(self, day: UnitDay) -> bool:
        own = self.stock.rotation.get(day.unit)
        whole = [each.is_from_origin and each.is_to_end and each.trip for each in day.stints]
        return whole != [trip.id for trip in (own.trips if own else ())]

    def formed(self) -> list[tuple[Stint, int]]:
        """Each service that has not its usual number of units, with the number that it has."""
        own = ((stint, len(self.on[stint])) for stint in self.stints.values())
        return [(stint, units) for stint, units in own if units != stint.size]

    def formations(self) -> tuple[Formation, ...]:
        return tuple(
            Formation(service=stint.id, units=units, detaches=stint.detaches)
            for stint, units in self.formed()
        )

    def with_capacities(self) -> Day:
        """The day, with room in each train for as many as its units hold."""
        if not (formed := self.formed()):
            return self.day
        services, arrays = self.day.services.copy(), self.scheduler.arrays
        for stint, units in formed:
            own = services[stint.service]
            like = arrays.line_trains[own["line"]] if own["train"] == NONE else own["train"]
            if (usual := int(arrays.railway.published.services["capacity"][like])) != UNLIMITED:
                own["capacity"] = capacity_with(usual, units, stint.size)
        return Day(self.day.calls, services)
