"""How people get past trouble without the railway: on foot, or with another operator.

To the assignment, each way is a frequent service with room for all.

People walk at 4 km/h in a straight line. They go half as far again to a station that is shut,
because they are bound for the streets around it.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, CALL, SERVICE, UNLIMITED, Day
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.formats.track.geometry import km_between
from turnout.model.case import Case, change_time
from turnout.model.network import Network
from turnout.model.roads import junctions
from turnout.model.situation import Situation
from turnout.troubles.restriction import Restriction

_SECONDS_PER_KM = 900
"""In a straight line, or beside the track."""
_WALK_EVERY, _OPERATOR_EVERY = 180, 900
_FURTHER = 1.5
"""To a station that is shut. People are bound for the streets around it, and not for its doors."""
_MOST_WALKS = 4
"""From each station that is cut off."""
_AFTER_THE_END = 1800
_DAYS_KEPT = 8


class OtherWay(NamedTuple):
    a: str
    b: str
    seconds: int
    every: int
    start: int
    end: int
    operator: str | None = None
    """None for a walk."""


def other_ways(situation: Situation) -> list[OtherWay]:
    case, since = situation.case, situation.since
    found: dict[frozenset[str], OtherWay] = {}
    for each in situation.felt_restrictions:
        if each.shuts_station or each.no_stop or _cuts_the_line(case.network, each):
            period = max(each.start, since), each.end + _AFTER_THE_END
            most = case.settings.passengers.longest_walk_km * (_FURTHER if each.is_station else 1)
            for a, b, seconds in (w for code in each.stations for w in _walks(case, code, most)):
                known = found.get(frozenset((a, b)), OtherWay(a, b, seconds, _WALK_EVERY, *period))
                start, end = min(known.start, period[0]), max(known.end, period[1])
                found[frozenset((a, b))] = known._replace(start=start, end=end)
    period = since or situation.start, (situation.trouble_ends or situation.until) + _AFTER_THE_END
    operators = [
        OtherWay(x.a, x.b, x.seconds, x.every_seconds or _OPERATOR_EVERY, *period, x.operator)
        for x in case.network.links
        if x.kind == "operator" and situation.felt.troubles
    ]
    return [*found.values(), *operators]


def _cuts_the_line(network: Network, restriction: Restriction) -> bool:
    return not (restriction.is_station or restriction.lets_trains_through(network))


def _walks(case: Case, code: str, most: float) -> list[tuple[str, str, int]]:
    """The nearest first. Where a walk is known, its time counts, however far it is."""
    network = case.network
    seconds = {other: round(km * _SECONDS_PER_KM) for other, km in _km(network, code) if km <= most}
    for walk in (walk for walk in network.ways_on_foot if code in (walk.a, walk.b)):
        seconds[walk.a if walk.b == code else walk.b] = walk.seconds
    nowhere = junctions(case)
    nearest = sorted((time, other) for other, time in seconds.items() if other not in nowhere)
    return [(code, other, time) for time, other in nearest[:_MOST_WALKS] if code not in nowhere]


def _km(network: Network, code: str) -> Iterator[tuple[str, float]]:
    here, beside = network.station[code], network.neighbours[code]
    yield from ((other, section.km) for other, section in beside.items())
    if here.lat is None or here.lon is None:
        return
    for there in network.stations:
        is_other = there is not here and there.code not in beside
        if is_other and there.lat is not None and there.lon is not None:
            yield there.code, km_between((here.lat, here.lon), (there.lat, there.lon))


class OtherWays:
    def __init__(self, situation: Situation, index: Index) -> None:
        self.ways = other_ways(situation)
        times = index.railway.published.calls["departure"]
        hours = int(times.min(initial=2**30)), int(times.max(initial=0)) + _AFTER_THE_END
        trips = [trip for way in self.ways for trip in _trips(index, way, *hours)]
        self.day = _as_day(np.array(trips, np.int32).reshape(-1, 4))
        self._latest: deque[tuple[Day, Day]] = deque(maxlen=_DAYS_KEPT)

    def __bool__(self) -> bool:
        return bool(len(self.day.services))

    def added_to(self, day: Day) -> Day:
        """Its calls keep their rows. The same day gives the same object, which others cache by."""
        if not self:
            return day
        if found := next((whole for known, whole in [*self._latest] if known is day), None):
            return found
        services = self.day.services.copy()
        services["first"] += len(day.calls)
        services["last"] += len(day.calls)
        whole = Day(_joined(day.calls, self.day.calls), _joined(day.services, services))
        self._latest.append((day, whole))
        return whole


def _joined(first: Array, second: Array) -> Array:
    """As bytes, which numpy copies many times faster than it does records."""
    whole = np.concatenate([first.view(np.uint8), second.view(np.uint8)])
    return whole.view(first.dtype)


def _trips(index: Index, way: OtherWay, first: int, last: int) -> Iterator[tuple[int, ...]]:
    """A walk takes in the time to change at both ends, which the assignment adds anyway."""
    changes = sum(change_time(index.case, code) for code in (way.a, way.b))
    seconds = max(60, way.seconds - changes * (way.operator is None))
    a, b = index.station[way.a], index.station[way.b]
    for time in range(max(way.start, first), min(way.end, last), way.every):
        yield from ((a, b, time, time + seconds), (b, a, time, time + seconds))


def _as_day(trips: Array) -> Day:
    calls, services = np.zeros(2 * len(trips), CALL), np.zeros(len(trips), SERVICE)
    calls["station"] = trips[:, :2].ravel()
    calls["arrival"] = calls["departure"] = trips[:, 2:].ravel()
    calls["published"] = calls["track"] = NONE
    calls["stops"] = calls["pickup"] = calls["drop_off"] = True
    services["first"] = 2 * np.arange(len(trips))
    services["last"] = services["first"] + 1
    services["train"] = services["takes"] = services["forms"] = services["line"] = NONE
    services["kind"], services["capacity"] = BUS, UNLIMITED
    return Day(calls, services)
