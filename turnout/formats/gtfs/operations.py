"""Guesses how closely trains can follow each other and turn, and how they make up time."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from statistics import median

from turnout.formats.notes import Notes
from turnout.model.settings import Operations
from turnout.model.timetable import Train
from turnout.words import duration

_RUNNING_MARGIN_PERCENT = 5
_OF_THE_INTERVAL = 0.75
"""A line is not planned to more of its capacity, even in the peak (UIC leaflet 406)."""
_IN_A_ROW = 10
_METRO = {"headway_minutes": 1, "turn_minutes": 2}
"""A headway also runs from one train's leaving a platform to the next one's coming."""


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
    found = found.model_copy(update=_METRO)
    notes.guessed[-1] += (
        f" One line runs every {round(interval)} s, so this is taken for a metro, with a headway"
        f" of {duration(found.headway)} and turns of {duration(found.turn)}. Buses have their"
        " default settings, and no unit is spare."
    )
    return found


def _least_interval(trains: Iterable[Train]) -> float | None:
    """That one line keeps up from its terminus. On a shared trunk, trains may be side by side."""
    times = defaultdict(list)
    for train in trains:
        times[train.line, train.calls[0].station, train.calls[1].station].append(train.departure)
    lines = ([b - a for a, b in pairwise(sorted(set(own)))] for own in times.values())
    rows = (gaps[n : n + _IN_A_ROW] for gaps in lines for n in range(len(gaps) - _IN_A_ROW + 1))
    return min((median(row) for row in rows), default=None)
