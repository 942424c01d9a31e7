"""The journeys of the published day: what every plan is measured against."""

import random
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import NEVER, NONE, Array
from turnout.model.settings import Priority
from turnout.passengers.assign import Assignment, assign
from turnout.passengers.crowd import GOAL, LEG, PASSENGER, Crowd
from turnout.passengers.terms import MINUTE, NO_WAY, Terms, terms

_LABELS_IN_MEMORY = 6_000_000
"""About 240 MB, or up to twice that where passengers are under way."""
_UNREACHABLE = NO_WAY // 2
_ALL_DAY = 0, NEVER


@dataclass(frozen=True)
class Journeys:
    """Passengers in the order in which they choose, each with their published journey."""

    index: Index
    terms: Terms
    passengers: Array
    """Here, `goal` is the destination's station."""
    legs: Array
    loads: Array
    batch_of: Array
    """By destination. Every crowd is seated in these batches, and so in the published order."""
    left_out: int = 0
    scale: int = 1
    window: tuple[int, int] = _ALL_DAY
    """Runs that leave outside it are left out."""

    @classmethod
    def of(cls, index: Index) -> Self:
        return cls.of_these(index, _expand(demand_rows(index)))

    @classmethod
    def of_these(cls, index: Index, everyone: Array, goals_at_once: int | None = None) -> Self:
        """By default, with as many goals to a batch as memory allows."""
        everyone["opt_out"] = _UNREACHABLE
        at_once = goals_at_once or _LABELS_IN_MEMORY // max(1, len(index.railway.train_of)) or 1
        batch_of = np.unique(everyone["goal"]).searchsorted(range(len(index.station))) // at_once
        day = cls(index, terms(index), everyone, np.empty(0, LEG), np.empty(0, np.int32), batch_of)
        ordered, best = day._assign(everyone, scale=0)
        ordered["opt_out"] = best.costs + day.opt_out_margin
        travellers = ordered[best.costs < _UNREACHABLE]
        travellers = travellers[by_priority(travellers, index.case.settings.passengers.priority)]
        return day._with(travellers, 1, _ALL_DAY, left_out=len(everyone) - len(travellers))

    @property
    def opt_out_margin(self) -> int:
        """What opting out costs beyond a passenger's best journey, if all trains had room."""
        return round(self.index.case.settings.passengers.opt_out_minutes * MINUTE)

    def sample(self, chosen: Array, scale: int, window: tuple[int, int]) -> Self:
        """The same day for one in `scale` of the chosen, in trains that much smaller."""
        passengers = self.passengers[chosen]
        # Every n-th by journey and time is closer to the whole than a random draw.
        order = np.lexsort((passengers["wish"], passengers["goal"], passengers["origin"]))
        kept = np.sort(order[scale // 2 :: scale])
        return self._with(passengers[kept], scale, window, left_out=0)

    def times(self) -> tuple[Array, Array]:
        """When each passenger leaves and arrives. For those who opt out, both are their wish."""
        calls, passengers = self.index.railway.published.calls, self.passengers
        rides = passengers["end_leg"] > passengers["first_leg"]
        leaves, arrives = passengers["wish"].copy(), passengers["wish"].copy()
        leaves[rides] = calls["departure"][self.legs["first"][passengers["first_leg"][rides]]]
        arrives[rides] = calls["arrival"][self.legs["last"][passengers["end_leg"][rides] - 1] + 1]
        return leaves, arrives

    def crowd(self, passengers: Array, legs: Array, patient: Array | None = None) -> Crowd:
        """These passengers, free to choose any run, in the batches that memory allows."""
        keys = 2 * passengers["goal"] + (0 if patient is None else patient)
        distinct, numbers = np.unique(keys, return_inverse=True)
        goals = np.empty(len(distinct), GOAL)
        goals["station"], goals["patient"] = distinct // 2, distinct % 2
        numbered = passengers.copy()
        numbered["goal"] = numbers
        return Crowd(
            passengers=numbered,
            spent=np.zeros(len(passengers), np.int64),
            legs=legs,
            goals=goals,
            batch_ends=np.unique(self.batch_of[goals["station"]], return_counts=True)[1].cumsum(),
            room=np.empty(0, np.int32),
            carrying=np.zeros(len(self.index.railway.train_of), np.bool_),
            now=0,
            first_departure=self.window[0],
            last_departure=self.window[1],
            first_wish=int(passengers["wish"].min()) if len(passengers) else 0,
            last_wish=int(passengers["wish"].max(initial=0)),
            scale=self.scale,
        )

    def _with(self, passengers: Array, scale: int, window: tuple[int, int], left_out: int) -> Self:
        passengers, day = self._assign(passengers, scale, window, legs_each=2)
        passengers["baseline"], passengers["end_leg"] = day.costs, day.leg_ends
        passengers["first_leg"] = np.concatenate([[0], day.leg_ends])[:-1]
        legs = day.legs[: day.leg_ends.max(initial=0)].copy()
        is_direct = passengers["end_leg"] - passengers["first_leg"] == 1
        passengers["first_run"][is_direct] = legs["first"][passengers["first_leg"][is_direct]]
        seated = replace(self, passengers=passengers, legs=legs, loads=day.loads)
        return replace(seated, left_out=left_out, scale=scale, window=window)

    def _assign(
        self, passengers: Array, scale: int, window: tuple[int, int] = _ALL_DAY, legs_each: int = 0
    ) -> tuple[Array, Assignment]:
        """The passengers in the order in which they were assigned, and what became of them."""
        passengers = passengers.copy()
        passengers["baseline"] = passengers["first_run"] = NONE
        crowd = self.crowd(passengers, self.legs)._replace(scale=scale)
        crowd, order = in_batches(
            crowd._replace(first_departure=window[0], last_departure=window[1])
        )
        published, most = self.index.railway.published, legs_each * len(passengers)
        day = assign(published, self.terms, crowd, published.calls, most)
        if (needed := int(day.leg_ends.max(initial=0))) > most:
            day = assign(published, self.terms, crowd, published.calls, needed)
        return passengers[order], day


def by_priority(passengers: Array, priority: Priority) -> Array:
    """Their order. Among equals it stays as it is."""
    if priority == "random":
        return np.arange(len(passengers))
    # Opting out costs everyone the same amount more than their best journey.
    keys = passengers["wish"] if priority == "wish" else -passengers["opt_out"]
    return np.argsort(keys, kind="stable")


def in_batches(crowd: Crowd) -> tuple[Crowd, Array]:
    batches = crowd.batch_ends.searchsorted(crowd.passengers["goal"], side="right")
    order = np.argsort(batches, kind="stable")
    return crowd._replace(passengers=crowd.passengers[order], spent=crowd.spent[order]), order


def demand_rows(index: Index) -> Array:
    station = index.station
    return np.array(
        [
            (station[d.origin], station[d.destination], d.start, d.end, d.passengers)
            for d in index.case.demand
        ],
        np.int64,
    ).reshape(-1, 5)


def _expand(rows: Array) -> Array:
    """One row for each passenger of the demand table, shuffled the same way every time."""
    counts = rows[:, 4]
    order = list(range(counts.sum()))
    random.Random(1).shuffle(order)
    row = np.repeat(np.arange(len(rows)), counts)[order]
    k = np.array(order, np.int64) - (np.cumsum(counts) - counts)[row]
    start, end = rows[row, 2], rows[row, 3]
    passengers = np.zeros(len(order), PASSENGER)
    passengers["origin"], passengers["goal"] = rows[row, 0], rows[row, 1]
    passengers["wish"] = start + (2 * k + 1) * (end - start) // (2 * counts[row])
    passengers["aboard"] = NONE
    return passengers
