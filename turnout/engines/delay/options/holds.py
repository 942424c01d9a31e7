"""Holds: to even out a gap, to keep a connection, or to let another train go first."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from turnout.compiled import NONE
from turnout.engines.delay.options.option import Option
from turnout.engines.delay.outlook import Outlook
from turnout.model.clock import to_seconds
from turnout.passengers.flows.measure import Measure
from turnout.schedule.orders import HOLD, Order
from turnout.schedule.platforms import ONE_EACH_WAY

_SHORTEST = 45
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
        found = [o for time in times for o in _hold(outlook, ahead, time // 60 * 60, call)]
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
            key = call, off, outlook.arrives[off] + transfer
            changing[key] = changing.get(key, 0) + passengers
    longest = to_seconds(outlook.settings.longest_hold_minutes)
    for (call, off, ready), passengers in changing.items():
        if passengers >= _FEWEST_CHANGING and 0 < ready - outlook.leaves[call] <= longest:
            yield from _hold(outlook, call, -(-ready // 60) * 60, off, shortest=1)


def for_passing(outlook: Outlook) -> Iterator[Option]:
    """A late train waits, where there is room or before a junction, for one that it would delay."""
    terms, headway = outlook.settings.reorder, outlook.rules.headway
    lead, late = outlook.lead(terms, at_once=True), set(outlook.late_calls)
    longest = to_seconds(outlook.settings.longest_hold_minutes) + headway
    for track in sorted({outlook.track[call] for call in late} - {NONE}):
        in_order = sorted(outlook.on_track(track), key=outlook.leaves.__getitem__)
        for call, behind in pairwise(in_order):
            if call not in late or not outlook.is_free(outlook.train_of[call]):
                continue
            place, time = _giving_way(outlook, call, behind)
            earliest = max(outlook.earliest(lead), time - longest)
            if place != NONE and earliest <= outlook.leaves[place] < time:
                yield Option("reorder", terms, (Order(HOLD, place, time=time),), lead, other=behind)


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


def _hold(
    outlook: Outlook, call: int, time: int, other: int, shortest: int = _SHORTEST
) -> Iterator[Option]:
    terms = outlook.settings.hold
    lead = outlook.lead(terms, at_once=True)
    if (
        outlook.is_free(outlook.train_of[call])
        and outlook.earliest(lead) <= outlook.leaves[call] <= time - shortest
    ):
        yield Option("hold", terms, (Order(HOLD, call, time=time),), lead, other=other)
