"""Turns the readings of counters, which only grow, into the passengers between them."""

import datetime
import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from statistics import median
from typing import Literal

from turnout import words
from turnout.errors import InputError, Problem
from turnout.formats.dates import possible_dates
from turnout.formats.demand.counts import Count, Period
from turnout.formats.night import DAY
from turnout.formats.notes import Notes
from turnout.formats.stations import bare
from turnout.formats.tables import Table

_Series = list[tuple[int, Count]]
"""One counter's readings with their moments, in order."""

_MOST_FALLS = 0.05
"""Of all steps, where readings are low. A counter falls when it is reset."""
_LONGER_THAN_A_PEAK = 12 * 3600
_STEPS_IN_A_READING = 50
"""A counter that has run for weeks stands at many times what it gains between two readings."""
_HIGH_READING = 10_000
_DAWN = 6 * 3600


def between_readings(
    counts: list[Count], table: Table, figures: Literal["counts", "running"] | None, notes: Notes
) -> list[Count]:
    """The counts as they are, unless they are said or seen to be running totals."""
    if figures == "counts" or not (figures or any(count.period for count in counts)):
        return counts
    series = _series(counts, table)
    if not figures and not _look_like_readings(series):
        return counts
    steps = [
        (a, b.passengers - a.passengers, t - s)
        for own in series
        for (s, a), (t, b) in pairwise(own)
    ]
    if not steps:
        cause = "Running totals need at least two readings of a counter, each with its time."
        raise InputError(Problem(cause, table.file, field="figures"))
    (notes.read if figures else notes.guessed).append(
        "Took the figures as running totals, and the differences between them as passengers."
    )
    if resets := sum(gain < 0 for _, gain, _ in steps):
        notes.dropped.append(f"Left out {words.count(resets, 'period')} in which a counter fell.")
    if gaps := sum(seconds > DAY for _, _, seconds in steps):
        notes.dropped.append(f"Left out {words.count(gaps, 'gap')} of over a day between readings.")
    return [
        first._replace(
            period=first.period and Period(first.period.start, first.period.start + seconds),
            passengers=gain,
        )
        for first, gain, seconds in steps
        if gain > 0 and 0 < seconds <= DAY
    ]


def _series(counts: list[Count], table: Table) -> list[_Series]:
    place, dates = _dates(counts)
    gates = _gates(table) if len({(c.key, c.days) for c in counts}) < len(counts) else {}
    spelled = cache(bare)
    found: dict[object, _Series] = defaultdict(list)
    for count in counts:
        day = dates[count.days[place]].toordinal() if dates else 0
        ends = tuple(cell and spelled(cell.text) for cell in (count.origin, count.destination))
        counter = ends, () if dates else count.days, gates.get(count.row)
        found[counter].append((day * DAY + (count.period.start if count.period else 0), count))
    ordered = [sorted(_read(own), key=lambda reading: reading[0]) for own in found.values()]
    return ordered if dates else list(map(_past_midnight, ordered))


def _read(series: _Series) -> _Series:
    """A blank among high readings was not taken, and is no 0."""
    is_high = median(count.passengers for _, count in series) >= _HIGH_READING
    return [reading for reading in series if reading[1].passengers or not is_high]


def _dates(counts: list[Count]) -> tuple[int, Mapping[str, datetime.date]]:
    """The first column of dates. Of two ways to read it, readings follow one another closely."""
    for place in range(len(counts[0].days) if counts else 0):
        if found := possible_dates({count.days[place] for count in counts}):
            return place, min(found, key=lambda own: max(own.values()) - min(own.values()))
    return 0, {}


def _gates(table: Table) -> dict[int, tuple[str, ...]]:
    """By row: what the unread columns say, which tells a station's several counters apart."""
    rows = list(table)
    unread = {*range(len(table.header.cells))} - {*table.header.places.values()}
    places = [place for place in sorted(unread) if 2 * len(table.texts_at(place)) <= len(rows)]
    return {row.line: tuple(row.cells[p] for p in places if p < len(row.cells)) for row in rows}


def _past_midnight(series: _Series) -> _Series:
    """With no dates, a reading of the small hours that tops the evening's comes after it."""
    top = max((count.passengers for t, count in series if t >= _DAWN), default=math.inf)
    late = [(t, count) for t, count in series if t < _DAWN and count.passengers > top]
    moved = [(t + DAY, c._replace(period=Period(t + DAY, t + DAY))) for t, c in late]
    return series[len(late) :] + moved if late == series[: len(late)] else series


def _look_like_readings(series: list[_Series]) -> bool:
    """Counts grow too as a peak builds up, but not all day, nor by so little."""
    steps = [(a, b) for own in series for a, b in pairwise(own) if b[0] > a[0]]
    gains = [b.passengers - a.passengers for (_, a), (_, b) in steps]
    rises = sorted(gain for gain in gains if gain > 0)
    falls = sum(gain < 0 for gain in gains)
    if 2 * len(rises) <= len(gains) or 4 * falls > len(gains):
        return False
    levels = sorted(a.passengers for (_, a), _ in steps)
    level, rise = levels[len(levels) // 2], rises[len(rises) // 2]
    if len(rises) > 1 and level >= max(_HIGH_READING, _STEPS_IN_A_READING * rise):
        return True
    all_day = [
        own for own in series if len(own) > 4 and own[-1][0] - own[0][0] >= _LONGER_THAN_A_PEAK
    ]
    return (
        falls <= _MOST_FALLS * len(gains) and len(all_day) > 1 and 2 * len(all_day) >= len(series)
    )
