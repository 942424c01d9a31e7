"""A neighbourhood's parameters: drawn at random, or set by the first infeasibility (5.2.2)."""

from collections.abc import Callable
from random import Random

from turnout.compiled import NONE
from turnout.model.clock import next_minute
from turnout.resources.ways import reverses
from turnout.schedule.steps import HOLD
from turnout.search.draft import Draft
from turnout.search.papers.binder import neighbourhoods as change
from turnout.search.papers.binder.timetable import Place, Timetable
from turnout.search.space import SearchSpace

Operator = Callable[[Timetable], Draft | None]

_TRAIN_EVERY = 900
_BUS_EVERY = 300


class Draws:
    def __init__(self, space: SearchSpace, dice: Random, delays: range) -> None:
        """`delays` are the seconds by which a train may be delayed or advanced."""
        self._dice, self._delays = dice, delays
        rules, start, index = space.rules, space.scheduler.situation.start, space.index
        trains = [index.case.trains[train] for train in space.trains]
        ways = ((index.line[t.line], tuple(call.station for call in t.calls)) for t in trains)
        turns = {station.code for station in index.case.network.stations if station.turn}
        self._lines = [
            (line, way)
            for line, way in dict.fromkeys(ways)
            if {way[0], way[-1]} <= turns and not reverses(way)
        ]
        hops = (way[n : n + 2] for _, way in self._lines for n in range(len(way) - 1))
        self._sections = list(dict.fromkeys(hops))
        gaps = (space.ways.between(crossing.entry, crossing.exit) for crossing in space.hit)
        self._gaps = list(dict.fromkeys(way[::step] for way in gaps for step in (1, -1)))
        first_train = next_minute(max(start, rules.first_new_departure))
        self._train_times = range(first_train, rules.until + 1, _TRAIN_EVERY)
        first_bus = next_minute(max(start, rules.first_bus))
        self._bus_times = range(first_bus, rules.until + 1 if rules.buses else 0, _BUS_EVERY)

    def cancel(self, timetable: Timetable) -> Draft | None:
        place = self._place(timetable)
        return place and change.cancel(timetable, place.service)

    def cancel_after(self, timetable: Timetable) -> Draft | None:
        place = self._place(timetable)
        return place and change.cancel_after(timetable, place)

    def delay(self, timetable: Timetable) -> Draft | None:
        place = self._place(timetable)
        return place and change.shift(timetable, place.service, self._seconds())

    def delay_after(self, timetable: Timetable) -> Draft | None:
        place = self._place(timetable)
        return place and change.shift_after(timetable, place, self._seconds())

    def advance(self, timetable: Timetable) -> Draft | None:
        services = [*(place.service for place in _held(timetable)), *timetable.added]
        if not services:
            return None
        return change.shift(timetable, self._dice.choice(services), -self._seconds())

    def advance_after(self, timetable: Timetable) -> Draft | None:
        if not (held := _held(timetable)):
            return None
        return change.shift_after(timetable, self._dice.choice(held), -self._seconds())

    def reroute(self, timetable: Timetable) -> Draft | None:
        place = self._place(timetable)
        return place and change.reroute(timetable, place)

    def insert_train(self, timetable: Timetable) -> Draft | None:
        if not (self._lines and self._train_times):
            return None
        line, way = self._dice.choice(self._lines)
        return change.insert_train(timetable, line, way, self._dice.choice(self._train_times))

    def insert_bus(self, timetable: Timetable) -> Draft | None:
        return self._bus(timetable, self._sections)

    def bridge(self, timetable: Timetable) -> Draft | None:
        """Disruption mitigation: a bus across a closure."""
        return self._bus(timetable, self._gaps)

    def restoring(self) -> dict[str, Operator]:
        """Feasibility restoration: each neighbourhood, applied to the first infeasibility."""

        def at(timetable: Timetable) -> Place:
            return timetable.conflicts[0].place

        return {
            "CC": lambda t: change.cancel(t, at(t).service),
            "PC": lambda t: change.cancel_after(t, at(t)),
            "CD": lambda t: change.shift(t, at(t).service, self._to_pass_after(t)),
            "PD": lambda t: change.shift_after(t, at(t), self._to_pass_after(t)),
            "CA": lambda t: change.shift(t, at(t).service, -self._to_pass_before(t)),
            "PA": lambda t: change.shift_after(t, at(t), -self._to_pass_before(t)),
            "RR": lambda t: change.reroute(t, at(t)),
            "TA": lambda t: change.turn_around(t, at(t)),
        }

    def _to_pass_after(self, timetable: Timetable) -> int:
        place, reopening = timetable.conflicts[0]
        if reopening == NONE:
            return timetable.space.rules.headway
        return self._at_least(reopening - timetable.departure(place.row))

    def _to_pass_before(self, timetable: Timetable) -> int:
        place, reopening = timetable.conflicts[0]
        if reopening == NONE:
            return timetable.space.rules.headway
        start = min(c.start for c in timetable.space.restrictions if c.end == reopening)
        return self._at_least(int(timetable.day.calls["arrival"][place.row + 1]) - start)

    def _at_least(self, seconds: int) -> int:
        return next((delay for delay in self._delays if delay >= seconds), self._delays[-1])

    def _seconds(self) -> int:
        return self._dice.choice(self._delays)

    def _place(self, timetable: Timetable) -> Place | None:
        if not timetable.services:
            return None
        places = list(timetable.places(self._dice.choice(timetable.services)))
        return self._dice.choice(places) if places else None

    def _bus(self, timetable: Timetable, ways: list[tuple[str, ...]]) -> Draft | None:
        if not (ways and self._bus_times):
            return None
        way, time = self._dice.choice(ways), self._dice.choice(self._bus_times)
        return change.insert_bus(timetable, way, time)


def _held(timetable: Timetable) -> list[Place]:
    space = timetable.space
    calls = {step.call for step in timetable.draft.steps if step.do == HOLD}
    trains = {space.train_of[call] for call in calls}
    own = (s for s, train in enumerate(timetable.day.services["train"].tolist()) if train in trains)
    return [p for s in own for p in timetable.places(s) if timetable.call(p.row) in calls]
