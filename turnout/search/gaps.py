"""How well a plan's buses fit the gaps that its trains leave.

Many give up even where buses run, so passenger minutes alone would often leave a line shut for
hours with nothing in its place. Or, to spare people a change, they would send buses far beside
running trains. No control room does either.
"""

from itertools import pairwise

import numpy as np

from turnout.arrays.day import BUS, Day, runs_of
from turnout.compiled import NONE, Array
from turnout.model.case import change_time
from turnout.scores.operator import BYPASSED, MADE, MISSING
from turnout.scores.scorer import Scorer
from turnout.search.crossings import Crossing
from turnout.search.shuttles import WORTH_CALLING, way_for_a_bus
from turnout.search.space import SearchSpace
from turnout.tuning import RELUCTANCE

_WAIT_FOR_THE_LINE = 1200
_HANDFUL = 12
"""For fewer than these, taxis may do."""
_BEFORE, _AFTER = 600, 2700
"""A bus or another train stands in for a train if it leaves within so many seconds of it."""
_BESIDE, _SOON = 1800, 1500


class Gaps:
    def __init__(self, space: SearchSpace, scorer: Scorer) -> None:
        case, others = space.index.case, {way.operator for way in scorer.other_ways.ways}
        missing = {
            each: sum(case.network.neighbours[a][b].km for a, b in pairwise(way))
            for each in (space.all_hit if space.rules.buses and others <= {None} else ())
            if _calls_for_a_bus(space, each)
            and (way := way_for_a_bus(space, each.entry, each.exit))
        }
        self._entries = np.array([each.entry for each in missing], np.int64)
        self._keys = np.array([each.track << 32 | each.time for each in missing], np.int64)
        either_side = [(max(each.first, each.entry - 1), each.exit) for each in missing]
        self._sides = np.array(either_side, np.int64).reshape(-1, 2)
        """The runs that lead to the gap and from it."""
        self._loads = scorer.journeys.loads[self._entries] * scorer.journeys.scale
        if scorer.situation.now is None and case.demand_is_estimated:
            self._loads = np.maximum(self._loads, _HANDFUL)  # Works get buses, whatever the guess.
        price = case.settings.operations.cost_per_km * case.settings.buses.cost_factor
        self._costs = price * np.array([*missing.values()]) * min(1, self._loads.sum() / _HANDFUL)
        calls = space.index.railway.published.calls
        self._side_keys = by_track_and_time(calls[self._sides])
        self._has_side = (calls["track"][self._sides] != NONE) & (
            self._sides != self._entries[:, None]
        )
        is_near = calls["departure"] >= scorer.situation.start - _BESIDE
        is_near &= calls["departure"] <= scorer.situation.until + _BESIDE
        near = np.flatnonzero(is_near & (calls["track"] != NONE))
        self._trains = near[np.argsort(by_track_and_time(calls[near]))]
        self._train_keys = by_track_and_time(calls[self._trains])
        self._is_hit = np.zeros(len(space.index.railway.tracks), np.bool_)
        for each in (each for each in space.all_hit if each.restriction != NONE):
            self._is_hit[calls["track"][each.entry : each.exit]] = True

        self._connections = _Connections(space)

    def served_by(self, day: Day, runs: Array) -> tuple[float, float, float]:
        """The share of the missing trains' passengers who cannot go on, and their buses' cost.

        Then, in orders' worth, the buses that run beside trains or just miss them.
        """
        buses = day.services[day.services["kind"] == BUS]
        if not (len(buses) or self._loads.any()):
            return 0, 0, 0
        rows = runs_of(Day(day.calls, buses))
        keys = np.sort(by_track_and_time(day.calls[rows]))
        trains = self._train_keys[runs[self._trains] == MADE]
        is_left = ~is_met(keys, self._keys) & (runs[self._entries] != BYPASSED)
        goes_on = is_met(keys, self._side_keys) | is_met(trains, self._side_keys)
        is_stuck = (self._has_side & ~goes_on).any(axis=1) & (runs[self._entries] == MISSING)
        # To be taken by bus to a station with no train is worse than not to set out.
        unserved = np.where(is_left, 1, 2 * is_stuck)
        share = min(1, self._loads @ unserved / max(self._loads.sum(), _HANDFUL))
        keys = keys[~self._is_hit[keys >> 32]]
        ill_fitting = RELUCTANCE.bus_beside_trains * int(is_met(trains, keys, _BESIDE).sum())
        ill_fitting += RELUCTANCE.missed_connection * self._connections.missed(day, rows, runs)
        return float(share), float(self._costs @ is_left), ill_fitting


class _Connections:
    """The trains beyond a closure that have no other soon after them."""

    def __init__(self, space: SearchSpace) -> None:
        calls = space.index.railway.published.calls
        exits = np.array([c.exit for c in space.all_hit if not c.is_passable], np.int64)
        exits = exits[np.argsort(by_track_and_time(calls[exits]))]
        is_alone = np.diff(by_track_and_time(calls[exits]), append=1 << 62) >= _SOON
        self._exits = exits[is_alone & (calls["track"][exits] != NONE)]
        self._ways_in = calls["track"][self._exits - 1].astype(np.int64) << 32
        stations = (space.codes[each] for each in calls["station"][self._exits])
        self._change = np.array([change_time(space.index.case, s) for s in stations], np.int64)

    def missed(self, day: Day, bus_rows: Array, runs: Array) -> int:
        """Those that leave before their bus comes, and not shortly after another."""
        come = (
            day.calls["track"][bus_rows].astype(np.int64) << 32 | day.calls["arrival"][bus_rows + 1]
        )
        come.sort()
        last_chance = self._ways_in + day.calls["departure"][self._exits] - self._change
        before, now, after = (
            come.searchsorted(last_chance + n, "right") for n in (-_BEFORE, 0, _AFTER)
        )
        starts_there = (runs[self._exits] == MADE) & (runs[self._exits - 1] == MISSING)
        return int((starts_there & (after > now) & (now == before)).sum())


def is_met(services: Array, wanted: Array, after: int = _AFTER) -> Array:
    """Whether one of these, which are sorted, leaves on the same track at about that time."""
    return np.greater(
        services.searchsorted(wanted + after), services.searchsorted(wanted - _BEFORE)
    )


def by_track_and_time(calls: Array) -> Array:
    found: Array = calls["track"].astype(np.int64) << 32 | calls["departure"]
    return found


def _calls_for_a_bus(space: SearchSpace, crossing: Crossing) -> bool:
    if crossing.is_passable or crossing.is_failure:
        return False
    first = max(space.rules.first_bus, crossing.start)
    if space.restrictions[crossing.restriction].end_assumed:
        return first - _BEFORE <= crossing.time < crossing.end - _BEFORE
    is_long = crossing.end - first >= WORTH_CALLING
    return is_long and first <= crossing.time < crossing.end - _WAIT_FOR_THE_LINE
