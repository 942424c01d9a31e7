"""Makes up demand from the timetable, for a railway that has no counts.

A gravity model in which the timetable stands in for population: operators run trains where and
when people travel. Every journey is drawn on real trains, so it can be made.

People favour busy stations, termini and rides of about 15 minutes, and some change once. Trains
into a city's centre are fuller in the morning. The same feed always gives the same demand.
"""

import math
import random
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, combinations
from typing import NamedTuple

from turnout.formats.demand.centres import TIDE, centres_of
from turnout.model.case import Case
from turnout.model.clock import to_seconds
from turnout.model.demand import Demand
from turnout.model.timetable import Call, Train

MOST_PASSENGERS = 400_000
MOST_ROWS = 150_000

_BOARDINGS_PER_STOP = 25
"""In the peak hour."""
SHARE_OF_PEAK = (
    *(0.15, 0.1, 0.1, 0.1, 0.15, 0.3, 0.6, 1.0, 1.0, 0.65, 0.45, 0.45),
    *(0.45, 0.45, 0.5, 0.65, 0.9, 1.0, 0.85, 0.55, 0.4, 0.3, 0.25, 0.2),
)
_TYPICAL_RIDE = 15 * 60
_SHARE_LOOKING_FURTHER = 0.5
_LONGEST_WAIT = 20 * 60
_HOUR = 3600


class _Rides(NamedTuple):
    """Between the calls of a train."""

    ends: list[tuple[int, int]]
    weights: list[float]
    """Cumulative."""
    tide: float
    """How many ride for the hour and the direction, against an even flow."""


def estimate_demand(case: Case) -> tuple[Demand, ...]:
    model = _Gravity(case)
    boardings = [_boardings(train, model.tide(train)) for train in case.trains]
    total = min(sum(boardings), MOST_PASSENGERS)
    # On a large railway passengers go in parties, which bounds the number of rows.
    party = math.ceil(total / MOST_ROWS) or 1
    scale = total / (sum(boardings) or 1) / party
    parties: Counter[tuple[str, str, int]] = Counter()
    for train, due in zip(case.trains, accumulate(boardings), strict=True):
        parties.update(model.journeys(train, round(due * scale) - model.drawn))
    return tuple(
        Demand(origin, destination, hour * _HOUR, (hour + 1) * _HOUR, count * party)
        for (origin, destination, hour), count in sorted(parties.items())
    )


def appeal(seconds: int) -> float:
    """Of a ride: less for a long one, and for one that could be walked."""
    length = max(seconds, 60) / _TYPICAL_RIDE
    return length / (1 + length**2)


def _boardings(train: Train, tide: float) -> float:
    """Seats are used more than once on the way, so a capacity's worth leaves some room."""
    hours = [call.departure // _HOUR % 24 for call in train.calls[:-1] if _boards(call)]
    in_the_peak = min(_BOARDINGS_PER_STOP * len(hours) * tide, train.capacity or math.inf)
    return in_the_peak * sum(SHARE_OF_PEAK[hour] for hour in hours) / (len(hours) or 1)


def _boards(call: Call) -> bool:
    return call.stops and call.pickup


def _alights(call: Call) -> bool:
    return call.stops and call.drop_off


class _Gravity:
    def __init__(self, case: Case) -> None:
        self.drawn = 0
        self._case = case
        self._random = random.Random(1)
        self._rides: dict[object, _Rides] = {}
        self._direct: dict[str, set[str]] = defaultdict(set)
        self._centres = centres_of(case)
        self._departures: dict[str, list[tuple[int, int, int]]] = defaultdict(list)
        self._changes = {code: [(code, self._least_change(code))] for code in case.network.station}
        for walk in case.network.walks:
            self._changes[walk.a].append((walk.b, walk.seconds + self._least_change(walk.b)))
            self._changes[walk.b].append((walk.a, walk.seconds + self._least_change(walk.a)))
        for index, train in enumerate(case.trains):
            for position, call in enumerate(train.calls[:-1]):
                if _boards(call):
                    self._departures[call.station].append((call.departure, index, position))
        for departures in self._departures.values():
            departures.sort()
        self._rides_of = {train.id: self._weigh_rides(train) for train in case.trains}

    def tide(self, train: Train) -> float:
        return self._rides_of[train.id].tide

    def journeys(self, train: Train, count: int) -> Iterator[tuple[str, str, int]]:
        """The origin, destination and hour of so many people who set out on this train."""
        self.drawn += count
        rides, weights, _ = self._rides_of[train.id]
        for on, off in self._random.choices(rides, cum_weights=weights, k=count) if rides else ():
            ride = train.calls[on : off + 1]
            further = self._random.random() < _SHARE_LOOKING_FURTHER and self._onward(ride)
            yield ride[0].station, further or ride[-1].station, ride[0].departure // _HOUR

    def _least_change(self, code: str) -> int:
        own = self._case.network.station[code].min_transfer_seconds
        usual = to_seconds(self._case.settings.passengers.min_transfer_minutes)
        return usual if own is None else own

    def _pull(self, call: Call, seconds: int) -> float:
        return self._centres.size[call.station] * appeal(seconds)

    def _weigh_rides(self, train: Train) -> _Rides:
        calls = train.calls
        pattern = tuple((call.station, _boards(call), _alights(call)) for call in calls)
        tide = TIDE[(train.departure + train.arrival) // 2 // _HOUR % 24]
        if (pattern, tide) not in self._rides:
            size, centrality = self._centres.size, self._centres.centrality
            stops = [position for position, call in enumerate(calls) if call.stops]
            rides, weights, even = [], [], 0.0
            for on, off in combinations(stops, 2):
                a, b = calls[on], calls[off]
                if a.pickup and b.drop_off and a.station != b.station:
                    weight = size[a.station] * self._pull(b, b.arrival - a.departure)
                    inward = centrality[b.station] - centrality[a.station]
                    rides.append((on, off))
                    weights.append(weight * (1 + tide * inward))
                    even += weight
                    self._direct[a.station].add(b.station)
            flow = sum(weights) / even if even else 1
            self._rides[pattern, tide] = _Rides(rides, list(accumulate(weights)), flow)
        return self._rides[pattern, tide]

    def _onward(self, ride: tuple[Call, ...]) -> str | None:
        """A station that takes a change at the end of this ride, and no doubling back."""
        station, seconds = self._random.choice(self._changes[ride[-1].station])
        departures, ready = self._departures[station], ride[-1].arrival + seconds
        first, last = (bisect_left(departures, (t,)) for t in (ready, ready + _LONGEST_WAIT))
        if first == last:
            return None
        _, index, position = departures[self._random.randrange(first, last)]
        rest = self._case.trains[index].calls[position + 1 :]
        if not {call.station for call in ride}.isdisjoint(call.station for call in rest):
            return None
        direct = self._direct[ride[0].station]
        options = [call for call in rest if _alights(call) and call.station not in direct]
        weights = [self._pull(call, call.arrival - ride[0].departure) for call in options]
        return self._random.choices(options, weights)[0].station if options else None
