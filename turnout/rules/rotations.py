"""`rotations`: each service has its units, and each unit can work its day."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from turnout.model.movement import Movement, ends_as_published
from turnout.model.rolling_stock import rolling_stock, usual_units
from turnout.model.rotation import PlannedRotation
from turnout.model.timetable import Train
from turnout.rules.breach import Breach
from turnout.rules.day import Day
from turnout.words import clock, count


class _Leg(NamedTuple):
    id: str
    origin: str
    destination: str
    departure: int
    arrival: int
    ready: int
    unit_type: str | None
    """None for a published empty run."""
    on: Movement | Train | None = None
    fails: bool = False


def check(day: Day) -> Iterator[Breach]:
    if day.plan.rotations is not None:
        yield from _Rotations(day.with_moves).breaches()


class _Rotations:
    def __init__(self, day: Day) -> None:
        self._day, self._words, self._stock = day, day.words, rolling_stock(day.case)
        self._listed = {own.unit: own for own in day.plan.rotations or ()}
        self._planned = {each.id: each for each in day.planned if each.kind != "bus"}
        self._worked: Counter[str] = Counter()
        self._found: dict[tuple[str, str], list[_Leg]] = defaultdict(list)
        """By station and type: the first leg of each unit that is missing."""
        self._gained: Counter[tuple[str, str]] = Counter()
        """The same: how many more units end the day there than are published to."""
        self._failed: Counter[str] = Counter()

    def breaches(self) -> Iterator[Breach]:
        stock, plan = self._stock, self._day.plan
        for unit, times in Counter(own.unit for own in plan.rotations or ()).items():
            is_known = unit in stock.rotation or unit in stock.spares
            if times > 1:
                yield Breach(f"unit {unit} is listed {times} times")
            if is_known == self._listed[unit].is_missing:
                yield Breach(
                    f"unit {unit} is not missing" if is_known else f"there is no unit {unit}"
                )
                return
        touched = {*self._day.services_of, *(each.service for each in plan.formations)}
        touched.update(f.train for f in self._day.situation.disruption.failures)
        for own in self._listed.values():
            published = stock.rotation[own.unit].trips if own.unit in stock.rotation else ()
            touched.update(own.services, (trip.id for trip in published))
        others = {unit for trip in touched for unit in stock.units_of.get(trip, ())}
        for own in (
            *self._listed.values(),
            *map(self._as_published, sorted(others - self._listed.keys())),
        ):
            yield from self._of_unit(own)
        trains = touched & self._day.case.train.keys() - self._day.services_of.keys()
        for name in sorted({*self._planned, *trains}):
            yield from self._formation(name)
        yield from self._of_formations()
        yield from self._shortages()
        yield from self._for_tomorrow()

    def _as_published(self, unit: str) -> PlannedRotation:
        """On whatever runs of its trains. What is missing shows as a gap."""
        services: list[str] = []
        for trip in self._stock.rotation[unit].trips:
            parts = self._day.services_of.get(trip.id)
            in_order = sorted(parts or (), key=lambda part: part.visits[0].departure)
            services += [trip.id] if parts is None else [part.id for part in in_order]
        return PlannedRotation.model_construct(unit=unit, services=tuple(services))

    def _leg(self, name: str, ready: int) -> _Leg | None:
        """A published empty run leaves when it is due, or when its unit is ready."""
        day, turn = self._day, self._day.operations.turn
        if movement := self._planned.get(name):
            first, last, train = movement.visits[0], movement.visits[-1], movement.train
            if train and ends_as_published(movement):
                turn = min(turn, self._stock.quickest_turn.get(train.id, turn))
            held = day.situation.units_held.get((train.id if train else "", last.position or 0), 0)
            free = max(last.arrival + turn, held if last.position is not None else 0)
            way = first.station, last.station, first.departure, last.arrival, free
            return _Leg(name, *way, movement.unit_type, movement, bool(day.failure_of(movement)))
        turn = min(turn, self._stock.quickest_turn.get(name, turn))
        if run := self._stock.empty_runs.get(name):
            arrives = max(run.start, ready) + run.end - run.start
            times = max(run.start, ready), arrives, arrives + turn
            return _Leg(name, run.origin, run.destination, *times, None)
        if name not in day.case.train or name in day.services_of:
            return None
        train = day.case.train[name]
        ends = train.calls[0].station, train.calls[-1].station
        return _Leg(
            name,
            *ends,
            train.departure,
            train.arrival,
            train.arrival + turn,
            train.unit_type,
            train,
        )

    def _said(self, leg: _Leg) -> str:
        if isinstance(leg.on, Train):
            return self._words.train(leg.on)
        empty = f"the {clock(leg.departure)} empty run from {self._words.station(leg.origin)}"
        return self._words.service(leg.on) if leg.on else empty

    def _of_unit(self, own: PlannedRotation) -> Iterator[Breach]:
        legs: list[_Leg] = []
        for name in own.services:
            if leg := self._leg(name, legs[-1].ready if legs else 0):
                legs.append(leg)
            else:
                yield Breach(f"unit {own.unit} is to work {name}, which is no train that runs")
        self._worked.update(leg.id for leg in legs)
        if own.is_missing and not legs:
            return
        published = self._stock.rotation.get(own.unit)
        kind = published.unit_type if published else next((e.unit_type for e in legs), None)
        origin = legs[0].origin if own.is_missing else self._stock.origin(own.unit)
        before = _Leg("", origin, origin, 0, 0, 0, kind)
        for leg in legs:
            if fault := self._fault(before, leg, kind):
                text = f"unit {own.unit} is to work {self._said(leg)}, but {fault}"
                yield Breach(text, [leg.id], [leg.origin], leg.departure)
            before = leg
        has_failed = own.has_failed or before.fails
        if own.is_missing:
            self._found[origin, kind or ""].append(legs[0])
        elif published:
            self._gained[published.destination, published.unit_type] -= 1
        self._failed[kind or ""] += has_failed
        if kind is not None and not (has_failed or own.is_missing):
            self._gained[before.destination, kind] += 1
        if published and not has_failed:
            yield from self._at_its_depot(own.unit, before)
            yield from self._failed_at_origin(own.unit, legs)

    def _fault(self, before: _Leg, leg: _Leg, unit_type: str | None) -> str | None:
        """What has left did so as soon as it had to."""
        free = before.arrival if self._day.is_past(leg.departure) else before.ready
        if before.fails:
            return "it has failed"
        if leg.unit_type not in (None, unit_type):
            return "that needs another type of unit"
        if leg.origin != before.destination:
            return f"it is at {self._words.station(before.destination)}"
        if leg.departure < free:
            return f"that leaves at {clock(leg.departure)} and it is not ready until {clock(free)}"
        return None

    def _at_its_depot(self, unit: str, last: _Leg) -> Iterator[Breach]:
        due = self._stock.rotation[unit].due
        if due and (last.destination != due.station or last.arrival > due.time):
            where = self._words.station(last.destination)
            fate = f"ends its day at {where}" + f" at {clock(last.arrival)}" * bool(last.id)
            yield Breach(
                f"unit {unit} is due at {self._words.station(due.station)} by {clock(due.time)}, "
                f"but {fate}",
                stations=[due.station],
                time=due.time,
                tolerated=True,
            )

    def _failed_at_origin(self, unit: str, legs: list[_Leg]) -> Iterator[Breach]:
        """Unless the plan says that another unit was there for the train, its own has failed."""
        if any(own.has_failed for own in self._listed.values()):
            return
        for failure in (f for f in self._day.situation.disruption.failures if f.is_at_origin):
            own = self._day.services_of.get(failure.train, ())
            names = {failure.train, *(part.id for part in own if part.visits[0].position == 0)}
            worked = [leg for leg in legs if leg.id in names]
            if worked and self._stock.units_of[failure.train] == [unit]:
                text = f"unit {unit} is to work {self._said(worked[0])}, but it has failed"
                yield Breach(text, [worked[0].id], [worked[0].origin], worked[0].departure)

    def _formation(self, name: str) -> Iterator[Breach]:
        leg, units = self._leg(name, 0), self._worked[name]
        assert leg is not None
        stated = (each.units for each in self._day.plan.formations if each.service == name)
        if units != (wanted := next(stated, self._usual(leg))):
            has = f"{count(units, 'unit')}, but is to have {wanted}" if units else "no unit"
            yield Breach(f"{self._said(leg)} has {has}", [name], [leg.origin], leg.departure)

    def _usual(self, leg: _Leg) -> int:
        if isinstance(leg.on, Movement):
            is_train = leg.on.kind == "train"
            return usual_units(self._day.case, leg.on.train, leg.on.line) if is_train else 1
        return usual_units(self._day.case, leg.on, None)

    def _of_formations(self) -> Iterator[Breach]:
        for each in self._day.plan.formations:
            if (leg := self._leg(each.service, 0)) is None:
                yield Breach(f"{each.service} has a formation, but is no train that runs")
            elif each.detaches and each.units >= self._usual(leg):
                text = f"{self._said(leg)} is to leave a unit behind, but runs with all of them"
                yield Breach(text, [leg.id], [leg.origin], leg.departure)
            elif each.detaches and leg.departure < self._earliest_for(leg):
                text = f"{self._said(leg)} is to leave a unit behind, but it is too late for that"
                yield Breach(text, [leg.id], [leg.origin], leg.departure)
        for name in (name for name in self._stock.empty_runs if self._worked[name] > 1):
            yield Breach(f"{self._worked[name]} units are to make the empty run {name}")

    def _earliest_for(self, leg: _Leg) -> int:
        """An order to run short needs notice, unless it has gone out already."""
        situation, train = (
            self._day.situation,
            leg.on.train if isinstance(leg.on, Movement) else leg.on,
        )
        given = {s.train for each in situation.standing for s in each.steps if s.do == "shorten"}
        if situation.now is None or (train and train.id in given):
            return 0
        return situation.now + self._day.operations.lead

    def _shortages(self) -> Iterator[Breach]:
        until = self._day.situation.until
        for (station, unit_type), own in self._found.items():
            if legs := sorted(
                (e for e in own if not self._day.is_past(e.departure)), key=lambda e: e.departure
            ):
                when = f" after {clock(until)}" * (legs[0].departure > until)
                yield Breach(
                    f"{self._words.station(station)} is short of {_units(len(legs), unit_type)}"
                    f"{when}, first for {self._said(legs[0])}",
                    [leg.id for leg in legs],
                    [station],
                    legs[0].departure,
                    tolerated=True,
                )

    def _for_tomorrow(self) -> Iterator[Breach]:
        """A spare unit can stand in. Nothing is said of what failed or missing units explain."""
        unused = (code for unit, code in self._stock.spares.items() if unit not in self._listed)
        spares, short = Counter(unused), defaultdict[str, list[str]](list)
        for (station, unit_type), gained in sorted(self._gained.items()):
            spares[station] -= (used := min(spares[station], max(0, -gained)))
            short[unit_type] += [station] * (-gained - used)
        for unit_type, stations in short.items():
            missing = sum(len(own) for pool, own in self._found.items() if pool[1] == unit_type)
            if len(stations) > self._failed[unit_type] + missing:
                for station, units in Counter(stations).items():
                    yield Breach(
                        f"{self._words.station(station)} ends the day short of "
                        f"{_units(units, unit_type)} for tomorrow",
                        stations=[station],
                        tolerated=True,
                    )


def _units(number: int, unit_type: str) -> str:
    return count(number, "unit") + f" ({unit_type})" * bool(unit_type)
