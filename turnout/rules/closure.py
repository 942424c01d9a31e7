"""`closure`: no train uses a fully closed section or a closed station.

No train is in a section while all its tracks are closed. A run of zero seconds counts as its
instant. No train arrives at or leaves a closed station, though one may stand in it. Departures
before `now`, and arrivals at a closed station before `now`, are exempt.

A train that is on the stretch at `now` may run on to its end. With `traps`, it arrives at the next
station, or leaves the one that it is in, only when the closure has ended.

During its set-up time, all tracks of a stretch are closed. Each stage of a closure counts as a
closure of its own.
"""

from collections.abc import Iterator
from itertools import pairwise

from turnout.model.runs import Way
from turnout.rules.breach import Breach
from turnout.rules.day import Day, Run
from turnout.rules.periods import meets
from turnout.troubles.restriction import Restriction
from turnout.words import clock


def check(day: Day) -> Iterator[Breach]:
    for closure in day.situation.restrictions:
        yield from _station(day, closure) if closure.shuts_station else _stretch(day, closure)


def _station(day: Day, closure: Restriction) -> Iterator[Breach]:
    (station,) = closure.stations
    for neighbour in day.network.neighbours[station]:
        arriving, leaving = day.runs.get((neighbour, station)), day.runs.get((station, neighbour))
        events = [(run, "enters", run.arrival) for run in arriving or ()]
        events += [(run, "leaves", run.departure) for run in leaving or ()]
        for run, verb, time in events:
            if closure.start <= time < closure.end and not day.is_past(time):
                yield Breach(
                    f"{day.words.service(run.movement)} {verb} {day.words.station(station)} at "
                    f"{clock(time)}, but the station is closed {_period(closure)}",
                    [run.movement.id],
                    [station],
                    time,
                )


def _stretch(day: Day, closure: Restriction) -> Iterator[Breach]:
    stretch = {*pairwise(closure.stations), *pairwise(reversed(closure.stations))}
    closed = {
        way
        for way in stretch
        if (section := day.network.section(*way)) and closure.tracks_left(section) == 0
    }
    for path in day.paths_during(closure, closure.stations):
        inside = [r for r in path if r.way in closed and meets(closure, r.departure, r.arrival)]
        inside = [run for run in inside if not run.is_stranded]
        if not inside:
            continue
        if closure.traps:
            inside = [run for run in inside if not _sits_it_out(day, closure, run)]
        else:
            clearing = _clearing(day, closure, stretch, path)
            inside = [r for r in inside if not day.is_past(r.departure) and r not in clearing]
        # One finding for a train, however many sections it crosses.
        if inside:
            yield _breach(day, closure, inside[0])


def _sits_it_out(day: Day, closure: Restriction, run: Run) -> bool:
    """Whether a run that meets a trapping closure is over by now, or held until its end."""
    now = day.situation.now
    if now is None or run.departure >= now:
        return False
    return run.arrival <= now or run.arrival >= closure.end


def _clearing(day: Day, closure: Restriction, stretch: set[Way], path: list[Run]) -> list[Run]:
    """The runs by which a train that is inside the stretch at `now` gets out of it."""
    inner = closure.stations[1:-1]
    runs: list[Run] = []
    caught = False
    for run in path:
        if caught and run.way in stretch:
            runs.append(run)
        if run.way in stretch:
            caught = caught or day.is_past(run.departure)
        else:
            caught = day.is_past(run.arrival)
        caught = caught and run.way[1] in inner
    return runs


def _breach(day: Day, closure: Restriction, run: Run) -> Breach:
    trapped = ", and it is trapped there" if day.is_past(run.departure) else ""
    return Breach(
        f"{day.words.service(run.movement)} runs {day.words.between(*run.way)} from "
        f"{clock(run.departure)} to {clock(run.arrival)}, but the line is closed "
        f"{_period(closure)}{trapped}",
        [run.movement.id],
        run.way,
        max(run.departure, closure.start),
    )


def _period(closure: Restriction) -> str:
    return f"from {clock(closure.start)} to {clock(closure.end)}"
