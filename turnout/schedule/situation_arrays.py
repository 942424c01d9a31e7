"""The situation as the scheduler's kernels see it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import runs_of
from turnout.arrays.railway import Index, Railway, is_origin
from turnout.arrays.speed_limits import speed_limits
from turnout.compiled import NONE, Array, record
from turnout.model.clock import to_seconds
from turnout.model.joins import joined_runs
from turnout.model.network import Network
from turnout.model.rolling_stock import coupled
from turnout.model.situation import Situation
from turnout.schedule.buses import Road, road_of
from turnout.schedule.cuts import Cuts, cuts_of
from turnout.schedule.past import Past, past_of
from turnout.schedule.steps import END, Routes, StepRow, as_array
from turnout.troubles.restriction import Restriction

# What a call, and the run that leaves it, ask of the clock.
TIMING = record(
    due_arrival=np.int32,
    due_departure=np.int32,
    not_before=np.int32,  # the due departure, or later for a delay, a hold or a lead time
    run=np.int32,  # at normal speed
    least_run=np.int32,
    least_dwell=np.int32,
    slot=np.int32,  # the published run that this is, or NONE
    mate=np.int32,  # the service that it is joined to on this run, or NONE
    twin=np.int32,  # that service's row
    seen_arrival=np.int32,  # as observed, or NONE
    seen_departure=np.int32,
    stranded_until=np.int32,  # if a failure strands the run, when it can arrive; else 0
    unit_held=np.int32,  # if a late train is ended here, its unit is not free before this; else 0
    units=np.int32,  # at the first call of a train of coupled units, how many; else 0
)

RESTRICTION = record(
    start=np.int32,
    end=np.int32,
    station=np.int32,  # that it shuts, or NONE
    no_stop=np.int32,  # the station that trains can only pass, or NONE
    shared=np.int32,  # the station where all trains share one platform, or NONE
    interval=np.int32,  # the least time between trains on its sections, or 0
    traps=np.bool_,
    short=np.int32,  # the station that has platforms out, or NONE
    platforms_left=np.int32,
)

# The unit of a train that fails at its origin, and from when its pool is without it.
LOST_UNIT = record(station=np.int32, unit_type=np.int32, time=np.int32)

UNTOUCHED = -1


class Rules(NamedTuple):
    headway: int
    turn: int
    dwell: int
    stop_loss: int
    now: int
    """0 if the disruption is known in advance."""
    until: int
    past: int
    """Events published before this happened as published."""
    trouble: int
    """The disruption itself touches no event that is published before this."""
    calm: int
    """After this, neither the disruption nor a lack of units holds up a train that is on time."""
    over: int
    """The same, where every station ends up with the units that it was to have."""
    first_new_departure: int
    first_bus: int
    buses: int
    bus_capacity: int
    has_joins: bool
    has_platforms_out: bool
    has_plain_line: bool
    """Some station on a single line has no loop."""
    leaves_a_single_line: bool
    """Some restriction does. These flags spare each move of each train a look at what is rare."""


class SituationArrays(NamedTuple):
    railway: Railway
    rules: Rules
    timing: Array
    """Of each published call."""
    restrictions: Array
    tracks_left: Array
    """By closure and track; UNTOUCHED off its stretch."""
    single_line: Array
    """By closure and track: 1 along the single line that it leaves, -1 against, else 0."""
    line_trains: Array
    """For each line, a train that added ones copy their unit type and capacity from."""
    past: Past
    speed_limits: Array
    cuts: Cuts
    road: Road
    failures: Array
    """For each failed train, an order to end. Its time is when the unit is out of the way."""
    is_troubled: Array
    """By island: whether anything on it is amiss, even if no order is given."""
    lost_units: Array
    """By time."""


def situation_arrays(situation: Situation, index: Index, routes: Routes) -> SituationArrays:
    restrictions, network = situation.restrictions, situation.case.network
    tracks_left = np.full((len(restrictions), len(index.track)), UNTOUCHED, np.int32)
    single_line = np.zeros_like(tracks_left)
    for row, restriction in enumerate(restrictions):
        for a, b in pairwise(restriction.stations):
            left = restriction.tracks_left(network.neighbours[a][b])
            tracks_left[row, [index.track[a, b], index.track[b, a]]] = left
        for a, b in pairwise(single_line_of(restriction, network)):
            single_line[row, [index.track[a, b], index.track[b, a]]] = 1, -1
    failures = (
        StepRow(END, index.call(failure.train, failure.position), time=failure.end)
        for failure in situation.disruption.failures
        if not failure.is_at_origin
    )
    lines, timing = index.railway.published.services["line"], _timing(situation, index)
    return SituationArrays(
        index.railway,
        _rules(situation, index),
        timing,
        np.array(
            [_row(situation, index, restriction) for restriction in restrictions], RESTRICTION
        ),
        tracks_left,
        single_line,
        np.unique(lines, return_index=True)[1].astype(np.int32),
        past_of(situation, index, routes),
        speed_limits(situation, index),
        cuts_of(situation, index),
        road_of(situation, index),
        as_array(failures),
        _troubled_islands(situation, index, timing),
        _lost_units(situation, index),
    )


def _lost_units(situation: Situation, index: Index) -> Array:
    services = index.railway.published.services
    rows = (
        (index.station[t.calls[0].station], services[index.train[t.id]]["unit_type"], t.departure)
        for t in situation.failed_at_origin
    )
    return np.array(list(rows), LOST_UNIT)


def _troubled_islands(situation: Situation, index: Index, timing: Array) -> Array:
    railway, is_off = index.railway, timing["not_before"] != timing["due_departure"]
    for event in "arrival", "departure":
        seen, due = timing[f"seen_{event}"], timing[f"due_{event}"]
        is_off |= (seen != NONE) & (seen != due)
    if situation.working:  # whatever was due by now, and has not been seen, is late
        due, is_unseen = timing["due_arrival"], timing["seen_arrival"] == NONE
        is_due = (situation.working.since <= due) & (due < (situation.now or 0))
        is_off |= is_due & is_unseen & ~is_origin(railway)
    cut = (index.call(train, 0) for each in situation.allowances for train in each.direction_of)
    is_off[list(cut)] = True
    stations = [index.station[s] for each in situation.restrictions for s in each.stations]
    stations += np.unique(railway.published.calls["station"][is_off]).tolist()
    islands = railway.stations["island"]
    return np.isin(np.arange(islands.max() + 1), islands[stations])


def _row(situation: Situation, index: Index, restriction: Restriction) -> tuple[int, ...]:
    station = index.station[restriction.stations[0]]
    start, end = restriction.start, restriction.end
    if restriction.no_stop:
        return max(start, situation.since), end, NONE, station, NONE, 0, False, NONE, 0
    shut = station if restriction.shuts_station else NONE
    shared = station if restriction.leaves_one_platform else NONE
    short = (station, restriction.platforms_left) if restriction.platforms_left else (NONE, 0)
    return start, end, shut, NONE, shared, restriction.interval, restriction.traps, *short


def closed_tracks(arrays: SituationArrays, restriction: int) -> Array:
    """By track: whether this closure lets no train over it."""
    at_station = tracks_at(arrays, arrays.restrictions["station"][restriction])
    return (arrays.tracks_left[restriction] == 0) | at_station


def tracks_at(arrays: SituationArrays, station: int) -> Array:
    """By track: whether it leads into this station, or out of it."""
    into = arrays.railway.tracks["to"] == station
    return into | into[np.arange(len(into)) ^ 1]


def own_lateness(arrays: SituationArrays) -> Array:
    """By call: how late its train is by its own delays, which carry on down the line."""
    late = (arrays.timing["not_before"] - arrays.timing["due_departure"]).astype(np.int64)
    offset = arrays.railway.train_of.astype(np.int64) << 32
    return np.maximum.accumulate(late + offset) - offset


def single_line_of(restriction: Restriction, network: Network) -> tuple[str, ...]:
    """The stations of the single line that a closure leaves; none if it leaves none."""
    sections = [network.neighbours[a][b] for a, b in pairwise(restriction.stations)]
    if not any(section.tracks > restriction.tracks_left(section) == 1 for section in sections):
        return ()
    line = list(restriction.stations)
    for _ in range(2):
        while not network.station[line[-1]].has_crossover:
            onward = set(network.neighbours[line[-1]]) - {line[-2]}
            if len(onward) != 1 or onward <= set(line):
                break
            line += onward
        line.reverse()
    return tuple(line)


def _rules(situation: Situation, index: Index) -> Rules:
    case, disruption, now = situation.case, situation.disruption, situation.now
    operations, buses = case.settings.operations, case.settings.buses
    departures = index.railway.published.calls["departure"]
    delayed = [int(departures[index.call(d.train, d.position)]) for d in disruption.delays]
    delayed += (case.train[f.train].departure for f in disruption.failures if f.is_at_origin)
    trains = index.railway.published.services
    longest = int((departures[trains["last"]] - departures[trains["first"]]).max(initial=0))
    trouble = [restriction.start - longest for restriction in disruption.restrictions] + delayed
    if situation.observed or situation.working or (disruption.failures and now is not None):
        trouble.append(situation.on_time_until or 0)
    over = max([now or 0, *delayed])
    ends = [each.end for each in situation.restrictions] + [cut.end for cut in disruption.cuts]
    calm = max([situation.until, over, *ends])
    trouble += [cut.start for cut in disruption.cuts]
    return Rules(
        headway=operations.headway,
        turn=operations.turn,
        dwell=operations.dwell_seconds,
        stop_loss=operations.stop_loss_seconds,
        now=now or 0,
        until=situation.until,
        past=situation.on_time_until or 0,
        trouble=min(trouble, default=situation.until),
        calm=calm,
        over=calm if disruption.cuts or situation.failed_at_origin else max([over, *ends]),
        first_new_departure=0 if now is None else now + operations.lead,
        first_bus=0 if now is None else now + to_seconds(buses.lead_minutes),
        buses=buses.available,
        bus_capacity=buses.capacity,
        has_joins=bool(joined_runs(case)),
        has_platforms_out=any(each.platforms_left for each in situation.restrictions),
        has_plain_line=bool(index.railway.stations["is_plain_line"].any()),
        leaves_a_single_line=any(
            len(single_line_of(each, case.network)) > 1 for each in situation.restrictions
        ),
    )


def _timing(situation: Situation, index: Index) -> Array:
    calls = index.railway.published.calls
    margin = situation.case.settings.operations.running_margin_percent
    runs = np.flatnonzero(calls["track"] != NONE)
    timing = np.zeros(len(calls), TIMING)
    timing["due_arrival"] = calls["arrival"]
    timing["due_departure"] = timing["not_before"] = calls["departure"]
    timing["run"][runs] = calls["arrival"][runs + 1] - calls["departure"][runs]
    timing["least_run"] = np.ceil(timing["run"] * (100 - margin) / 100)
    timing["least_dwell"] = calls["departure"] - calls["arrival"]
    timing["slot"] = np.where(calls["track"] == NONE, NONE, calls["published"])
    timing["seen_arrival"] = timing["seen_departure"] = timing["mate"] = timing["twin"] = NONE
    for delay in situation.disruption.delays:
        row = timing[index.call(delay.train, delay.position)]
        row["not_before"] = max(row["not_before"], row["due_departure"] + delay.seconds)
    for (train, position), arrival in situation.stranded.items():
        timing["stranded_until"][index.call(train, position)] = arrival
    for (train, position), free in situation.units_held.items():
        timing["unit_held"][index.call(train, position)] = free
    units = coupled(situation.case)
    timing["units"][[index.call(train, 0) for train in units]] = list(units.values())
    for failure in situation.disruption.failures:
        row = timing[call := index.call(failure.train, failure.position)]
        # Only a working plan says whether another unit has taken the train out of its origin.
        if not (failure.is_at_origin and situation.working):
            row["not_before"] = max(row["not_before"], situation.now or 0)
        twin = index.railway.twins[call]
        if failure.is_at_origin:
            row["not_before"] = max(row["not_before"], failure.replaced_by(situation.case))
        elif NONE not in (twin, index.railway.twins[call - 1]):  # uncoupling takes a turn's time
            parted = (
                max(failure.start, row["due_arrival"]) + situation.case.settings.operations.turn
            )
            timing[twin]["not_before"] = max(timing[twin]["not_before"], parted)
    for seen in situation.observed:
        row = timing[index.call(seen.train, seen.position)]
        if seen.arrival is not None:
            row["seen_arrival"] = seen.arrival
        if seen.departure is not None:
            row["seen_departure"] = seen.departure
    if situation.working:
        day = index.day(situation.working.plan)
        made = day.calls[runs_of(day)]
        made = made[made["published"] != NONE]
        left = np.minimum(made["departure"], situation.now or 0)
        np.maximum.at(timing["not_before"], made["published"], left)
        # A train that is yet to start from another terminal has not left its own either.
        trains = day.services[day.services["train"] != NONE]
        first, now = day.calls[trains["first"]], situation.now or 0
        waiting = trains["train"][(first["published"] == NONE) & (first["departure"] >= now)]
        np.maximum.at(timing["not_before"], index.railway.published.services["first"][waiting], now)
    return timing
