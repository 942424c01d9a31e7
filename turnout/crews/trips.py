"""A day's trains, cut into the pieces that one crew must work from end to end."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.crew_terms import CrewTerms
from turnout.model.duty import DRIVER, LegRole
from turnout.model.joins import joined_runs
from turnout.model.movement import Movement

Key = tuple[str, float]
"""Names a piece from one plan to the next: its trip's name, and the mark of its first call."""

Loads = Callable[[str, int, int], float]
"""The most passengers that a train carries between two positions, on the published day."""

_ON_AN_ADDED_TRAIN = 50


@dataclass(slots=True, eq=False)
class Trip:
    """A movement on rails."""

    movement: Movement
    name: str
    """Its train's id or, if it is added, one that it keeps whatever other trains do."""
    marks: list[float]
    """By visit: its published position, or a number between those before and after it."""
    pieces: list["Stretch"] = field(default_factory=list)

    def stretch(self, role: LegRole, first: int, last: int) -> "Stretch":
        train, a, b = self.movement.train, self.movement.visits[first], self.movement.visits[last]
        way = a.station, b.station, a.departure, b.arrival
        return Stretch(role, *way, self, first, last, train.id if train else None)


@dataclass(slots=True, eq=False)
class Stretch:
    """A leg of a duty. One that is driven from one relief to the next is a piece."""

    role: LegRole | None
    """None for where a crew stands ready, from `arrival` on."""
    origin: str
    destination: str
    departure: int
    arrival: int
    trip: Trip | None = None
    first: int = 0
    last: int = 0
    """Among the trip's visits."""
    train: str | None = None
    key: Key = ("", 0)
    jobs: frozenset[str] = frozenset()
    sections: set[frozenset[str]] = field(default_factory=set)
    load: float = 0

    def later(self, seconds: int) -> "Stretch":
        return replace(self, departure=self.departure + seconds, arrival=self.arrival + seconds)

    def goes_on_from(self, other: "Stretch") -> bool:
        return self.trip is other.trip is not None and self.first == other.last


def named(day: Iterable[Movement]) -> Iterator[Trip]:
    """With no pieces yet."""
    added: Counter[str] = Counter()
    for movement in sorted(day, key=lambda each: each.visits[0].departure):
        if movement.train:
            yield Trip(movement, movement.train.id, _marks(movement))
        elif movement.kind != "bus":
            way = "\n".join(visit.station for visit in movement.visits)
            added[way] += 1
            yield Trip(movement, f"{way}\n{added[way]}", [*range(len(movement.visits))])


def _marks(movement: Movement) -> list[float]:
    marks, mark = [], -1.0
    for visit in movement.visits:
        mark = mark + 1 / 1024 if visit.position is None else visit.position
        marks.append(mark)
    return marks


class Cutter:
    def __init__(self, case: Case, terms: CrewTerms, loads: Loads) -> None:
        self._case, self._terms, self._loads = case, terms, loads

    def cut(self, trip: Trip, is_made: Callable[[str, int], bool]) -> Trip:
        """`is_made` says whether a train makes the run from a position."""
        visits, train = trip.movement.visits, trip.movement.train
        reliefs = (n for n in range(1, len(visits) - 1) if self._is_relief(trip.movement, n))
        for first, last in pairwise([0, *reliefs, len(visits) - 1]):
            piece, own = trip.stretch("drive", first, last), visits[first : last + 1]
            piece.key = trip.name, trip.marks[first]
            piece.sections = {frozenset((a.station, b.station)) for a, b in pairwise(own)}
            piece.jobs = frozenset(self._jobs(trip, first, last, is_made))
            ends = max(0, int(trip.marks[first])), int(trip.marks[last])
            piece.load = self._loads(train.id, *ends) if train else _ON_AN_ADDED_TRAIN
            trip.pieces.append(piece)
        return trip

    def _is_relief(self, movement: Movement, index: int) -> bool:
        visit, train = movement.visits[index], movement.train
        if visit.stops:
            if visit.station in self._terms.relief_stations:
                return True
        elif train and visit.position is not None and train.calls[visit.position].stops:
            return False
        return train is not None and (train.id, visit.position) in self._terms.handovers

    def _jobs(
        self, trip: Trip, first: int, last: int, is_made: Callable[[str, int], bool]
    ) -> set[str]:
        """Of two joined trains, one needs the other's crew if it runs alone."""
        movement, terms = trip.movement, self._terms
        if movement.train is None:
            jobs = terms.jobs_on(movement.line) if movement.line else {DRIVER}
            return jobs if movement.kind == "train" else jobs & {DRIVER}
        worked, marks = terms.worked.get(trip.name, {}), trip.marks[first : last + 1]
        if any(b != a + 1 or a != int(a) for a, b in pairwise(marks)):
            return set(worked)
        runs, twins = range(int(marks[0]), int(marks[-1])), joined_runs(self._case)
        jobs = {job for job, own in worked.items() if not own.isdisjoint(runs)}
        for twin in filter(None, (twins.get((trip.name, run)) for run in runs)) if twins else ():
            theirs = terms.worked.get(twin[0], {})
            jobs |= {job for job in theirs if twin[1] in theirs[job] and not is_made(*twin)}
        return jobs
