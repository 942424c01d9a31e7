"""Which unit works each service. The scheduler only counts units, but an order must name one."""

from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from turnout.arrays.day import BUS, Day
from turnout.compiled import NONE
from turnout.rules import day as rules
from turnout.rules.sidings import put_away
from turnout.rules.stays import successors
from turnout.schedule.scheduler import Scheduler


class Unit(NamedTuple):
    source: Literal["brought", "standing", "spare", "missing"]
    """`standing` has been there since the day began."""
    bringer: int = NONE
    """The service that has brought it."""
    ready: int = 0
    is_usual: bool = False
    """The service would have it with no order."""


class UnitWorking:
    """A train keeps its published unit if that is ready. If not, it takes the one least missed."""

    def __init__(self, scheduler: Scheduler, day: Day) -> None:
        self._scheduler, self._index, self._day = scheduler, scheduler.index, day
        self._calls, self._services = day
        self._starts = self._calls[self._services["first"]]
        self._ends = self._calls[self._services["last"]]
        own = self._index.railway.published.services[self._services["train"]]
        is_train = self._services["train"] != NONE
        self._is_from_origin = is_train & (self._starts["published"] == own["first"])
        self._is_to_end = is_train & (self._ends["published"] == own["last"])
        self._known: dict[tuple[int, int], dict[int, Unit]] = {}

    def of(self, service: int) -> Unit:
        return self._pool(int(self._starts["station"][service]), service)[service]

    def taker(self, service: int) -> int:
        """The service that its unit works next, or NONE."""
        pool = self._pool(int(self._ends["station"][service]), service)
        return next((other for other, unit in pool.items() if unit.bringer == service), NONE)

    def is_put_away(self, service: int) -> bool:
        return service in self._left_standing[1]

    def _pool(self, station: int, service: int) -> dict[int, Unit]:
        key = station, int(self._services["unit_type"][service])
        if key not in self._known:
            self._known[key] = self._hand_out(*key)
        return self._known[key]

    def _hand_out(self, station: int, unit_type: int) -> dict[int, Unit]:
        services = self._services
        is_alike = (services["unit_type"] == unit_type) & (services["kind"] != BUS)
        starting = np.flatnonzero(is_alike & (self._starts["station"] == station)).tolist()
        is_brought = is_alike & (self._ends["station"] == station) & ~services["fails"]
        ready = {each: self._ready(each) for each in np.flatnonzero(is_brought).tolist()}
        promised = {s: int(services["takes"][s]) for s in starting if services["takes"][s] != NONE}
        if not self._is_to_end[list(ready)].all():
            promised |= {s: b for b, s in self._left_standing[0].items() if b in ready}
        usual = self._published_links(starting, list(ready))
        free = sorted(ready.keys() - promised.values(), key=lambda each: (ready[each], each))
        stock = max(self._index.railway.stock[station, unit_type], self._needed(station, unit_type))
        spares = int(self._index.railway.stations["spare_units"][station])
        linked, found = self._linked, {}
        for service in sorted(starting, key=self._starts["departure"].__getitem__):
            own, leaves = usual.pop(service, NONE), self._starts["departure"][service]
            takes_any = (
                bool(self._is_from_origin[service]) and services["train"][service] not in linked
            )
            at_hand = [each for each in free if ready[each] <= leaves]
            # A unit that another train counts on is the last to be taken, and the latest such.
            wanted = {
                b: self._starts["departure"][s] for s, b in usual.items() if s not in promised
            }
            idle = [each for each in at_hand if each not in wanted]
            if service in promised:
                bringer = promised[service]
            elif own in at_hand:
                bringer = own
            elif stock > 0 and (takes_any or not idle):
                stock, found[service] = stock - 1, Unit("standing", is_usual=takes_any)
                continue
            elif at_hand:
                bringer = idle[0] if idle else max(at_hand, key=wanted.__getitem__)
            else:
                spares, found[service] = spares - 1, Unit("spare" if spares > 0 else "missing")
                continue
            is_in_turn = takes_any and bringer not in wanted and bool(self._is_to_end[bringer])
            found[service] = Unit("brought", bringer, ready[bringer], bringer == own or is_in_turn)
            free = [each for each in free if each != bringer]
        return found

    def _needed(self, station: int, unit_type: int) -> int:
        """To begin the published day with, if each unit keeps to the train that is named for it."""
        (calls, trains), named = self._index.railway.published, list(self._linked)
        is_alike = trains["unit_type"] == unit_type
        leaves = is_alike & (calls["station"][trains["first"]] == station)
        leaves[named] = False
        comes = np.flatnonzero(is_alike & (calls["station"][trains["last"]] == station))
        free = trains[[n for n in comes.tolist() if not self._index.case.trains[n].next]]
        ready = np.sort(calls["arrival"][free["last"]] + free["turn"])
        departures = np.sort(calls["departure"][trains["first"][leaves]])
        back = np.searchsorted(ready, departures, side="right")
        return int((np.arange(1, len(departures) + 1) - back).max(initial=0))

    def _ready(self, service: int) -> int:
        end = self._ends[service]
        timing, call = self._scheduler.arrays.timing, end["published"]
        held = 0 if call == NONE else timing["unit_held"][call]
        return int(max(end["arrival"] + self._services["turn"][service], held))

    @cached_property
    def _linked(self) -> set[int]:
        """The trains whose unit the timetable names."""
        return {self._index.train[train.next] for train in self._index.case.trains if train.next}

    def _published_links(self, starting: list[int], ending: list[int]) -> dict[int, int]:
        """For each of those that start, the one whose unit it is published to have."""
        trains, train_of = self._index.case.trains, self._services["train"]
        by_next = {trains[train_of[s]].next: s for s in ending if self._is_to_end[s]}
        ids = {s: trains[train_of[s]].id for s in starting if self._is_from_origin[s]}
        return {service: by_next[name] for service, name in ids.items() if name in by_next}

    @cached_property
    def _left_standing(self) -> tuple[dict[int, int], set[int]]:
        """Who takes each unit from its platform, and which are put away, as Why has it."""
        names, trains = self._scheduler.name(self._day), self._index.case.trains
        ids = (names.get(n) or trains[t].id for n, t in enumerate(self._services["train"].tolist()))
        number = {name: n for n, name in enumerate(ids)}
        day = rules.Day(self._scheduler.situation, self._scheduler.plan(self._day))
        formed, away = successors(day), put_away(day)
        return (
            {number[m.id]: number[formed[id(m)].id] for m in day.planned if id(m) in formed},
            {number[m.id] for m in day.planned if id(m) in away},
        )
