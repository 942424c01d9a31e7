"""Looks things up in a timed day, and names them."""

from functools import cached_property
from typing import Literal

import numpy as np

from turnout.arrays.day import BUS, SERVICE_KINDS, Day, runs_of
from turnout.compiled import NONE, Array
from turnout.model.clock import format_minute
from turnout.model.movement import Movement, Visit
from turnout.model.timetable import Train
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import closed_tracks, own_lateness
from turnout.schedule.steps import StepRow
from turnout.units.working import UnitWorking
from turnout.words import ADDED, Words


class TimedDay:
    """A row is one of the day's calls; a call is a published one."""

    def __init__(self, scheduler: Scheduler, day: Day, units: UnitWorking | None = None) -> None:
        self._units = units
        self.scheduler = scheduler
        self.situation = scheduler.situation
        self.index = scheduler.index
        self.words = Words.for_orders(self.index.case)
        self.calls, self.services = day
        self.runs = runs_of(day)
        self.service_of = np.full(len(self.calls), NONE)
        lengths = self.services["last"] - self.services["first"]
        self.service_of[self.runs] = np.repeat(np.arange(len(lengths)), lengths)
        self.service_of[self.services["last"]] = np.arange(len(lengths))

    @cached_property
    def on_rails(self) -> Array:
        return self.runs[self.services["kind"][self.service_of[self.runs]] != BUS]

    @cached_property
    def ids(self) -> list[str]:
        """Of each service: its own, or its train's if it runs as published."""
        own = self.scheduler.name(Day(self.calls, self.services))
        trains = self.index.case.trains
        return [own.get(n) or trains[t].id for n, t in enumerate(self.services["train"].tolist())]

    @cached_property
    def units(self) -> UnitWorking:
        return self._units or UnitWorking(self.scheduler, Day(self.calls, self.services))

    @cached_property
    def own_lateness(self) -> Array:
        return own_lateness(self.scheduler.arrays)

    def changed_services(self) -> dict[int, Movement]:
        """Where and when each runs that is not just its published train."""
        names = self.scheduler.name(Day(self.calls, self.services))
        return {service: self._movement(service, name) for service, name in names.items()}

    def _movement(self, service: int, name: str) -> Movement:
        own, stations = self.services[service], self.index.case.network.stations
        origin = self.index.first_call[own["train"]]
        calls = self.calls[own["first"] : own["last"] + 1]
        rows = calls[["station", "arrival", "departure", "stops", "published"]].tolist()
        visits = tuple(
            Visit(stations[at].code, come, go, stops, None if call == NONE else call - origin)
            for at, come, go, stops, call in rows
        )
        kind = SERVICE_KINDS[int(own["kind"])]
        return Movement(name, kind, self.train_of(service), visits, None, "", None)

    def row(self, call: int) -> int:
        """Where the day makes a published call. Where a train fails and goes on, the second."""
        rows = np.flatnonzero((self.calls["published"] == call) & (self.service_of != NONE))
        return int(rows[self.service_of[rows].argmax()])

    def first_row(self, call: int) -> int:
        """Where the train of a published call sets out, which may be at another terminal."""
        is_own = self.services["train"] == self.index.railway.train_of[call]
        return int(self.services["first"][is_own][0])

    def leaving_by(self, row: int) -> Array:
        """The rows from which trains take the same track, in the order in which they do."""
        rows = self.on_rails[self.calls["track"][self.on_rails] == self.calls["track"][row]]
        return rows[np.argsort(self.calls["departure"][rows], kind="stable")]

    def ready(self, row: int) -> int:
        """When it could leave a published call, but for orders and other trains."""
        timing = self.scheduler.arrays.timing[self.calls["published"][row]]
        has_come = row != self.services["first"][self.service_of[row]]
        return int(
            max(timing["not_before"], has_come * (self.arrival(row) + timing["least_dwell"]))
        )

    def lateness(self, rows: Array, event: Literal["arrival", "departure"]) -> Array:
        """0 where there is no published time."""
        own = self.calls["published"][rows]
        due = self.index.railway.published.calls[event][own]
        return np.where(own == NONE, 0, self.calls[event][rows] - due)

    def train(self, call: int) -> str:
        """That of a published call, by where it comes from."""
        return self.words.train(self.index.locate(call)[0])

    def added(self, step: StepRow) -> list[int]:
        """The services that this order and those just like it add. Any given earlier are first."""
        route, services = self.scheduler.routes.stations[step.route], self.services
        is_alike = (services["ordered_for"] == step.time) & (services["kind"] == step.service)
        return [
            service
            for service in np.flatnonzero(is_alike).tolist()
            if tuple(
                map(self.code, range(services["first"][service], services["last"][service] + 1))
            )
            == route
        ]

    def arrival(self, row: int) -> int:
        return int(self.calls["arrival"][row])

    def departure(self, row: int) -> int:
        return int(self.calls["departure"][row])

    def due(self, call: int) -> int:
        return int(self.index.railway.published.calls["departure"][call])

    def code(self, row: int) -> str:
        return self.index.case.network.stations[self.calls["station"][row]].code

    def station(self, row: int) -> str:
        return self.words.station(self.code(row))

    def train_of(self, service: int) -> Train | None:
        train = self.services["train"][service]
        return None if train == NONE else self.index.case.trains[train]

    def has_part(self, service: int, way: int) -> bool:
        """Whether its train runs again further on (1), or has run before (-1)."""
        trains = self.services["train"]
        return 0 <= service + way < len(trains) and trains[service + way] == trains[service]

    def service(self, service: int) -> str:
        """By where it comes from: "the 05:10 S2 from Vallorbe"."""
        if train := self.train_of(service):
            return self.words.train(train)
        first = self.services["first"][service]
        kind = ADDED[SERVICE_KINDS[self.services["kind"][service]]]
        return f"the {format_minute(self.departure(first))} {kind} from {self.station(first)}"

    def meets_closure(self, service: int) -> int | None:
        """Where one that sets out during a closure goes on to a track that has to reopen first."""
        first, last = self.services[["first", "last"]][service].item()
        rows = (
            row
            for number, restriction in enumerate(self.situation.felt_restrictions)
            if not restriction.is_setting_up
            for row in range(first, last)
            if self.departure(first) <= restriction.end <= self.departure(row)
            and closed_tracks(self.scheduler.arrays, number)[self.calls["track"][row]]
        )
        return min(rows, default=None)

    def awaits_reopening(self, row: int) -> bool:
        """Whether it is ready for a closed track before that opens."""
        ready, call = self.arrival(row), self.calls["published"][row]
        if row == self.services["first"][self.service_of[row]] and call != NONE:
            ready = self.due(call)
        return any(
            closed_tracks(self.scheduler.arrays, number)[self.calls["track"][row]]
            and ready <= restriction.end <= self.departure(row)
            for number, restriction in enumerate(self.situation.felt_restrictions)
            if not restriction.is_setting_up
        )
