"""A day's movements as runs along one corridor: the geometry of the time-space diagram."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from app.shared.charts.corridors import Corridor
from turnout.model.movement import Movement, Visit
from turnout.model.result import Wait

Direction = Literal["both", "down", "up"]
Point = tuple[float, float]
"""Seconds of the service day, and a level on the corridor."""
Turn = tuple[Movement, Movement]
"""A service that ends, and the one that its unit forms."""

_HOOK_SHARE, _DEEPEST_HOOK = 0.014, 0.18
"""Of the corridor's length, and in mean gaps."""
_HOOK_LANES = 4


class Run(NamedTuple):
    """One movement between two neighbouring stations."""

    movement: Movement
    number: int
    """Its place among the movement's runs."""
    start: Visit
    end: Visit

    @property
    def lateness(self) -> int:
        """In seconds, at whichever end is later. An added run has none."""
        train, start, end = self.movement.train, self.start, self.end
        if train is None or start.position is None or end.position is None:
            return 0
        due = train.calls[start.position].departure, train.calls[end.position].arrival
        return max(start.departure - due[0], end.arrival - due[1])


@dataclass(frozen=True)
class Frame:
    """What a diagram has room for."""

    corridor: Corridor
    start: int
    end: int
    direction: Direction = "both"

    def runs(self, day: Iterable[Movement]) -> list[Run]:
        shown = self._ways_shown()
        return [
            Run(movement, number, start, end)
            for movement in day
            if movement.visits[0].departure <= self.end
            and movement.visits[-1].arrival >= self.start
            for number, (start, end) in enumerate(pairwise(movement.visits))
            if (start.station, end.station) in shown
        ]

    def _ways_shown(self) -> set[tuple[str, str]]:
        down = set(pairwise(self.corridor.stations))
        up = {(b, a) for a, b in down}
        return {"down": down, "up": up, "both": down | up}[self.direction]


def paths(
    runs: Iterable[Run], corridor: Corridor, trapped: Sequence[Wait] = ()
) -> list[list[Point]]:
    """Runs joined into lines. A line breaks wherever the next run of its movement is missing."""
    lines: list[list[Point]] = []
    previous = None
    for run in runs:
        if not (
            previous and previous.movement is run.movement and previous.number + 1 == run.number
        ):
            lines.append([(run.start.arrival, corridor.level[run.start.station])])
        lines[-1] += points(run, corridor, trapped)
        previous = run
    return [[point for point, _ in groupby(line)] for line in lines]


def points(run: Run, corridor: Corridor, trapped: Sequence[Wait] = ()) -> list[Point]:
    """From departure to arrival, with a level stretch half way if the train stands on the line.

    Such a wait lasts from when the train is due to when it arrives, so it is drawn earlier by the
    half of the run that is still to come.
    """
    here, there = corridor.level[run.start.station], corridor.level[run.end.station]
    leaves, arrives = run.start.departure, run.end.arrival
    standing = [
        (time - (wait.start - leaves) // 2, (here + there) / 2)
        for wait in trapped
        if wait.service == run.movement.id
        and {*wait.stations} == {run.start.station, run.end.station}
        for time in (wait.start, wait.end)
        if leaves <= time <= arrives
    ]
    return [(leaves, here), *standing, (arrives, there)]


def not_run(published: Iterable[Run], day: Iterable[Movement]) -> list[Run]:
    """The published runs that no movement makes: cancelled, or bypassed by a detour."""
    made: dict[str, set[tuple[int | None, int | None]]] = defaultdict(set)
    for movement in day:
        if movement.train:
            made[movement.train.id] |= set(pairwise(v.position for v in movement.visits))
    return [run for run in published if (run.number, run.number + 1) not in made[run.movement.id]]


def detours(day: Iterable[Movement]) -> Iterator[Run]:
    """Each as one run, from where the train leaves its way to where it is back on it, or ends."""
    for movement in (each for each in day if each.train and not each.as_published):
        visits = movement.visits
        known = [n for n, visit in enumerate(visits[:-1]) if visit.position is not None]
        for a, b in pairwise([*known, len(visits) - 1]):
            if b > a + 1 or visits[b].position != (visits[a].position or 0) + 1:
                yield Run(movement, a, visits[a], visits[b])


def is_bypassed(published: Run, detour: Run) -> bool:
    train, start, end = detour.movement.train, detour.start.position, detour.end.position
    is_own = train is not None and train.id == published.movement.id
    return is_own and end is not None and (start or 0) <= published.number < end


@dataclass(frozen=True)
class Hook:
    """A unit that ends one service and forms another."""

    ending: Movement
    formed: Movement
    points: list[Point]


def hooks(runs: Iterable[Run], turns: Iterable[Turn], corridor: Corridor) -> Iterator[Hook]:
    """Each bends away from the line that it ends, so that it cannot be taken for a wait.

    Those that overlap at a station bend to different depths. One of the two trains must be drawn.
    """
    drawn = {(run.movement.id, visit.station) for run in runs for visit in (run.start, run.end)}
    shown = [
        turn for turn in turns if any((m.id, turn[1].visits[0].station) in drawn for m in turn)
    ]
    depth = min(_HOOK_SHARE * max(corridor.level.values()), _DEEPEST_HOOK)
    free_from: dict[float, list[int]] = defaultdict(lambda: [0] * _HOOK_LANES)
    for ending, formed in sorted(shown, key=lambda turn: turn[0].visits[-1].arrival):
        last, first = ending.visits[-1], formed.visits[0]
        level = corridor.level[last.station]
        lanes = free_from[level]
        lane = min(range(_HOOK_LANES), key=lambda lane: max(lanes[lane], last.arrival))
        lanes[lane] = first.departure
        goes_to = corridor.level.get(formed.visits[1].station, level)
        side = corridor.level.get(ending.visits[-2].station, goes_to)
        bend = level + (lane + 1) * (depth if side <= level else -depth)
        inset = min(60, (first.departure - last.arrival) / 3)
        corners = [(last.arrival + inset, bend), (first.departure - inset, bend)]
        yield Hook(ending, formed, [(last.arrival, level), *corners, (first.departure, level)])


def planned_turns(day: Sequence[Movement]) -> Iterator[Turn]:
    by_id = {movement.id: movement for movement in day}
    by_train = {m.train.id: m for m in reversed(day) if m.train}
    for ending in day:
        formed = by_id.get(ending.forms or "") or by_train.get(ending.forms or "")
        station = ending.visits[-1].station
        if formed and formed.visits[0].station == station and not is_routine(ending, formed):
            yield ending, formed


def is_routine(ending: Movement, formed: Movement) -> bool:
    """A turn at the published end of both trains, which every day has."""
    ends_as_published = ending.train and ending.visits[-1].position == len(ending.train.calls) - 1
    return bool(ends_as_published) and formed.visits[0].position == 0
