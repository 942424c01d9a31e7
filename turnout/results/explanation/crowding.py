"""The trains and buses that are full, and those that the plan fills most."""

from collections import defaultdict

import numpy as np

from turnout.arrays.day import Day
from turnout.arrays.moving import by_service
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.model.clock import format_minute
from turnout.model.explanation import Crowded
from turnout.model.movement import Movement
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.words import Words

_OTHERS = 5
_FULLER = 1.1


def crowded(
    situation: Situation, index: Index, plan: Plan, day: Day, loads: Array, usual: Array
) -> list[Crowded]:
    words, found, calls = Words(situation.case.network), [], day.calls
    usually = np.where(calls["published"] == NONE, 0, usual[calls["published"]])
    gains = (calls["departure"] >= (situation.now or 0)) & (loads > usually)
    in_window = (situation.start <= calls["departure"]) & (calls["departure"] <= situation.until)
    spans = day.services[["first", "last", "capacity"]].tolist()
    for movement, (first, last, capacity) in zip(by_service(index, plan), spans, strict=True):
        runs = slice(first, last)
        counts = gains[runs] | (in_window[runs] & (loads[runs] >= max(1, capacity)))
        if counts.any():
            found.append(_at_its_fullest(movement, loads[runs] * counts, usually[runs], words))
    full = _shuttles([each for each in found if each.is_full])
    full.sort(key=lambda each: (each.is_usually_full, each.departure))
    others = [each for each in found if not each.is_full and _is_fuller(each)]
    others.sort(key=lambda each: (each.usually or 0) - each.passengers)
    return full + others[:_OTHERS]


def _is_fuller(each: Crowded) -> bool:
    return each.passengers >= _FULLER * (each.usually or 0)


def _shuttles(full: list[Crowded]) -> list[Crowded]:
    buses = defaultdict(list)
    for each in sorted(full, key=lambda each: each.departure):
        if each.kind == "bus":
            buses[each.stations, each.capacity].append(each)
    return [each for each in full if each.kind != "bus"] + list(map(_as_one, buses.values()))


def _as_one(buses: list[Crowded]) -> Crowded:
    name = f"the {len(buses)} buses up to {format_minute(buses[-1].departure)}"
    merged = {"name": name, "services": tuple(bus.services[0] for bus in buses)}
    return buses[0].model_copy(update=merged if len(buses) > 1 else {})


def _at_its_fullest(movement: Movement, loads: Array, usual: Array, words: Words) -> Crowded:
    most, capacity = int(loads.max()), movement.capacity
    is_full = capacity is not None and most >= capacity
    runs = np.flatnonzero(loads >= (capacity if capacity and is_full else most))
    start, end = movement.visits[runs[0]], movement.visits[runs[-1] + 1]
    return Crowded(
        services=(movement.id,),
        name=words.service(movement),
        kind=movement.kind,
        stations=(start.station, end.station),
        departure=start.departure,
        passengers=most,
        capacity=capacity,
        is_full=is_full,
        is_usually_full=is_full and bool((usual[runs] >= capacity).all()),
        usually=int(usual[runs].max()) if movement.train else None,
    )
