"""The passengers of a delay, taken apart by journey.

A flow forgets where its passengers set out. But all who wait in it fare alike, so what lies ahead
of one of them follows, last train first, from who got on where.
"""

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NEVER, NONE, Array
from turnout.passengers.flows.measure import Measure
from turnout.passengers.flows.table import Flows
from turnout.results.explanation.outcome import Outcome
from turnout.scores.cross_check import left_behind
from turnout.scores.scorer import Scorer

_TIME_BITS = NEVER.bit_length()
_NOBODY = 1e-5


class Flowing:
    def __init__(self, scorer: Scorer) -> None:
        self._index, self._measure = scorer.journeys.index, scorer.measure
        self._comers = _Comers(self._measure.flows)
        self._usual = _Chances(self._measure, self._comers, self._index.railway.published)
        self.usual_loads = self._usual.loads

    def follow(self, day: Day) -> Outcome:
        """A group is those of a flow who come between two of its trains, on either day."""
        flows, usual = self._measure.flows, self._usual
        own = _Chances(self._measure, self._comers, day)
        keys = np.union1d(own.keys, usual.keys)
        sizes = np.diff(self._comers.until(keys), prepend=0)
        keys, sizes = keys[sizes > _NOBODY**2], sizes[sizes > _NOBODY**2]
        (costs, gives_up), (usual_costs, gives_up_usually) = own.ahead(keys), usual.ahead(keys)
        flow = keys >> _TIME_BITS
        return Outcome(
            origins=np.searchsorted(flows.starts, flow, side="right") - 1,
            destinations=_destinations(flows.flows)[flow],
            sizes=sizes,
            minutes=((costs - usual_costs) / 60).round(8),
            gives_up=gives_up,
            gives_up_usually=gives_up_usually,
            loads=own.loads,
            left_behind=left_behind(self._index, day, own.left_behind, usual.left_behind),
        )


def _key(flow: Array, time: Array | int) -> Array:
    """Sorts by flow, then by time."""
    return flow.astype(np.int64) << _TIME_BITS | time


def _destinations(flows: Array) -> Array:
    last = np.arange(len(flows))
    while (goes_on := flows["next"][last] != NONE).any():
        last[goes_on] = flows["next"][last[goes_on]]
    return flows["to"][last]


class _Comers:
    """Those who come in from the street."""

    def __init__(self, flows: Flows) -> None:
        pieces, table = flows.pieces, flows.flows
        flow = np.repeat(np.arange(len(table)), table["end_piece"] - table["first_piece"])
        at_once = pieces["start"] == pieces["end"]
        rate = np.where(at_once, 0, pieces["per_second"])
        times = np.concatenate([pieces["start"], pieces["end"]])
        rates = np.concatenate([rate, -rate])
        jumps = np.concatenate([at_once * pieces["passengers"], np.zeros(len(pieces))])
        keys = _key(np.tile(flow, 2), times)
        order = np.argsort(keys)
        self._keys = keys[order]
        self._rates = np.cumsum(np.append(0, rates[order]), dtype=np.longdouble)
        self._bases = np.cumsum(np.append(0, (jumps - rates * times)[order]), dtype=np.longdouble)

    def until(self, keys: Array) -> Array:
        """How many have come to that flow by that time, and to all flows before it."""
        row = np.searchsorted(self._keys, keys, side="right")
        return np.asarray(self._bases[row] + self._rates[row] * (keys & NEVER), np.float64)


