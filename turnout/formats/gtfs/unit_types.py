"""Guesses which lines have the same type of unit."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from turnout.formats.gtfs.days import Days
from turnout.formats.gtfs.groups import connected
from turnout.formats.gtfs.railway import Railway
from turnout.formats.gtfs.units import Working
from turnout.formats.notes import Notes
from turnout.formats.track.geometry import Hop, hop
from turnout.model.network import Network, Section
from turnout.model.timetable import Train

_SHARED_BY_BOTH = 1 / 3
_WITHIN = 0.9
"""Shares of the kilometres that a line's trains run."""
_OTHER_SERVICE = 3
"""A line whose stops lie so many times further apart is another kind of service."""
_LEAST_USE = 0.05
"""Of the runs on a line's busiest section. Where it runs less, it is diverted or a visitor."""


def with_unit_types(
    trains: list[Train], railway: Railway, workings: Iterable[Working], days: Days, notes: Notes
) -> tuple[list[Train], Network]:
    """Lines have one type if a unit goes on as the other, or if they share much of their way.

    A section with no train on this day takes the types that run there on other days.
    """
    line = {train.id: train.line for train in trains}
    links = {(train.line, line[train.next]) for train in trains if train.next}
    links |= {
        (first.line, then.line)
        for first, then, _ in workings
        if railway.station_of[first.calls[-1].station] == railway.station_of[then.calls[0].station]
        and first.arrival <= then.departure
    }
    runs: dict[str, Counter[Hop]] = defaultdict(Counter)
    stops: Counter[str] = Counter()
    for timing in (timing for timing in railway.timings if timing.days):
        own, times = runs[timing.train.line], timing.runs(days)
        stops[timing.train.line] += times * sum(call.stops for call in timing.train.calls[1:])
        for a, b in pairwise(timing.train.calls):
            own[hop(a.station, b.station)] += times
    lines = {*runs, *line.values()}
    links = {(a, b) for a, b in links if a in lines and b in lines}
    links.update(_sharing(runs, railway.hops.km, stops))
    groups = sorted(connected(sorted(lines), links), key=len, reverse=True)
    unit_type = {name: f"type {n}" for n, group in enumerate(groups, 1) for name in group}
    if len(groups) > 1:
        notes.guessed.append(
            f"Guessed {len(groups)} unit types, for lines that share no unit and little track."
        )
    typed = [
        replace(train, unit_type=unit_type[train.line], guessed=train.guessed | {"unit_type"})
        for train in trains
    ]
    in_use = {hop(a.station, b.station) for train in trains for a, b in pairwise(train.calls)}

    def with_types(section: Section) -> Section:
        if (ends := hop(section.a, section.b)) in in_use:
            return section
        types = tuple(sorted({unit_type[name] for name, own in runs.items() if ends in own}))
        return replace(section, unit_types=types, guessed=section.guessed | {"unit_types"})

    network = railway.network
    return typed, replace(network, sections=tuple(map(with_types, network.sections)))


def _sharing(
    runs: dict[str, Counter[Hop]], km: dict[Hop, float], stops: Counter[str]
) -> Iterator[tuple[str, str]]:
    """A line that lies within several joins only one, or a city shuttle would pool them all."""
    users: dict[Hop, list[str]] = defaultdict(list)
    for line in sorted(runs):
        least = _LEAST_USE * max(runs[line].values())
        for ends in (ends for ends, times in runs[line].items() if times >= least):
            users[ends].append(line)
    shares: dict[str, dict[str, float]] = {line: defaultdict(float) for line in runs}
    whole = {line: sum(n * km[ends] for ends, n in own.items()) for line, own in runs.items()}
    spacing = {line: whole[line] / max(1, stops[line]) for line in runs}
    for line, own in runs.items():
        for ends, times in own.items():
            for other in users[ends]:
                near, far = sorted((spacing[line], spacing[other]))
                if other != line and far <= _OTHER_SERVICE * near:
                    shares[line][other] += times * km[ends] / whole[line]
    for line, theirs in shares.items():
        for other, share in theirs.items():
            if min(share, shares[other].get(line, 0)) >= _SHARED_BY_BOTH:
                yield line, other
        if hosts := sorted(other for other, share in theirs.items() if share >= _WITHIN):
            yield line, max(hosts, key=theirs.__getitem__)
