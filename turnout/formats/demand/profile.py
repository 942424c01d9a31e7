"""Spreads a day's counts over its hours."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from turnout.errors import InputError, Problem
from turnout.formats.demand.centres import TIDE
from turnout.formats.demand.counts import Period
from turnout.formats.demand.estimate import SHARE_OF_PEAK
from turnout.formats.demand.journeys import Journey, Rounding
from turnout.formats.demand.lists import is_total
from turnout.formats.demand.periods import HOUR, TIME_COLUMNS, Periods
from turnout.formats.headers import Columns, likeliest_sheet
from turnout.formats.problems import Problems
from turnout.formats.sheets import Sheet
from turnout.formats.tables import Table
from turnout.model.case import Case

_COLUMNS = Columns(
    ("share",),
    ("start", "end", "hour", "exit_time"),
    {
        "share": (
            *("percent", "percentage", "pct", "weight", "factor", "fraction", "proportion"),
            *("profile", "passengers", "count", "riders", "trips", "share of day", "anteil"),
        ),
        **TIME_COLUMNS,
    },
)
_GOLDEN_RATIO = (5**0.5 - 1) / 2

Shares = Mapping[Period, float]


@dataclass(frozen=True)
class Profile:
    file: str
    shares: Shares
    at_exit: bool


def read_profile(sheets: Iterable[Sheet]) -> Profile:
    """Shares may be in any unit."""
    sheet = likeliest_sheet(sheets, _COLUMNS)
    problems = Problems()
    table = Table(sheet, _COLUMNS, problems)
    periods = Periods(table)
    if not periods.are_given:
        cause = "A profile needs a column hour, or columns start and end."
        raise InputError(Problem(cause, sheet.name, table.header.number))
    shares: dict[Period, float] = defaultdict(float)
    for row in table:
        if not any(map(is_total, row.cells)):
            row.require("share")
            period, share = periods.of(row), row.percentage("share")
            if period and share:
                shares[period] += share
    problems.raise_if_any()
    if not shares:
        raise InputError(Problem("No period has a share.", sheet.name))
    return Profile(sheet.name, shares, periods.at_exit)


def guessed_shares(case: Case) -> dict[str, Shares]:
    """For each station: people leave when trains do, and more so in the peaks."""
    shares: dict[str, Counter[Period]] = {code: Counter() for code in case.network.station}
    everywhere: Counter[Period] = Counter()
    for train in case.trains:
        for call in train.calls[:-1]:
            start = call.departure // HOUR * HOUR
            everywhere[Period(start, start + HOUR)] += 1
            if call.stops and call.pickup:
                shares[call.station][Period(start, start + HOUR)] += 1
    return {
        code: {
            period: trains * SHARE_OF_PEAK[period.start // HOUR % 24]
            for period, trains in sorted((own or everywhere).items())
        }
        for code, own in shares.items()
    }


def spread(
    journeys: Sequence[Journey], shares: Mapping[str, Shares], *, with_tide: bool = False
) -> Iterator[Journey]:
    """`shares` is by origin. With the tide, people go to busier stations early and leave late."""
    periods = {code: list(own) for code, own in shares.items()}
    weights = {code: np.array([0, *own.values()]) for code, own in shares.items()}
    tides = {c: np.array([0, *(TIDE[p.start // HOUR % 24] for p in shares[c])]) for c in shares}
    users: dict[str, float] = defaultdict(float)
    for origin, destination, _, passengers in journeys:
        users[origin] += passengers
        users[destination] += passengers
    rounding, offset = Rounding(), 0.0
    for origin, destination, _, passengers in sorted(journeys):
        here, there = users[origin], users[destination]
        inward = (there - here) / (there + here) if with_tide and passengers else 0
        so_far = np.cumsum(weights[origin] * (1 + inward * tides[origin]))
        # Each journey is rounded from another point, or every lone passenger would travel at noon.
        offset = (offset + _GOLDEN_RATIO) % 1
        reached = np.floor(rounding.whole(passengers) * (so_far / so_far[-1]) + offset)
        for period, number in zip(periods[origin], np.diff(reached).tolist(), strict=True):
            if number:
                yield Journey(origin, destination, period, int(number))
