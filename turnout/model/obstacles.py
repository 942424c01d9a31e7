"""What a disruption does to the track: all of its trouble as closures, and the trains stranded."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from turnout.model.case import Case
from turnout.model.disruption import Closure, Disruption, Failure
from turnout.model.movement import Movement, movements
from turnout.model.plan import Plan

Stranded = Mapping[tuple[str, int], int]
"""By train and the position of the call that it has left: when it can reach the next."""


def on_the_track(case: Case, closures: Iterable[Closure], stranded: Stranded) -> list[Closure]:
    """Those reported keep their numbers. What follows from them comes after."""
    own, following = [], []
    for closure in closures:
        if closure.setup:
            ready = min(closure.start + closure.setup, closure.end)
            following.append(Closure(closure.stations, closure.start, ready, setup=closure.setup))
        if closure.failure and closure.is_station:
            following += _around_the_platform(case, closure, closure.failure)
        elif closure.failure:
            closure = replace(closure, end=max([closure.end, *_clear_at(case, closure, stranded)]))
        own.append(closure)
    return own + following


def _clear_at(case: Case, closure: Closure, stranded: Stranded) -> Iterator[int]:
    for (train, position), arrival in stranded.items():
        run = case.train[train].calls[position : position + 2]
        if tuple(call.station for call in run) == closure.stations:
            yield arrival


def _around_the_platform(case: Case, closure: Closure, failure: Failure) -> list[Closure]:
    """With one platform, nothing passes. Of two, all trains share the other: where they cannot
    change track, as part of a single line."""
    network, calls = case.network, case.train[failure.train].calls
    station = network.station[closure.stations[0]]
    around = calls[failure.position - 1 : failure.position + 2]
    way = list(dict.fromkeys(call.station for call in around))
    tracks = [network.neighbours[a][b].tracks for a, b in pairwise(way)]
    platforms = station.platforms or (None if station.turn else tracks[0])
    start = max(closure.start, calls[failure.position].arrival + 1)
    double = [pair for pair, number in zip(pairwise(way), tracks, strict=True) if number == 2]
    if start >= closure.end:
        return []
    if platforms == 1:
        return [Closure(closure.stations, start, closure.end)]
    if platforms == 2 and double and not station.turn:
        return [Closure((double[0][0], *(b for _, b in double)), start, closure.end, tracks=1)]
    return [Closure(closure.stations, start, closure.end, tracks=1)] if platforms == 2 else []


def stranded_by(case: Case, disruption: Disruption, working: Plan | None, since: int) -> Stranded:
    """A train that fails between stations, and those that had followed it onto its track."""
    stranded: dict[tuple[str, int], int] = {}
    # Only a working plan says where a late train is.
    late = set() if working else {delay.train for delay in disruption.delays}
    for closure in disruption.closures:
        if closure.failure is None or closure.is_station:
            continue
        failed = closure.failure.train, closure.failure.position - 1
        runs = sorted(_runs_over(movements(case, working or Plan()), closure.stations))
        entered = next((departure for departure, _, run in runs if run == failed), closure.start)
        start, section = max(closure.start, since), case.network.section(*closure.stations)
        has_one_lane = section is not None and section.tracks < 4
        behind = [
            run
            for departure, arrival, run in runs
            if has_one_lane and entered < departure < start <= arrival and run[0] not in late
        ]
        for place, run in enumerate([failed, *behind]):
            arrival = closure.end + place * case.settings.operations.headway
            stranded[run] = max(arrival, stranded.get(run, 0))
    return stranded


def _runs_over(
    day: list[Movement], way: tuple[str, ...]
) -> Iterator[tuple[int, int, tuple[str, int]]]:
    """The published runs over a section, in one direction."""
    for movement in day:
        for a, b in pairwise(movement.visits):
            if (a.station, b.station) != way or not movement.train or a.position is None:
                continue
            if b.position == a.position + 1:
                yield a.departure, b.arrival, (movement.train.id, a.position)