class _Chances:
    """A row for each train that a flow can take, by `_key`, and after each flow one for none."""

    def __init__(self, measure: Measure, comers: _Comers, day: Day) -> None:
        self._flows, self._calls = measure.flows, day.calls
        self._groups, loads = measure.boardings(day)
        self.loads = np.rint(loads).astype(np.int32)
        self._departures = day.calls["departure"][self._groups["call"]]
        groups, every = self._groups, np.arange(len(self._flows.flows))
        keys = np.append(_key(groups["flow"], self._departures), _key(every, NEVER))
        self._order = np.argsort(keys, kind="stable")
        self.keys, rows = keys[self._order], np.argsort(self._order)
        self._rows, self._ends = rows[: len(groups)], rows[len(groups) :]
        self._changes, self._joins, self._ready = self._onward()
        boarding = np.bincount(groups["call"], groups["passengers"], len(day.calls))
        wishing = np.bincount(groups["call"], self._waiting(comers), len(day.calls))
        self.left_behind = np.where(wishing - boarding > _NOBODY, wishing - boarding, 0)
        left_share = self.left_behind / np.maximum(wishing, _NOBODY)
        self._ahead = self._work_back(left_share[groups["call"]])

    def ahead(self, keys: Array) -> tuple[Array, Array]:
        """For one who comes to a flow then: their cost, and the chance that they never arrive."""
        ahead = self._ahead[np.searchsorted(self.keys, keys)]
        return ahead[:, 0], ahead[:, 1]

    def _onward(self) -> tuple[Array, Array, Array]:
        """The groups that have further to go, the row that each joins, and when."""
        table, starts = self._flows.flows, self._flows.starts
        flows, off = table[self._groups["flow"]], self._calls[self._groups["off"]]
        onward, ready = flows["next"].copy(), off["arrival"] + flows["transfer"]
        for short in np.flatnonzero(off["station"] != flows["to"]).tolist():
            first, end = starts[off["station"][short] :][:2]
            ways = table[first:end][["to", "next"]].tolist()
            onward[short] = first + ways.index(flows[["to", "next"]][short].item())
            ready[short] = off["arrival"][short]
        changes = np.flatnonzero(onward != NONE)
        joins = np.searchsorted(self.keys, _key(onward[changes], ready[changes]))
        # A train may have left in the very second in which they come.
        while (has_left := self._order[joins] <= changes).any():
            joins += has_left
        return changes, joins, ready[changes]

    def _waiting(self, comers: _Comers) -> Array:
        """By group: those who wished to get on."""
        passengers, size = self._groups["passengers"], len(self.keys)
        joined = np.bincount(self._joins, passengers[self._changes], size)
        boarded = np.bincount(self._rows, passengers, size)
        left = comers.until(self.keys) + np.cumsum(joined - boarded)
        before = np.append(0, left[self._ends])[self._groups["flow"]]
        return np.asarray(left[self._rows] + passengers - before)

    def _work_back(self, left_share: Array) -> Array:
        """By row: the cost as `queues` adds it up, and the chance of giving up."""
        groups, weight, changes = self._groups, self._flows.wait_weight, self._changes
        arrivals = self._calls["arrival"][groups["off"]]
        ride = np.zeros((len(groups), 2))
        ride[:, 0] = (weight - 1) * self._departures + arrivals
        ride[changes, 0] -= weight * arrivals[changes]
        joined = self.keys[self._joins]
        is_stranded = joined & NEVER == NEVER
        stranded = self._giving_up(joined[is_stranded] >> _TIME_BITS, self._ready[is_stranded])
        ride[changes[is_stranded]] += stranded
        last_full = np.zeros(len(self._ends), np.int64)
        np.maximum.at(last_full, groups["flow"], self._departures * (left_share > 0))
        ahead = np.zeros((len(self.keys), 2))
        ahead[self._ends] = self._giving_up(np.arange(len(self._ends)), last_full)
        changes, joins, left = changes[~is_stranded], self._joins[~is_stranded], left_share[:, None]
        # Each pass settles the rows that lead only to settled ones.
        while True:
            aboard = ride.copy()
            aboard[changes] += ahead[joins]
            found = (1 - left) * aboard + left * ahead[self._rows + 1]
            if np.array_equal(found, ahead[self._rows]):
                return ahead
            ahead[self._rows] = found

    def _giving_up(self, flow: Array, since: Array) -> Array:
        own = self._flows.flows[flow]
        waited = self._flows.wait_weight * np.maximum(own["last_train"], since)
        return np.column_stack([waited + own["to_ride"] + self._flows.opt_out, np.ones(len(own))])
