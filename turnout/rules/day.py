"""The day under a plan, arranged for the rules to read."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from turnout.model.case import Case
from turnout.model.movement import Movement, Visit, planned_movement, unchanged_at
from turnout.model.plan import Plan
from turnout.model.runs import Way
from turnout.model.situation import Situation
from turnout.model.timetable import Call
from turnout.rules.focus import ALL_DAY, Focus, focus_of, stations_of_the_changed
from turnout.rules.periods import meets
from turnout.troubles.disruption import Disruption
from turnout.troubles.failure import Failure
from turnout.troubles.restriction import Restriction
from turnout.words import Words


@dataclass(slots=True, eq=False)
class Run:
    """One movement between two neighbouring stations."""

    movement: Movement
    way: Way
    departure: int
    arrival: int
    published: tuple[int, int] | None
    """Its published departure and arrival; None for a new run."""
    is_stranded: bool = False
    """By a failure. It has the closed track to itself, and so meets no other train."""


class Day:
    def __init__(self, situation: Situation, plan: Plan, focus: Focus | None = None) -> None:
        """By default, the focus is wherever the plan or the trouble could lead to a breach."""
        self.situation = situation
        self.plan = plan
        self.case = situation.case
        self.network = self.case.network
        self.operations = self.case.settings.operations
        self.words = Words(self.network)
        self.planned = [planned_movement(self.case, service) for service in plan.services]
        self._failures = situation.disruption.failures
        self._planned_on_rails = [movement for movement in self.planned if movement.kind != "bus"]
        self._focus = focus_of(situation, self._planned_on_rails) if focus is None else focus
        self.stations = {*self._focus, *stations_of_the_changed(situation, plan)}
        """At any other, all trains come and go as published."""
        self.on_rails = self._at(self.stations)
        """Those that call at one of these stations."""
        self.moves: set[str] = set()
        """The ids of the plan's moves, if they are among its services."""

    @cached_property
    def with_moves(self) -> "Day":
        """The plan's moves are services like any other, and the focus is on them."""
        if not self.plan.moves:
            return self
        moving = [planned_movement(self.case, move) for move in self.plan.moves]
        day = Day(self.situation, self.plan.with_moves, focus_of(self.situation, moving))
        day.moves = {move.id for move in moving}
        return day

    def _at(self, stations: Collection[str]) -> list[Movement]:
        return unchanged_at(self.case, self.plan, stations) + self._planned_on_rails

    @cached_property
    def visits(self) -> list[tuple[Movement, int]]:
        """Those in focus, each as a movement on rails and an index among its own."""
        focus, found = self._focus, []
        for movement in self.on_rails:
            visits, last = movement.visits, len(movement.visits) - 1
            for index, visit in enumerate(visits):
                if (period := focus.get(visit.station)) and (
                    not movement.as_published
                    or (
                        visit.arrival <= period[1]
                        and period[0] <= visits[min(index + 1, last)].arrival
                    )
                ):
                    found.append((movement, index))
        return found

    @cached_property
    def nearby(self) -> list[Movement]:
        """Those with a visit in focus."""
        return list({id(movement): movement for movement, _ in self.visits}.values())

    def path(self, movement: Movement) -> list[Run]:
        return [self._run(movement, a, b) for a, b in pairwise(movement.visits)]

    def paths_during(
        self, restriction: Restriction, stations: Collection[str]
    ) -> Iterator[list[Run]]:
        """Of at least the movements on rails that are out during it, and call at one of these."""
        for movement in self._at(stations):
            times = [time for visit in movement.visits for time in (visit.arrival, visit.departure)]
            if meets(restriction, min(times), max(times) + 1):
                yield self.path(movement)

    @cached_property
    def runs(self) -> dict[Way, list[Run]]:
        """The runs in focus over each section, in the order in which they enter it."""
        runs: dict[Way, list[Run]] = defaultdict(list)
        for movement, index in self.visits:
            if index + 1 < len(visits := movement.visits):
                run = self._run(movement, visits[index], visits[index + 1])
                if not run.is_stranded:
                    runs[run.way].append(run)
        return {
            way: sorted(over, key=attrgetter("departure", "arrival"))
            for way, over in runs.items()
            if self.network.section(*way)
        }

    @cached_property
    def services_of(self) -> dict[str, list[Movement]]:
        """What takes the place of each train that the plan changes: nothing, if it is cancelled."""
        services: dict[str, list[Movement]] = {train: [] for train in self.plan.cancelled}
        for movement in self.planned:
            if movement.train:
                services.setdefault(movement.train.id, []).append(movement)
        return services

    def is_past(self, time: int) -> bool:
        now = self.situation.now
        return now is not None and time < now

    def is_settled(self, movement: Movement, *verbs: str, at: Visit | None = None) -> bool:
        """Whether a step that no plan can take back asks this of it, or adds it."""
        steps = self.situation.working.settled if self.situation.working else ()
        if movement.train is None:
            own = movement.kind, tuple(visit.station for visit in movement.visits)
            leaves = movement.visits[0].departure
            return any((s.service, s.route) == own and (s.time or 0) <= leaves for s in steps)
        of_train = (s for s in steps if s.train == movement.train.id and s.do in verbs)
        return any(at is None or step.call == at.position for step in of_train)

    def failure_of(self, movement: Movement) -> Failure | None:
        """The failure that ends this service, if one does."""
        if not self._failures:
            return None
        end = movement.train and movement.train.id, movement.visits[-1].position
        return next((f for f in self._failures if (f.train, f.position) == end), None)

    def stranded_until(self, movement: Movement, start: Visit, end: Visit) -> int | None:
        stranded = self.situation.stranded
        if not (stranded and movement.train and published_run(movement, start, end)):
            return None
        return stranded.get((movement.train.id, start.position or 0))

    def no_stop_at(self, visit: Visit) -> Restriction | None:
        """What keeps a train from stopping on this visit, if anything does."""
        for restriction in self.situation.restrictions:
            is_there = restriction.no_stop and restriction.stations == (visit.station,)
            if (
                is_there
                and max(restriction.start, self.situation.since) <= visit.arrival < restriction.end
            ):
                return restriction
        return None

    def _run(self, movement: Movement, a: Visit, b: Visit) -> Run:
        return Run(
            movement,
            (a.station, b.station),
            a.departure,
            b.arrival,
            published_run(movement, a, b),
            bool(self._failures) and self.stranded_until(movement, a, b) is not None,
        )


def published_at(case: Case, *stations: str) -> Day:
    """The published day, with all of it in focus at these stations."""
    return Day(Situation(case, Disruption()), Plan(), dict.fromkeys(stations, ALL_DAY))


def published_call(movement: Movement, visit: Visit) -> Call | None:
    if movement.train is None or visit.position is None:
        return None
    return movement.train.calls[visit.position]


def published_run(movement: Movement, start: Visit, end: Visit) -> tuple[int, int] | None:
    """The published departure and arrival between two visits; None if the run is new."""
    if movement.train is None or start.position is None or end.position != start.position + 1:
        return None
    calls = movement.train.calls
    return calls[start.position].departure, calls[start.position + 1].arrival
