"""The other terminals that a train could use, and the ways between them and its own."""

from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from turnout.formats.track.geometry import km_between
from turnout.model.case import Case, once_per_case
from turnout.model.clock import to_seconds
from turnout.model.joins import joined_runs
from turnout.model.network import Section
from turnout.model.timetable import Train
from turnout.resources.clearance import takes
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.situation_arrays import closed_tracks
from turnout.schedule.steps import DIVERT, StepRow
from turnout.tuning import TERMINALS

Way = tuple[str, ...]
"""From the junction with a train's own way to the other terminal."""


def near(case: Case, code: str) -> list[str]:
    """The stations that could stand in for this one: trains can turn there, and there is room.

    First come those to which the case has a walk or a link, then the nearest.
    """
    known = _near_so_far(case)
    if code not in known:
        network = case.network
        found = dict.fromkeys((*_linked(case, code), *_within_reach(case, code)))
        found.pop(code, None)
        known[code] = [
            other
            for other in found
            if network.station[other].turn
            and network.berths[other].trains != 1
            and network.island[other] == network.island[code]
        ]
    return known[code]


@once_per_case
def _near_so_far(case: Case) -> dict[str, list[str]]:
    return {}


def _linked(case: Case, code: str) -> list[str]:
    ways = [(way.seconds, {way.a, way.b}) for way in case.network.walks]
    ways += ((link.seconds, {link.a, link.b}) for link in case.network.links)
    own = sorted((seconds, min(ends - {code})) for seconds, ends in ways if {code} < ends)
    return [other for seconds, other in own if seconds <= TERMINALS.most_seconds]


def _within_reach(case: Case, code: str) -> list[str]:
    stations = case.network.stations
    points = {s.code: (s.lat, s.lon) for s in stations if s.lat is not None and s.lon is not None}
    if code not in points:
        return []
    apart = sorted((km_between(points[code], point), other) for other, point in points.items())
    return [other for km, other in apart if km <= TERMINALS.most_km]


def way_off(
    case: Case,
    train: Train,
    position: int,
    terminal: str,
    is_open: Callable[[Section], bool] = lambda _: True,
) -> Way | None:
    """The shortest from that call that takes its unit, and meets its own way nowhere else."""
    junction = train.calls[position].station
    own = {call.station for call in train.calls}
    if terminal in own or own.issuperset(case.network.neighbours[junction]):
        return None
    own.remove(junction)

    def usable(section: Section) -> bool:
        is_apart = own.isdisjoint((section.a, section.b))
        return is_apart and is_open(section) and takes(case, section, train.unit_type)

    return case.network.shortest_path(junction, terminal, usable)


def ways_off(
    case: Case,
    train: Train,
    lost: str,
    positions: range,
    is_open: Callable[[Section], bool] = lambda _: True,
) -> list[tuple[int, Way]]:
    """To each of a few terminals near the `lost` one, from the first of these calls with a way."""
    own, network = {call.station for call in train.calls}, case.network
    junctions = [p for p in positions if set(network.neighbours[train.calls[p].station]) - own]

    def ways(terminal: str) -> Iterator[tuple[int, Way]]:
        for position in junctions[: TERMINALS.junctions]:
            if way := way_off(case, train, position, terminal, is_open):
                yield position, way

    others = [code for code in near(case, lost) if code not in own][: TERMINALS.tried]
    found = (each for terminal in others for each in islice(ways(terminal), 1))
    return list(islice(found, TERMINALS.offered))


def runs_joined(case: Case, train: Train, first: int, last: int) -> bool:
    """Into, between or out of these calls. Such a train keeps its terminal."""
    return any((train.id, position) in joined_runs(case) for position in range(first - 1, last + 1))


def ending_step(scheduler: Scheduler, train: Train, position: int, way: Way) -> StepRow:
    leaves, last = (scheduler.index.call(train.id, n) for n in (position, len(train.calls) - 1))
    return StepRow(DIVERT, leaves, last, route=scheduler.routes.number(way))


def starting_step(scheduler: Scheduler, train: Train, position: int, way: Way) -> StepRow:
    first, joins = (scheduler.index.call(train.id, n) for n in (0, position))
    return StepRow(DIVERT, first, joins, route=scheduler.routes.number(way[::-1]))


def starts_at(scheduler: Scheduler, step: StepRow) -> str | None:
    """The other terminal from which the step starts its train, if it does."""
    return _terminal(scheduler, step, step.call, 0)


def ends_at(scheduler: Scheduler, step: StepRow) -> str | None:
    """The other terminal at which the step ends its train, if it does."""
    return _terminal(scheduler, step, step.rejoin, -1)


def terminal_of(scheduler: Scheduler, step: StepRow) -> str | None:
    return starts_at(scheduler, step) or ends_at(scheduler, step)


def replaced_calls(scheduler: Scheduler, step: StepRow) -> range:
    """Those that another terminal takes the place of, if the step names one."""
    if ends_at(scheduler, step):
        return range(step.call + 1, step.rejoin + 1)
    return range(step.call, step.rejoin) if starts_at(scheduler, step) else range(0)


def _terminal(scheduler: Scheduler, step: StepRow, call: int, end: int) -> str | None:
    if step.do != DIVERT:
        return None
    train, position = scheduler.index.locate(call)
    station = scheduler.routes.stations[step.route][end]
    return None if station == train.calls[position].station else station


class Terminals:
    """Finds the diversions to and from other terminals that keep a train clear of a restriction."""

    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler, self._index = scheduler, scheduler.index
        self._case = scheduler.index.case
        self._known: dict[object, list[tuple[int, Way]]] = {}

    def avoiding(self, entry: int, exit_: int, restriction: int) -> list[StepRow]:
        """For a train's runs between two of its calls. Those that end it come first."""
        scheduler, case = self._scheduler, self._case
        train, position = self._index.locate(entry)
        last, after = len(train.calls) - 1, position + exit_ - entry
        before, beyond = range(position, -1, -1), range(after, last + 1)
        ending = [
            ending_step(scheduler, train, leaves, way)
            for leaves, way in self._ways(train, last, before, restriction)
            if case.network.station[way[-1]].is_a_turning_side(way[-2])
            and self._suits(train, leaves, last, way)
        ]
        return ending + [
            starting_step(scheduler, train, joins, way)
            for joins, way in self._ways(train, 0, beyond, restriction)
            if self._suits(train, 0, joins, way)
        ]

    def _ways(
        self, train: Train, lost: int, positions: range, restriction: int
    ) -> list[tuple[int, Way]]:
        """They are the same for all trains with one way and one type of unit."""
        stations = tuple(call.station for call in train.calls)
        key = stations, train.unit_type, lost, positions, restriction
        if key not in self._known:
            closed, track = closed_tracks(self._scheduler.arrays, restriction), self._index.track
            self._known[key] = ways_off(
                self._case, train, stations[lost], positions, lambda s: not closed[track[s.a, s.b]]
            )
        return self._known[key]

    def _suits(self, train: Train, first: int, last: int, way: Way) -> bool:
        """In place of its way between these calls: it is within the limit on delays."""
        case = self._case
        usual = train.calls[last].arrival - train.calls[first].departure
        most = usual + to_seconds(case.settings.operations.max_delay_minutes)
        seconds = sum(case.network.neighbours[a][b].run_seconds for a, b in pairwise(way))
        return seconds <= most and not runs_joined(case, train, first, last)
