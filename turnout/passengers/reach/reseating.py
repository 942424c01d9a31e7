"""The assignment of a whole crowd, worked out for those of it that a day's changes can reach.

The others keep their published journeys. That is what the assignment would give them, as long as

- each of their runs is as it was published;
- no new run, and no place that another has given up on a full one, could make a journey cheaper;
- none of their runs gets more passengers than it has places.

The first two are known beforehand. For the third, each of their runs is lent one place more than
they leave. If that is taken, all its passengers are seated again too.
"""

import math
from collections import deque
from itertools import pairwise

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.passengers.assign import Assignment, assign
from turnout.passengers.crowd import Crowd
from turnout.passengers.journeys import Journeys
from turnout.passengers.reach import bounds
from turnout.passengers.reach.changes import Changes, changes_of, published_loads, runs_ridden

_GOALS_AT_ONCE = 40
_DAYS_KEPT = 8
"""The published one, the baselines and the recommendations are each asked for several times."""


class Reseating:
    def __init__(self, journeys: Journeys, crowd: Crowd) -> None:
        """The crowd is in the order of the published day."""
        self._terms, self._crowd = journeys.terms, crowd
        self._published = published = journeys.index.railway.published
        self._rates = bounds.rates(self._terms)
        self._links = bounds.published_links(published, self._terms)
        who = crowd.passengers
        self._usual = published_loads(crowd, np.arange(len(who)))
        self._is_full = self._usual >= changes_of(published, published, crowd).places
        best = who["opt_out"] - who["stranding"] - journeys.opt_out_margin
        self._stays_home = who["first_leg"] == who["end_leg"]
        self._is_crowded_out = self._stays_home | (who["baseline"] > best)
        was_due = published.calls["departure"] < crowd.now
        self._is_overdue = runs_ridden(crowd, was_due) > (who["aboard"] != NONE)
        """Whether a train that they have yet to take was to have left."""
        self._latest: deque[tuple[Day, Assignment]] = deque(maxlen=_DAYS_KEPT)
        self._costs = np.where(self._stays_home, who["opt_out"], who["baseline"])

    def assign(self, day: Day) -> Assignment:
        found = next((seated for known, seated in [*self._latest] if known is day), None)
        if found is None:
            self._latest.append((day, found := self._assign(day)))
        return found

    def _assign(self, day: Day) -> Assignment:
        changes = changes_of(self._published, day, self._crowd)
        links = np.concatenate([self._links, bounds.links_of(day, changes.new)], dtype=bounds.LINK)
        is_in = self._is_overdue | (runs_ridden(self._crowd, ~changes.is_kept) > 0)
        is_in |= self._could_gain(day, changes.new)
        while True:
            others = self._loads_of_the_others(is_in)
            kept = np.flatnonzero(others)
            loads = np.zeros(len(day.calls), np.int32)
            loads[changes.row_of[kept]] = others[kept]
            crowd = _part_of(self._crowd, is_in, changes.places - loads + (loads > 0))
            bounds.leave_out_the_useless(
                crowd, self._terms, self._rates, links, day.calls, changes.row_of
            )
            seated = assign(day, self._terms, crowd, self._published.calls, 0)
            loads += seated.loads
            if not (is_overfull := _overfull(changes, kept, loads)).any():
                break
            is_in |= runs_ridden(self._crowd, is_overfull) > 0
        costs = self._costs.copy()
        costs[is_in] = seated.costs
        gave_up = seated.gave_up + int((self._stays_home & ~is_in).sum())
        return seated._replace(costs=costs, loads=loads, gave_up=gave_up)

    def _loads_of_the_others(self, is_in: Array) -> Array:
        """First takes in those who might get a place that one of these gives up."""
        while True:
            own = published_loads(self._crowd, np.flatnonzero(is_in))
            opened = np.flatnonzero(self._is_full & (own > 0))
            more = self._is_crowded_out & ~is_in & self._could_gain(self._published, opened)
            if not more.any():
                return self._usual - own
            is_in |= more

    def _could_gain(self, day: Day, rows: Array) -> Array:
        if not len(rows):
            return np.zeros(len(self._costs), np.bool_)
        by, rows = self._rates, rows.astype(np.int32)
        return bounds.could_gain(self._crowd, self._terms, by, self._links, day.calls, rows)


def _overfull(changes: Changes, kept: Array, loads: Array) -> Array:
    """By published call."""
    is_overfull, rows = np.zeros(len(changes.row_of), np.bool_), changes.row_of[kept]
    is_overfull[kept] = loads[rows] > changes.places[rows]
    return is_overfull


def _part_of(crowd: Crowd, is_in: Array, room: Array) -> Crowd:
    passengers = crowd.passengers[is_in]
    is_wanted = np.bincount(passengers["goal"], minlength=len(crowd.goals)) > 0
    wanted_before = np.concatenate([[0], is_wanted.cumsum()])
    passengers["goal"] = wanted_before[passengers["goal"]]
    return crowd._replace(
        passengers=passengers,
        spent=crowd.spent[is_in],
        goals=crowd.goals[is_wanted],
        batch_ends=_merged(wanted_before[crowd.batch_ends].tolist()),
        room=room,
        first_wish=int(passengers["wish"].min(initial=crowd.last_wish)),
        last_wish=int(passengers["wish"].max(initial=0)) if len(passengers) else crowd.last_wish,
    )


def _merged(batch_ends: list[int]) -> Array:
    """Few of each batch's goals are left, and a pass over the day costs as much as twenty do."""
    starts = [0]
    for end, following in pairwise([*batch_ends, math.inf]):
        if end > starts[-1] and following - starts[-1] > _GOALS_AT_ONCE:
            starts.append(int(end))
    return np.array(starts[1:], np.int64)
