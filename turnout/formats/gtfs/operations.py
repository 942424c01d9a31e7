"""Guesses how closely trains can follow each other and turn, and how they make up time."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from statistics import median

from turnout.formats.notes import Notes
from turnout.model.settings import Operations
from turnout.model.timetable import Train

_RUNNING_MARGIN_PERCENT = 5
_OF_THE_INTERVAL = 0.75
"""A line is not planned to more of its capacity, even in the peak (UIC leaflet 406)."""
_IN_A_ROW = 10
_METRO_TURN_MINUTES = 3


def guess_operations(trains: Iterable[Train], notes: Notes) -> Operations:
    """With the default headway, a dense metro would have no slack, and never recover."""
    found = Operations(running_margin_percent=_RUNNING_MARGIN_PERCENT)
    notes.guessed.append(
        f"Guessed that late trains can run {_RUNNING_MARGIN_PERCENT}% faster than published."
    )
    interval = _least_interval(trains)
    if interval is None or _OF_THE_INTERVAL * interval >= found.headway:
        notes.guessed[-1] += (
            " Headways, turn times and buses have their default settings, and no unit is spare."
        )
        return found
    headway, turn = max(1, _OF_THE_INTERVAL * interval // 30 / 2), _METRO_TURN_MINUTES
    notes.guessed[-1] += (
        f" One line runs every {round(interval)} s, so the headway is {headway:g} min and a"
        f" turn takes {turn} min. Buses have their default settings, and no unit is spare."
    )
    return found.model_copy(update={"headway_minutes": headway, "turn_minutes": turn})


def _least_interval(trains: Iterable[Train]) -> float | None:
    """That one line keeps up from its terminus. On a shared trunk, trains may be side by side."""
    times = defaultdict(list)
    for train in trains:
        times[train.line, train.calls[0].station, train.calls[1].station].append(train.departure)
    lines = ([b - a for a, b in pairwise(sorted(set(own)))] for own in times.values())
    rows = (gaps[n : n + _IN_A_ROW] for gaps in lines for n in range(len(gaps) - _IN_A_ROW + 1))
    return min(map(median, rows), default=None)
