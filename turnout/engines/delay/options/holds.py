"""Holds: to even out a gap, to keep a connection, or to let another train go first."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from turnout.compiled import NONE
from turnout.engines.delay.options.option import Condition, Option, arrival, departure, not_after
from turnout.engines.delay.outlook import Outlook
from turnout.model.clock import next_minute, to_seconds
from turnout.passengers.flows.measure import Measure
from turnout.schedule.orders import HOLD, Order
from turnout.schedule.platforms import ONE_EACH_WAY

_SHORTEST = 45
_OVERRUN = 120
_PLACES = 2
"""A train ahead is held at one of its next so many stops."""
_FEWEST_CHANGING = 1


def for_gaps(outlook: Outlook) -> Iterator[Option]:
    """The train ahead of a late one waits for up to half of what the gap has grown by."""
    margin = to_seconds(outlook.settings.late_margin_minutes)
    places: Counter[tuple[int, int]] = Counter()
    for call in outlook.late_calls:
        ahead = _train_ahead(outlook, call)
        if ahead == NONE:
            continue
        pair = outlook.train_of[ahead], outlook.train_of[call]
        half = (outlook.late_out[call] - outlook.late_out[ahead]) // 2
        most = min(half, to_seconds(outlook.settings.longest_hold_minutes))
        times = (outlook.leaves[ahead] + most, outlook.due[ahead] + min(half, margin))
        stays_ahead = Condition(departure(ahead), 1, departure(call))
        found = [
            option
            for time in times
            if time // 60 * 60 >= outlook.leaves[ahead] + _SHORTEST
            for option in _hold(outlook, "hold", ahead, time // 60 * 60, stays_ahead)
        ]
        places[pair] += bool(found)
        if places[pair] <= _PLACES:
            yield from found


def for_connections(outlook: Outlook, measure: Measure) -> Iterator[Option]:
    """A train waits for those who were to change onto it from a late one."""
    flows, boardings = measure.flows.flows, measure.published_boardings
    feeding = boardings[np.isin(boardings["off"], outlook.late_calls)]
    feeding = feeding[flows["next"][feeding["flow"]] != NONE]
    onward = boardings[np.isin(boardings["flow"], flows["next"][feeding["flow"]])]
    taken: dict[int, list[int]] = {}
    for call, flow in onward[["call", "flow"]].tolist():
        taken.setdefault(flow, []).append(call)
    arrivals = outlook.railway.published.calls["arrival"]
    changing: dict[tuple[int, int, int], float] = {}
    for off, flow, passengers in feeding[["off", "flow", "passengers"]].tolist():
        following, transfer = flows[["next", "transfer"]][flow].item()
        calls = taken.get(following, [])
        first = bisect_left(calls, arrivals[off] + transfer, key=outlook.due.__getitem__)
        for call in calls[first : first + 1]:
            key = call, off, transfer
            changing[key] = changing.get(key, 0) + passengers
    longest = to_seconds(outlook.settings.longest_hold_minutes)
    for (call, off, transfer), passengers in changing.items():
        ready, connects = outlook.arrives[off] + transfer, (arrival(off), transfer, departure(call))
        if passengers >= _FEWEST_CHANGING and 0 < ready - outlook.leaves[call] <= longest:
            yield from _hold(outlook, "hold", call, next_minute(ready), Condition(*connects))


def for_passing(outlook: Outlook) -> Iterator[Option]:
    """A late train waits, where there is room or before a junction, for one that it would delay."""
    late = set(outlook.late_calls)
    longest = to_seconds(outlook.settings.longest_hold_minutes) + outlook.rules.headway
    for track in sorted({outlook.track[call] for call in late} - {NONE}):
        in_order = sorted(outlook.on_track(track), key=outlook.leaves.__getitem__)
        for call, behind in pairwise(in_order):
            if call not in late:
                continue
            place, time = _giving_way(outlook, call, behind)
            if place != NONE and 0 < time - outlook.leaves[place] <= longest:
                goes_first = Condition(departure(behind), 1, departure(call))
                yield from _hold(outlook, "reorder", place, time, goes_first)


def _giving_way(outlook: Outlook, call: int, behind: int) -> tuple[int, int]:
    """Where and until when a train must wait for the one behind to leave that station first."""
    train = outlook.train_of[behind]
    had_lost = outlook.late_in[behind - 1] if behind > outlook.first[train] else 0
    if max(outlook.late_in[behind + 1 : outlook.last[train] + 1]) <= had_lost:
        return NONE, NONE
    timing = outlook.scheduler.ground.timing
    clear = max(int(timing["not_before"][behind]), outlook.due[behind] + had_lost)
    clear += outlook.rules.headway
    if outlook.railway.stations["platforms"][outlook.station[call]] > ONE_EACH_WAY:
        return call, clear
    is_junction = outlook.track[call - 1] != outlook.track[behind - 1]
    if is_junction and outlook.is_on_the_way(call):
        return call - 1, clear - int(timing["run"][call - 1])
    return NONE, NONE


def _train_ahead(outlook: Outlook, call: int) -> int:
    """The call of the last train before it to the same terminus, if they run often enough."""
    if not outlook.stops[call] or outlook.track[call] == NONE:
        return NONE
    often = to_seconds(outlook.settings.earliest_arrival_minutes)
    calls = outlook.on_track(outlook.track[call])
    terminus = outlook.station[outlook.last[outlook.train_of[call]]]
    for other in reversed(calls[: calls.index(call)]):
        if outlook.due[call] - outlook.due[other] > often:
            break
        ends = outlook.station[outlook.last[outlook.train_of[other]]]
        if outlook.stops[other] and ends == terminus:
            return other
    return NONE


def _hold(outlook: Outlook, kind: str, call: int, time: int, aim: Condition) -> Iterator[Option]:
    """A hold that loses the train its turn, and so lasts longer, is not what was asked for."""
    terms = outlook.settings.hold if kind == "hold" else outlook.settings.reorder
    lead, train = outlook.lead(terms, at_once=True), outlook.train_of[call]
    if outlook.is_free(train) and outlook.earliest(lead) <= outlook.leaves[call]:
        calls = aim.earlier // 2, aim.later // 2
        other = calls[outlook.train_of[calls[0]] == train]
        conditions = aim, not_after(departure(call), time + _OVERRUN)
        orders, late = (Order(HOLD, call, time=time),), other if kind == "hold" else call
        yield Option(kind, terms, orders, late, lead, outlook.leaves[call], NONE, conditions, other)
