"""The values that an import made up, and that an order or a changed train relies on."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from turnout.model.action import Step
from turnout.model.case import Case, once_per_case
from turnout.model.diversion import other_terminal
from turnout.model.movement import Movement, Visit
from turnout.model.network import Network, Section, Station
from turnout.model.situation import Situation
from turnout.resources.clearance import stations_passed
from turnout.schedule.retries import STANDING
from turnout.schedule.situation_arrays import single_line_of

_Way = tuple[str, str]
_Run = tuple[int, int, str]
"""When it arrives, when it left, and its train or service."""


@dataclass(frozen=True, order=True)
class Guess:
    kind: Literal["station", "section", "line"]
    subject: tuple[str, ...]
    """A station's code, a section's `a` and `b`, or a line."""
    field: str
    """As in `guessed`."""


def under_step(case: Case, step: Step) -> Iterator[Guess]:
    """That trains can turn and stand where it says, and that the unit suits the work."""
    if step.service == "bus":
        return
    network, train = case.network, case.train.get(step.train or "")
    turns = [step.route[0], step.route[-1]] if step.do == "add" else []
    if train and step.do in ("end", "start") and step.call:
        turns.append(train.calls[step.call].station)
    turns += filter(None, [other_terminal(case, step)])
    way = stations_passed(case, step)
    turns += (b for a, b, c in zip(way, way[1:], way[2:], strict=False) if a == c)
    for code in turns:
        yield from _of_station(network.station[code], "turn", "turn_from")
    line = train.line if train else step.line or ""
    sections = [network.neighbours[a][b] for a, b in pairwise(step.route)]
    for section in sections:
        yield from _of_section(section, "unit_types")
    giver = case.train[step.unit_of].line if step.unit_of else line
    own = _sections_by_line(case).get(line, set())
    if giver != line or any(not each.unit_types and each.ends not in own for each in sections):
        typed = _lines_with_guessed_units(case)
        yield from (Guess("line", (name,), "unit_type") for name in (giver, line) if name in typed)


def under_trouble(situation: Situation) -> Iterator[Guess]:
    """What decides how much of the railway is left beside a partial closure or a failed train."""
    network = situation.case.network
    for restriction in situation.felt_restrictions:
        for a, b in pairwise(restriction.stations):
            section = network.neighbours[a][b]
            if restriction.tracks:
                yield from _of_section(section, "tracks")
        if line := single_line_of(restriction, network):
            yield from _of_crossovers(network, line, restriction.stations)
    for failure in situation.disruption.failures:
        if failure.is_station:
            yield from _of_berths(network, failure.stations[0])


class ChangedTrains:
    """What each service of a plan relies on, where it is off the published day."""

    def __init__(self, case: Case, planned: Sequence[Movement], cancelled: Iterable[str]) -> None:
        self._case = case
        self._replaced = {*cancelled, *(each.train.id for each in planned if each.train)}
        self._runs: dict[_Way, list[_Run]] = defaultdict(list)
        for each in (each for each in planned if each.kind != "bus"):
            for a, b in pairwise(each.visits):
                self._runs[a.station, b.station].append((b.arrival, a.departure, each.id))

    def under(self, movement: Movement) -> Iterator[Guess]:
        """Any single line, double track where it meets a train, and the room where it stands."""
        network = self._case.network
        for a, b in pairwise(movement.visits if movement.kind != "bus" else ()):
            section = network.section(a.station, b.station)
            if section and not _is_as_published(movement, a, b):
                if "tracks" in section.guessed and (section.tracks == 1 or self._meets(a, b)):
                    yield from _of_section(section, "tracks")
                if section.tracks == 1:
                    yield from _of_station(network.station[b.station], "loop")
            if _stands(movement, b):
                yield from _of_berths(network, b.station)
        last, train = movement.visits[-1], movement.train
        if movement.kind != "bus" and not (train and last.position == len(train.calls) - 1):
            yield from _of_berths(network, last.station)
            yield from _of_station(network.station[last.station], "siding_units", "depot_units")

    def _meets(self, a: Visit, b: Visit) -> bool:
        """Whether a train the other way is too close for one track."""
        headway, back = self._case.settings.operations.headway, (b.station, a.station)
        start, end = a.departure - headway, b.arrival + headway
        published, longest = _published_runs(self._case).get(back, ([], 0))
        near = published[
            bisect_left(published, (start,)) : bisect_left(published, (end + longest,))
        ]
        others = (*self._runs.get(back, ()), *(r for r in near if r[2] not in self._replaced))
        return any(start < arrival and departure < end for arrival, departure, _ in others)


def _is_as_published(movement: Movement, a: Visit, b: Visit) -> bool:
    if movement.train is None or a.position is None or b.position != a.position + 1:
        return False
    start, end = movement.train.calls[a.position : a.position + 2]
    return (start.departure, end.arrival) == (a.departure, b.arrival)


def _stands(movement: Movement, visit: Visit) -> bool:
    train, position = movement.train, visit.position
    call = train.calls[position] if train and position is not None else None
    usual = call.departure - call.arrival if call else 0
    return visit.departure - visit.arrival > usual + STANDING


def _of_station(station: Station, *fields: str) -> Iterator[Guess]:
    return (Guess("station", (station.code,), f) for f in fields if f in station.guessed)


def _of_section(section: Section, *fields: str) -> Iterator[Guess]:
    return (Guess("section", (section.a, section.b), f) for f in fields if f in section.guessed)


def _of_berths(network: Network, code: str) -> Iterator[Guess]:
    return _of_station(network.station[code], network.berths[code].field)


def _of_crossovers(network: Network, line: Sequence[str], closed: Sequence[str]) -> Iterator[Guess]:
    """At the ends of a single line, and where it had to be extended for want of one."""
    for code in (code for code in line if code not in closed[1:-1]):
        station = network.station[code]
        yield from _of_station(station, "turn" if station.crossover is None else "crossover")


@once_per_case
def _published_runs(case: Case) -> dict[_Way, tuple[list[_Run], int]]:
    """In the order of their arrival, with the seconds that the longest takes."""
    runs: dict[_Way, list[_Run]] = defaultdict(list)
    for train in case.trains:
        for a, b in pairwise(train.calls):
            runs[a.station, b.station].append((b.arrival, a.departure, train.id))
    return {way: (sorted(own), max(r[0] - r[1] for r in own)) for way, own in runs.items()}


@once_per_case
def _sections_by_line(case: Case) -> dict[str, set[frozenset[str]]]:
    found: dict[str, set[frozenset[str]]] = defaultdict(set)
    for line, way in {(t.line, tuple(call.station for call in t.calls)) for t in case.trains}:
        found[line].update(map(frozenset, pairwise(way)))
    return found


@once_per_case
def _lines_with_guessed_units(case: Case) -> set[str]:
    return {train.line for train in case.trains if "unit_type" in train.guessed}
