"""The whole day under a plan, arranged for the rules to read."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from turnout.model.movement import Movement, Visit, movements, planned_movement
from turnout.model.plan import Plan
from turnout.model.runs import Way
from turnout.model.situation import Situation
from turnout.model.timetable import Call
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
    def __init__(self, situation: Situation, plan: Plan) -> None:
        self.situation = situation
        self.plan = plan
        self.case = situation.case
        self.network = self.case.network
        self.operations = self.case.settings.operations
        self.words = Words(self.network)
        self.movements = movements(self.case, plan)
        self.planned = [movement for movement in self.movements if not movement.as_published]
        self.on_rails = [movement for movement in self.movements if movement.kind != "bus"]
        self._failures = situation.disruption.failures

    @cached_property
    def paths(self) -> list[list[Run]]:
        """The runs of each movement on rails, in running order."""
        return [self._runs(movement) for movement in self.on_rails]

    @cached_property
    def runs(self) -> dict[Way, list[Run]]:
        """The runs on rails over each section, in the order in which they enter it."""
        runs: dict[Way, list[Run]] = defaultdict(list)
        for path in self.paths:
            for run in path:
                if not run.is_stranded:
                    runs[run.way].append(run)
        return {
            way: sorted(over, key=lambda run: (run.departure, run.arrival))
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

    @cached_property
    def working(self) -> list[Movement]:
        """What the adopted plan has that is not as published."""
        working = self.situation.working
        return [planned_movement(self.case, s) for s in working.plan.services] if working else []

    def is_past(self, time: int) -> bool:
        now = self.situation.now
        return now is not None and time < now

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

    def _runs(self, movement: Movement) -> list[Run]:
        return [
            Run(
                movement,
                (a.station, b.station),
                a.departure,
                b.arrival,
                published_run(movement, a, b),
                self.stranded_until(movement, a, b) is not None,
            )
            for a, b in pairwise(movement.visits)
        ]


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


def ends_as_published(movement: Movement) -> bool:
    train = movement.train
    return train is not None and movement.visits[-1].position == len(train.calls) - 1
