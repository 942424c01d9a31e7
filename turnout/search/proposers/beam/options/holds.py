"""Holds: to even out a gap, to keep a connection, or to let another train go first."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from turnout.compiled import NONE
from turnout.model.clock import next_minute, to_seconds
from turnout.passengers.flows.measure import Measure
from turnout.schedule.platforms import ONE_EACH_WAY
from turnout.schedule.steps import HOLD, StepRow
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.options.option import (
    Condition,
    Option,
    arrival,
    departure,
    not_after,
)

_SHORTEST = 45
_OVERRUN = 120
_PLACES = 2
"""A train ahead is held at one of its next so many stops."""
_FEWEST_CHANGING = 1


def for_gaps(forecast: Forecast) -> Iterator[Option]:
    """The train ahead of a late one waits for up to half of what the gap has grown by."""
    margin = to_seconds(forecast.settings.late_margin_minutes)
    places: Counter[tuple[int, int]] = Counter()
    for call in forecast.late_calls:
        ahead = _train_ahead(forecast, call)
        if ahead == NONE:
            continue
        pair = forecast.train_of[ahead], forecast.train_of[call]
        half = (forecast.late_out[call] - forecast.late_out[ahead]) // 2
        most = min(half, to_seconds(forecast.settings.longest_hold_minutes))
        times = (forecast.leaves[ahead] + most, forecast.due[ahead] + min(half, margin))
        stays_ahead = Condition(departure(ahead), 1, departure(call))
        found = [
            option
            for time in times
            if time // 60 * 60 >= forecast.leaves[ahead] + _SHORTEST
            for option in _hold(forecast, "hold", ahead, time // 60 * 60, stays_ahead)
        ]
        places[pair] += bool(found)
        if places[pair] <= _PLACES:
            yield from found


def for_connections(forecast: Forecast, measure: Measure) -> Iterator[Option]:
    """A train waits for those who were to change onto it from a late one."""
    flows, boardings = measure.flows.flows, measure.published_boardings
    feeding = boardings[np.isin(boardings["off"], forecast.late_calls)]
    feeding = feeding[flows["next"][feeding["flow"]] != NONE]
    onward = boardings[np.isin(boardings["flow"], flows["next"][feeding["flow"]])]
    taken: dict[int, list[int]] = {}
    for call, flow in onward[["call", "flow"]].tolist():
        taken.setdefault(flow, []).append(call)
    arrivals = forecast.railway.published.calls["arrival"]
    changing: dict[tuple[int, int, int], float] = {}
    for off, flow, passengers in feeding[["off", "flow", "passengers"]].tolist():
        following, transfer = flows[["next", "transfer"]][flow].item()
        calls = taken.get(following, [])
        first = bisect_left(calls, arrivals[off] + transfer, key=forecast.due.__getitem__)
        for call in calls[first : first + 1]:
            key = call, off, transfer
            changing[key] = changing.get(key, 0) + passengers
    longest = to_seconds(forecast.settings.longest_hold_minutes)
    for (call, off, transfer), passengers in changing.items():
        ready, connects = (
            forecast.arrives[off] + transfer,
            (arrival(off), transfer, departure(call)),
        )
        if passengers >= _FEWEST_CHANGING and 0 < ready - forecast.leaves[call] <= longest:
            yield from _hold(forecast, "hold", call, next_minute(ready), Condition(*connects))


def for_passing(forecast: Forecast) -> Iterator[Option]:
    """A late train waits, where there is room or before a junction, for one that it would delay."""
    late = set(forecast.late_calls)
    longest = to_seconds(forecast.settings.longest_hold_minutes) + forecast.rules.headway
    for track in sorted({forecast.track[call] for call in late} - {NONE}):
        in_order = sorted(forecast.on_track(track), key=forecast.leaves.__getitem__)
        for call, behind in pairwise(in_order):
            if call not in late:
                continue
            place, time = _giving_way(forecast, call, behind)
            if place != NONE and 0 < time - forecast.leaves[place] <= longest:
                goes_first = Condition(departure(behind), 1, departure(call))
                yield from _hold(forecast, "reorder", place, time, goes_first)


def _giving_way(forecast: Forecast, call: int, behind: int) -> tuple[int, int]:
    """Where and until when a train must wait for the one behind to leave that station first."""
    train = forecast.train_of[behind]
    had_lost = forecast.late_in[behind - 1] if behind > forecast.first[train] else 0
    if max(forecast.late_in[behind + 1 : forecast.last[train] + 1]) <= had_lost:
        return NONE, NONE
    timing = forecast.scheduler.arrays.timing
    clear = max(int(timing["not_before"][behind]), forecast.due[behind] + had_lost)
    clear += forecast.rules.headway
    if forecast.railway.stations["platforms"][forecast.station[call]] > ONE_EACH_WAY:
        return call, clear
    is_junction = forecast.track[call - 1] != forecast.track[behind - 1]
    if is_junction and forecast.is_on_the_way(call):
        return call - 1, clear - int(timing["run"][call - 1])
    return NONE, NONE


def _train_ahead(forecast: Forecast, call: int) -> int:
    """The call of the last train before it to the same terminus, if they run often enough."""
    if not forecast.stops[call] or forecast.track[call] == NONE:
        return NONE
    often = to_seconds(forecast.settings.earliest_arrival_minutes)
    calls = forecast.on_track(forecast.track[call])
    terminus = forecast.station[forecast.last[forecast.train_of[call]]]
    for other in reversed(calls[: calls.index(call)]):
        if forecast.due[call] - forecast.due[other] > often:
            break
        ends = forecast.station[forecast.last[forecast.train_of[other]]]
        if forecast.stops[other] and ends == terminus:
            return other
    return NONE


def _hold(forecast: Forecast, kind: str, call: int, time: int, aim: Condition) -> Iterator[Option]:
    """A hold that loses the train its turn, and so lasts longer, is not what was asked for."""
    terms = forecast.settings.hold if kind == "hold" else forecast.settings.reorder
    lead, train = forecast.lead(terms, at_once=True), forecast.train_of[call]
    if forecast.is_free(train) and forecast.earliest(lead) <= forecast.leaves[call]:
        calls = aim.earlier // 2, aim.later // 2
        other = calls[forecast.train_of[calls[0]] == train]
        conditions = aim, not_after(departure(call), time + _OVERRUN)
        steps, late = (StepRow(HOLD, call, time=time),), other if kind == "hold" else call
        yield Option(kind, terms, steps, late, lead, forecast.leaves[call], NONE, conditions, other)
