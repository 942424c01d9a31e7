"""When each passenger reaches the platform, and which published train they mean to take.

Someone who changes is judged on one leg: the first on which that train is one of the cut's.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from turnout.compiled import NEVER, Array
from turnout.model.clock import to_seconds
from turnout.model.situation import Situation
from turnout.passengers.flows.itineraries import Itinerary, Leg, itineraries
from turnout.passengers.journeys import Journeys
from turnout.passengers.rides import Rides, transfer_time

WISH = np.dtype(
    [
        ("comes", np.int64),
        ("due", np.int64),  # a train that leaves by then lets nobody down
        ("limit", np.int64),  # one that leaves then or later is of no use
        ("connects_by", np.int64),  # when it must arrive, for their next train
        ("is_cut", np.bool_),  # whether the train that they mean to take is one of the cut's
    ]
)

_HOUR = 3600


def wishes_in(situation: Situation, journeys: Journeys) -> dict[Leg, Array]:
    """Those who would come after the last train that gets them there are left out."""
    passengers = journeys.passengers
    passengers = passengers[np.lexsort((passengers["goal"], passengers["origin"]))]
    pairs, starts = np.unique(passengers[["origin", "goal"]], return_index=True)
    timetable, found = _Timetable(situation, journeys), defaultdict(list)
    for pair, times in zip(pairs.tolist(), np.split(passengers["wish"], starts[1:]), strict=False):
        for leg, wishes in timetable.wishes(pair, times.astype(np.int64)):
            found[leg].append(wishes)
    return {leg: np.concatenate(parts) for leg, parts in found.items()}


class _Timetable:
    def __init__(self, situation: Situation, journeys: Journeys) -> None:
        index, cuts = journeys.index, situation.felt.cuts
        self._settings, self._terms = situation.case.settings.fleet, journeys.terms
        self._rides = Rides(index.railway.published, len(index.station))
        self._usual = itineraries(journeys, min(c.start for c in cuts), max(c.end for c in cuts))
        numbers = [index.train[train.id] for cut in cuts for train in cut.trains(situation.case)]
        self._is_cut = np.isin(index.railway.train_of, numbers)

    def wishes(self, pair: Leg, times: Array) -> Iterator[tuple[Leg, Array]]:
        """They stay in one train if that is usual, or if one goes all the way within the hour."""
        legs = self._usual.get(pair, (pair,))
        if legs != (pair,):
            leaves = np.append(self._rides.times(*pair)[0], NEVER)
            changes = leaves[np.searchsorted(leaves, times)] > times + _HOUR
            yield from self._judged(legs, times[changes])
            times = times[~changes]
        yield from self._judged((pair,), times)

    def _judged(self, legs: Itinerary, times: Array) -> Iterator[tuple[Leg, Array]]:
        by_leg: list[Array] = []
        for number, leg in enumerate(legs):
            transfer = transfer_time(self._terms, legs[number - 1][1], leg[0]) if number else 0
            wishes, times = self._next_train(leg, times + transfer, is_first=not number)
            if by_leg and self._settings.transfers:
                by_leg[-1]["connects_by"] = wishes["due"] - transfer
            by_leg.append(wishes)
        judged = np.argmax([wishes["is_cut"] for wishes in by_leg], axis=0)
        for number, (leg, wishes) in enumerate(zip(legs, by_leg, strict=True)):
            if len(own := wishes[(judged == number) & (times < NEVER)]):
                yield leg, self._as_known(own)

    def _next_train(self, leg: Leg, times: Array, *, is_first: bool) -> tuple[Array, Array]:
        """Their wishes, and when they arrive: NEVER if no train is left."""
        boards, alights = self._rides.between(*leg)
        wishes = np.zeros(len(times), WISH)
        if not len(boards):
            return wishes, np.full(len(times), NEVER)
        leaves = self._rides.calls["departure"][boards].astype(np.int64)
        train = np.minimum(np.searchsorted(leaves, times), len(leaves) - 1)
        distinct, place = np.unique(leaves, return_inverse=True)
        gaps = np.diff(distinct) if len(distinct) > 1 else np.array([_HOUR])
        before, after = (
            np.append(gaps[0], gaps)[place[train]],
            np.append(gaps, gaps[-1])[place[train]],
        )
        due = leaves[train]
        wishes["comes"], wishes["due"], wishes["limit"] = times, due, due + after
        wishes["connects_by"], wishes["is_cut"] = NEVER, self._is_cut[boards[train]]
        if is_first and self._settings.arrivals == "timed":
            wait = np.maximum(due - times, 0)
            wishes["comes"] = due - wait**2 // np.maximum(before, wait)
        return wishes, np.where(times <= due, self._rides.calls["arrival"][alights[train]], NEVER)

    def _as_known(self, wishes: Array) -> Array:
        if self._settings.model == "schedule":
            wishes["due"], wishes["connects_by"] = wishes["comes"], NEVER
            wishes["limit"] = wishes["comes"] + to_seconds(self._settings.patience_minutes)
        return wishes
