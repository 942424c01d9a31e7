"""The flows of a situation, as kernels take them.

A flow is everyone at one station who has the same legs still to ride.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from turnout.compiled import NONE, Array, record
from turnout.model.clock import to_seconds
from turnout.model.situation import Situation
from turnout.passengers.flows.itineraries import Itinerary, Leg, itineraries
from turnout.passengers.journeys import Journeys
from turnout.passengers.rides import Rides, transfer_time

FLOW = record(
    to=np.int32,
    next=np.int32,  # the flow that they join there, or NONE
    transfer=np.int32,  # how long that takes
    last_train=np.int32,  # the last published departure that gets them all the way
    to_ride=np.int32,  # at the least, over all their legs
    first_piece=np.int32,
    end_piece=np.int32,
    mark=np.float64,  # an arbitrary weight, for checksums
)

# So many passengers reach the platform, evenly from `start` to `end`. In order of `start`.
PIECE = record(start=np.int32, end=np.int32, passengers=np.float64, per_second=np.float64)

_AROUND = 3600

Piece = tuple[int, int, float]


class Flows(NamedTuple):
    starts: Array
    """A station's flows are `flows[starts[station]:starts[station + 1]]`."""
    flows: Array
    pieces: Array
    room: Array
    """By train: what it holds if that is more than its capacity."""
    now: int
    """Those who board before this expect the published train."""
    wait_weight: float
    opt_out: int
    longest_transfer: int


def flows_in(situation: Situation, journeys: Journeys) -> Flows:
    settings, index = situation.case.settings, journeys.index
    usual = itineraries(journeys, situation.start - _AROUND, situation.until)
    trains = _Trains(journeys)
    earliest = to_seconds(settings.delays.earliest_arrival_minutes)
    pieces: dict[Itinerary, list[Piece]] = defaultdict(list)
    for row in situation.case.demand:
        if legs := usual.get((index.station[row.origin], index.station[row.destination])):
            whole = row.start, row.end, row.passengers
            pieces[legs] += _arrivals(whole, trains.gaps(legs, earliest))
    wanted = {legs[number:] for legs in pieces for number in range(len(legs))}
    wanted |= set(_if_set_down(situation, journeys, wanted))
    numbers = {legs: number for number, legs in enumerate(sorted(wanted))}
    ends = np.cumsum([0, *(len(pieces[legs]) for legs in numbers)]).tolist()
    marks = np.random.default_rng(1).uniform(1, 2, len(numbers)).tolist()
    rows = [
        (legs[0][1], numbers.get(legs[1:], NONE), *trains.terms(legs), *ends[n : n + 2], marks[n])
        for legs, n in numbers.items()
    ]
    flows = np.array(rows, FLOW)
    in_order = (piece for legs in numbers for piece in sorted(pieces[legs]))
    return Flows(
        np.searchsorted([legs[0][0] for legs in numbers], np.arange(len(index.station) + 1)),
        flows,
        np.array([(a, b, some, some / max(1, b - a)) for a, b, some in in_order], PIECE),
        np.zeros(len(index.train)),
        situation.now or 0,
        float(settings.delays.wait_weight),
        to_seconds(settings.passengers.opt_out_minutes),
        int(flows["transfer"].max(initial=0)),
    )


class _Gaps(NamedTuple):
    """Those who would come after `opens[i]` and before `closes[i]` come at `closes[i]`."""

    opens: list[int]
    closes: list[int]
    last_train: int


class _Trains:
    """What the published day offers to a flow."""

    def __init__(self, journeys: Journeys) -> None:
        self._terms = journeys.terms
        self._published = Rides(journeys.index.railway.published, len(journeys.index.station))
        self._rides = cache(self._find_rides)
        self._last_train = cache(self._find_last_train)
        self.gaps = cache(self._find_gaps)

    def terms(self, legs: Itinerary) -> tuple[int, int, int]:
        to_ride = sum(self._rides(leg)[2] for leg in legs)
        return self._transfer(legs), self._last_train(legs), to_ride

    def _find_rides(self, leg: Leg) -> tuple[Array, Array, int]:
        """The departures in order, the arrival of each, and the shortest ride."""
        leaves, arrives = self._published.times(*leg)
        return leaves, arrives, int((arrives - leaves).min()) if len(leaves) else 0

    def _transfer(self, legs: Itinerary) -> int:
        return transfer_time(self._terms, legs[0][1], legs[1][0]) if len(legs) > 1 else 0

    def _find_last_train(self, legs: Itinerary) -> int:
        leaves, arrives, _ = self._rides(legs[0])
        if len(legs) > 1:
            leaves = leaves[arrives + self._transfer(legs) <= self._last_train(legs[1:])]
        return int(leaves[-1]) if len(leaves) else NONE

    def _find_gaps(self, legs: Itinerary, earliest: int) -> _Gaps:
        leaves = self._rides(legs[0])[0]
        before = np.concatenate([[NONE], leaves[:-1]])
        is_long = leaves - earliest > before
        closes = leaves[is_long] - earliest
        return _Gaps(before[is_long].tolist(), closes.tolist(), self._last_train(legs))


def _arrivals(row: Piece, gaps: _Gaps) -> Iterator[Piece]:
    """When a row of demand reaches the platform. Those who are too late for any train do not."""
    start, end, passengers = row
    if start > gaps.last_train or not passengers:
        return
    first = bisect_right(gaps.closes, start)
    if start == end:
        is_early = first < len(gaps.opens) and gaps.opens[first] < start
        time = gaps.closes[first] if is_early else start
        yield time, time, passengers
        return
    rate, end = passengers / (end - start), min(end, gaps.last_train)
    for gap in range(first, bisect_left(gaps.opens, end)):
        opens, closes = max(start, gaps.opens[gap]), gaps.closes[gap]
        if start < opens:
            yield start, opens, rate * (opens - start)
        yield closes, closes, rate * (min(end, closes) - opens)
        start = closes
    if start < end:
        yield start, end, rate * (end - start)


def _if_set_down(
    situation: Situation, journeys: Journeys, known: set[Itinerary]
) -> Iterator[Itinerary]:
    """What is left to ride for those who are on board now, from each stop on their way."""
    if situation.now is None:
        return
    at: dict[int, list[Itinerary]] = defaultdict(list)
    for legs in known:
        at[legs[0][0]].append(legs)
    calls, trains = journeys.index.railway.published
    is_running = calls["departure"][trains["first"]] < situation.now
    is_running &= calls["arrival"][trains["last"]] >= (situation.on_time_until or 0)
    for first, last in trains[is_running][["first", "last"]].tolist():
        aboard: set[tuple[int, Itinerary]] = set()
        rows = calls[first : last + 1][["station", "departure", "stops"]].tolist()
        for position, (station, departure, stops) in enumerate(rows):
            onward = {later for later, _, _ in rows[position + 1 :]}
            aboard = {(to, rest) for to, rest in aboard if to in onward}
            yield from (((station, to), *rest) for to, rest in aboard)
            if stops and departure < situation.now:
                aboard |= {(legs[0][1], legs[1:]) for legs in at[station] if legs[0][1] in onward}
