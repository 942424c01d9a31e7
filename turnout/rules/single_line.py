"""`single_line`: opposing trains take turns on one track.

On a section with one track, a train enters a headway after the opposing one has left, or after
their published gap if that is less. Two trains that are published to meet there may do so.

A closure that cuts any section down to one track makes its whole stretch one single line, extended
at each end to the nearest crossover, junction or end of the line. Opposing trains that are both on
it at some time during the closure need a full headway between one leaving and the other entering,
unless both entered before `now`.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from turnout.model.network import Network, Section
from turnout.rules.breach import Breach
from turnout.rules.day import Day, Run
from turnout.rules.periods import gap, meets
from turnout.troubles.restriction import Restriction
from turnout.words import clock


def check(day: Day) -> Iterator[Breach]:
    for section in day.network.sections:
        if section.tracks == 1:
            yield from _single_track(day, section)
    for restriction in day.situation.restrictions:
        if _leaves_one_track(day.network, restriction):
            yield from _single_line_working(day, restriction)


def _single_track(day: Day, section: Section) -> Iterator[Breach]:
    headway = day.operations.headway
    runs = [*day.runs.get((section.a, section.b), ()), *day.runs.get((section.b, section.a), ())]
    for first, second in _opposing(runs, headway):
        needed = headway
        if first.published and second.published:
            needed = min(headway, gap(first.published, second.published))
        if needed >= 0 and second.departure < first.arrival + needed:
            yield _breach(day, first, second, needed)


def _leaves_one_track(network: Network, restriction: Restriction) -> bool:
    sections = (network.neighbours[a][b] for a, b in pairwise(restriction.stations))
    return any(section.tracks > 1 and restriction.tracks_left(section) == 1 for section in sections)


def _single_line_working(day: Day, restriction: Restriction) -> Iterator[Breach]:
    headway = day.operations.headway
    line = _extended(day.network, _extended(day.network, restriction.stations)[::-1])[::-1]
    passages = _passages(day.paths_during(restriction, line), line)
    during = [each for each in passages if meets(restriction, each.departure, each.arrival)]
    for first, second in _opposing(during, headway):
        if not day.is_past(second.departure):
            yield _breach(day, first, second, headway)


def _extended(network: Network, line: tuple[str, ...]) -> tuple[str, ...]:
    """The line continued past its last station, to where trains can change track."""
    while not network.station[line[-1]].has_crossover:
        onward = [station for station in network.neighbours[line[-1]] if station != line[-2]]
        if len(onward) != 1 or onward[0] in line:
            break
        line = (*line, onward[0])
    return line


def _passages(paths: Iterable[list[Run]], line: tuple[str, ...]) -> Iterator[Run]:
    """Each train's way through the line, as one run in the direction of the whole line."""
    direction = dict.fromkeys(pairwise(line), (line[0], line[-1]))
    direction |= dict.fromkeys(pairwise(reversed(line)), (line[-1], line[0]))
    for path in paths:
        for way, group in groupby(
            path, key=lambda run: None if run.is_stranded else direction.get(run.way)
        ):
            if way:
                runs = list(group)
                yield Run(runs[0].movement, way, runs[0].departure, runs[-1].arrival, None)


def _opposing(runs: list[Run], headway: int) -> Iterator[tuple[Run, Run]]:
    """Pairs of which the second enters less than a headway after the opposing first has left."""
    recent: list[Run] = []
    for run in sorted(runs, key=lambda run: (run.departure, run.arrival)):
        recent = [other for other in recent if other.arrival + headway > run.departure]
        for other in recent:
            if other.way != run.way and other.movement is not run.movement:
                yield other, run
        recent.append(run)


def _breach(day: Day, first: Run, second: Run, needed: int) -> Breach:
    return Breach(
        f"{day.words.service(second.movement)} enters the single line "
        f"{day.words.between(*second.way)} at {clock(second.departure)}, but must wait until "
        f"{clock(first.arrival + needed)} for {day.words.service(first.movement)} to clear it",
        [first.movement.id, second.movement.id],
        second.way,
        second.departure,
    )
