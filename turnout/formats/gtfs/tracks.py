"""Guesses the tracks of each section from the trains that run side by side on it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from turnout import words
from turnout.formats.notes import Notes, about
from turnout.formats.track.geometry import Hop, hop
from turnout.model.network import Section
from turnout.model.timetable import Train

_MOST_PAIRS = 3
_LEAST_CASES = 3
"""Fewer in a day are more likely slips in the timetable than a track."""
_LEAST_SHARE_OF_TIES = 0.1
"""Rounding to the minute makes the odd pair of trains that follow closely look level."""
_WAIT_TO_BE_OVERTAKEN = 3 * 60
_CALLS_NEARBY = 3


@dataclass(frozen=True, slots=True)
class _Run:
    enters: int
    leaves: int
    train: Train
    position: int
    interpolated: bool


_Pair = tuple[_Run, _Run]


def with_tracks(sections: list[Section], trains: list[Train], notes: Notes) -> list[Section]:
    """Two, or more where the trains of one day show it."""
    pairs: dict[Hop, int] = defaultdict(lambda: 1)
    for ends, runs in _runs(trains).items():
        abreast = list(_side_by_side(runs))
        pairs[hop(*ends)] = max(pairs[hop(*ends)], _tracks_one_way(abreast, len(runs)))
    if wide := sum(count > 1 for count in pairs.values()):
        where = words.count(wide, "section")
        notes.guessed.append(
            f"Guessed four tracks or more on {where} where trains run side by side."
        )
    return [replace(section, tracks=2 * pairs[section.a, section.b]) for section in sections]


def about_overtakings(trains: list[Train]) -> list[str]:
    overtakings = {
        (fast.train.id, slow.train.id): f"{fast.train.name} passes {slow.train.name}"
        for runs in _runs(trains).values()
        if any(run.interpolated for run in runs)
        for slow, fast in _side_by_side(runs)
        if (slow.interpolated or fast.interpolated) and _overtakes(slow, fast)
    }
    return about(overtakings.values(), "overtaking", "Interpolated times put {} between stations")


def _runs(trains: list[Train]) -> dict[tuple[str, str], list[_Run]]:
    """For each section and direction, in order of entry."""
    runs: dict[tuple[str, str], list[_Run]] = defaultdict(list)
    for train in trains:
        for position, (a, b) in enumerate(pairwise(train.calls)):
            run = _Run(a.departure, b.arrival, train, position, bool(a.guessed or b.guessed))
            runs[a.station, b.station].append(run)
    for own in runs.values():
        own.sort(key=lambda run: (run.enters, -run.leaves))
    return runs


def _side_by_side(runs: list[_Run]) -> Iterator[_Pair]:
    """Pairs in which the later train to enter is out no later than the other."""
    inside: list[_Run] = []
    for run in runs:
        inside = [other for other in inside if other.leaves >= run.enters]
        for other in inside:
            coupled = other.train.id == run.train.joined or run.train.id == other.train.joined
            if other.leaves >= run.leaves and not coupled:
                yield other, run
        inside.append(run)


def _overtakes(slow: _Run, fast: _Run) -> bool:
    return slow.enters < fast.enters and fast.leaves < slow.leaves


def _tracks_one_way(abreast: list[_Pair], runs: int) -> int:
    sure = [pair for pair in abreast if not _at_a_platform(*pair)]
    if len(sure) < _LEAST_SHARE_OF_TIES * runs:
        sure = [pair for pair in sure if _overtakes(*pair)]
    track: dict[str, int] = {}
    for slow, fast in sure:
        track[fast.train.id] = max(track.get(fast.train.id, 1), track.get(slow.train.id, 1) + 1)
    if len(track) < _LEAST_CASES:
        return 1
    return min(sorted(track.values())[-_LEAST_CASES], _MOST_PAIRS)


def _at_a_platform(slow: _Run, fast: _Run) -> bool:
    """Whether the slow train waits nearby, so that interpolation only misplaced the spot."""
    middle = slow.position + 1
    nearby = slow.train.calls[max(0, middle - _CALLS_NEARBY) : middle + _CALLS_NEARBY]
    waits = any(call.departure - call.arrival >= _WAIT_TO_BE_OVERTAKEN for call in nearby)
    return waits and (slow.interpolated or fast.interpolated)
