"""How well a plan's buses fit the gaps that its trains leave.

Many give up even where buses run, so passenger minutes alone would often leave a line shut for
hours with nothing in its place. Or, to spare people a change, they would send buses far beside
running trains. No control room does either.
"""

from itertools import pairwise

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.model.case import change_time
from turnout.scores.scorer import Scorer
from turnout.search.bus_fit import AFTER, BEFORE, BESIDE, CONNECTION, GAP, Wanted, fit
from turnout.search.crossings import Crossing
from turnout.search.shuttles import WORTH_CALLING, way_for_a_bus
from turnout.search.space import SearchSpace
from turnout.tuning import RELUCTANCE

_WAIT_FOR_THE_LINE = 1200
_HANDFUL = 12
"""For fewer than these, taxis may do."""
_SOON = 1500


class Gaps:
    def __init__(self, space: SearchSpace, scorer: Scorer) -> None:
        calls, situation = space.index.railway.published.calls, scorer.situation
        is_near = calls["departure"] >= situation.start - BESIDE
        is_near &= calls["departure"] <= situation.until + BESIDE
        near = np.flatnonzero(is_near & (calls["track"] != NONE))
        trains = near[np.argsort(by_track_and_time(calls[near]))]
        is_hit = np.zeros(len(space.index.railway.tracks), np.bool_)
        for each in (each for each in space.all_hit if each.restriction != NONE):
            is_hit[calls["track"][each.entry : each.exit]] = True
        gaps, keys = _gaps(space, scorer), by_track_and_time(calls[trains])
        self._wanted = Wanted(gaps, _connections(space), trains, keys, is_hit)
        self._passengers = max(float(gaps["load"].sum()), _HANDFUL)

    def served_by(self, day: Day, runs: Array) -> tuple[float, float, float]:
        """The share of the missing trains' passengers who cannot go on, and their buses' cost.

        Then, in orders' worth, the buses that run beside trains or just miss them.
        """
        unserved, cost, beside, missed = fit(self._wanted, day, runs)
        ill_fitting = RELUCTANCE.bus_beside_trains * beside + RELUCTANCE.missed_connection * missed
        return min(1, unserved / self._passengers), cost, ill_fitting


def _gaps(space: SearchSpace, scorer: Scorer) -> Array:
    case, others = space.index.case, {way.operator for way in scorer.other_ways.ways}
    calls = space.index.railway.published.calls
    missing = {
        each: sum(case.network.neighbours[a][b].km for a, b in pairwise(way))
        for each in (space.all_hit if space.rules.buses and others <= {None} else ())
        if _calls_for_a_bus(space, each) and (way := way_for_a_bus(space, each.entry, each.exit))
    }
    gaps = np.zeros(len(missing), GAP)
    gaps["entry"] = [each.entry for each in missing]
    gaps["key"] = [each.track << 32 | each.time for each in missing]
    for field, rows in (
        ("key_before", [max(each.first, each.entry - 1) for each in missing]),
        ("key_after", [each.exit for each in missing]),
    ):
        has_one = (calls["track"][rows] != NONE) & (gaps["entry"] != rows)
        gaps[field] = np.where(has_one, by_track_and_time(calls[rows]), NONE)
    gaps["load"] = scorer.journeys.loads[gaps["entry"]] * scorer.journeys.scale
    if scorer.situation.now is None and case.demand_is_estimated:
        gaps["load"] = np.maximum(gaps["load"], _HANDFUL)  # Works get buses, whatever the guess.
    price = case.settings.operations.cost_per_km * case.settings.buses.cost_factor
    gaps["cost"] = price * np.array([*missing.values()]) * min(1, gaps["load"].sum() / _HANDFUL)
    return gaps


def _connections(space: SearchSpace) -> Array:
    calls = space.index.railway.published.calls
    exits = np.array([c.exit for c in space.all_hit if not c.is_passable], np.int64)
    exits = exits[np.argsort(by_track_and_time(calls[exits]))]
    is_alone = np.diff(by_track_and_time(calls[exits]), append=1 << 62) >= _SOON
    exits = exits[is_alone & (calls["track"][exits] != NONE)]
    found = np.zeros(len(exits), CONNECTION)
    found["exit"], found["way_in"] = exits, calls["track"][exits - 1].astype(np.int64) << 32
    stations = (space.codes[each] for each in calls["station"][exits])
    found["change"] = [change_time(space.index.case, station) for station in stations]
    return found


def is_met(services: Array, wanted: Array) -> Array:
    """Whether one of these, which are sorted, leaves on the same track at about that time."""
    return np.greater(services.searchsorted(wanted + AFTER), services.searchsorted(wanted - BEFORE))


def by_track_and_time(calls: Array) -> Array:
    found: Array = calls["track"].astype(np.int64) << 32 | calls["departure"]
    return found


def _calls_for_a_bus(space: SearchSpace, crossing: Crossing) -> bool:
    if crossing.is_passable or crossing.is_failure:
        return False
    first = max(space.rules.first_bus, crossing.start)
    if space.restrictions[crossing.restriction].end_assumed:
        return first - BEFORE <= crossing.time < crossing.end - BEFORE
    is_long = crossing.end - first >= WORTH_CALLING
    return is_long and first <= crossing.time < crossing.end - _WAIT_FOR_THE_LINE
