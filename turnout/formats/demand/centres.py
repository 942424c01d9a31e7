"""How much each station draws, and how far it is a city's centre, as the timetable shows it.

Every train is run for some centre, where its line is busiest. A junction on the way in has as
many trains as the centre itself, so trains alone do not tell them apart. But the centre is where
trains end, or where stations lie close together.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from turnout.model.case import Case

_STOPS_OF_A_FULL_LINE = 6
"""A shuttle with fewer says less about its stations, however often it runs."""
_PULL_OF_THE_CENTRE = 0.5
"""Of the pull of all a train's stations together."""
_TERMINAL = 30
"""How much likelier a station is the centre if all trains end there."""
_CLOSEST_KM, _FURTHEST_KM = 0.5, 2.0

TIDE = (
    *(-0.6, -0.6, -0.3, 0.3, 0.9, 0.9, 0.9, 0.9, 0.9, 0.7, 0.4, 0.2),
    *(0.0, 0.0, -0.3, -0.6, -0.8, -0.8, -0.8, -0.7, -0.7, -0.7, -0.7, -0.7),
)
"""By hour: how many more than usual travel into a centre, and how many fewer out of it."""


@dataclass(frozen=True)
class Centres:
    size: Mapping[str, float]
    """Of each station at which a train stops."""
    centrality: Mapping[str, float]
    """The share of that which it has as a centre, from 0 to 1."""


def centres_of(case: Case) -> Centres:
    stops_of = {t.id: tuple(call.station for call in t.calls if call.stops) for t in case.trains}
    stops_of = {id: stops for id, stops in stops_of.items() if len(stops) > 1}
    lines: dict[tuple[str, ...], float] = defaultdict(float)
    ends: dict[str, float] = defaultdict(float)
    runs_on = _running_on(case, stops_of)
    run_into = {*runs_on.values()}
    for id, stops in stops_of.items():
        weight = min(1, (len(stops) - 1) / (_STOPS_OF_A_FULL_LINE - 1))
        lines[stops] += weight
        ends[stops[0]] += weight * (id not in run_into)
        ends[stops[-1]] += weight * (id not in runs_on)
    calls: dict[str, float] = defaultdict(float)
    for stops, trains in lines.items():
        for code in stops:
            calls[code] += trains
    # Most trains at a busy station are there for others. A terminus stands for the town around
    # it, or for the lines beyond.
    own = {code: trains**0.5 * (1 + ends[code] / trains) for code, trains in calls.items()}
    closeness = _closeness(case, lines)
    as_centre = dict.fromkeys(calls, 0.0)
    for stops, trains in lines.items():
        busy = [calls[code] for code in stops]
        odds = [calls[code] ** 2 * closeness[code] for code in stops]
        for end, other in (0, -1), (-1, 0):
            gathers = max(0, 1 - busy[other] / busy[end])
            odds[end] *= 1 + _TERMINAL * gathers * (ends[stops[end]] / busy[end]) ** 3
        # A line that is as busy all along shows no centre.
        pull = sum(own[code] * trains / calls[code] for code in stops) * (1 - min(busy) / max(busy))
        for code, chance in zip(stops, odds, strict=True):
            as_centre[code] += _PULL_OF_THE_CENTRE * pull * chance / sum(odds)
    size = {code: own[code] + as_centre[code] for code in calls}
    return Centres(size, {code: as_centre[code] / size[code] for code in calls})


def _running_on(case: Case, stops_of: Mapping[str, tuple[str, ...]]) -> dict[str, str]:
    """Trains that go on as another, out at the far side of a city, and so do not end there."""
    pairs = ((t.id, t.next) for t in case.trains if t.id in stops_of and t.next in stops_of)
    return {
        first: then
        for first, then in pairs
        if then and {*stops_of[first]}.isdisjoint(stops_of[then][1:])
    }


def _closeness(case: Case, lines: Mapping[tuple[str, ...], float]) -> dict[str, float]:
    """Stations to the square kilometre, by the way to the nearest other stop."""
    km = {frozenset((section.a, section.b)): section.km for section in case.network.sections}
    nearest: dict[str, float] = defaultdict(lambda: _FURTHEST_KM)
    for pair in {frozenset(pair) for stops in lines for pair in pairwise(stops)}:
        for code in pair:
            nearest[code] = min(nearest[code], km.get(pair) or _FURTHEST_KM)
    return {code: max(gap, _CLOSEST_KM) ** -2 for code, gap in nearest.items()}
