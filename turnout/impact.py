"""How many trains and passengers a disruption hits, before anything is decided."""

from dataclasses import dataclass, replace

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.errors import InputError
from turnout.model.clock import to_seconds
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import STUCK, Scheduler
from turnout.schedule.steps import as_array


@dataclass(frozen=True)
class Impact:
    trains: int
    passengers: int


def impact(situation: Situation) -> Impact:
    """Those on a run that any trouble hits or makes late, and those whose stop is not made."""
    journeys = journeys_of(situation.case)
    index, legs, passengers = journeys.index, journeys.legs, journeys.passengers
    is_hit = _made_late(situation, index)
    for trouble in situation.disruption.troubles:
        is_hit[[index.call(*run) for run in trouble.runs_hit(situation)]] = True
    so_far, is_passed = np.concatenate([[0], np.cumsum(is_hit)]), _passed(situation, index)
    is_leg_hit = so_far[legs["last"] + 1] > so_far[legs["first"]]
    is_leg_hit |= is_passed[legs["first"]] | is_passed[legs["last"] + 1]
    legs_hit = np.concatenate([[0], np.cumsum(is_leg_hit)])
    is_passenger_hit = legs_hit[passengers["end_leg"]] > legs_hit[passengers["first_leg"]]
    trains = np.unique(index.railway.train_of[is_hit | is_passed])
    return Impact(len(trains), int(is_passenger_hit.sum()))


def knock_on(situation: Situation) -> int:
    """How many trains become late because others are, if nothing is decided."""
    index = journeys_of(situation.case).index
    late = set(index.railway.train_of[_made_late(situation, index)].tolist())
    return len(late - {index.train[delay.train] for delay in situation.disruption.delays})


def _made_late(situation: Situation, index: Index) -> Array:
    """By call: whether the delays alone make the run from it late."""
    calls, disruption = index.railway.published.calls, situation.disruption
    if not disruption.delays:
        return np.zeros(len(calls), np.bool_)
    alone = replace(situation, disruption=disruption.with_troubles(disruption.delays))
    day = Scheduler(alone, index).run(as_array([]))
    if day is None:
        raise InputError(STUCK)
    margin = to_seconds(situation.case.settings.delays.late_margin_minutes)
    late_out = day.calls["departure"] - calls["departure"]
    late_in = np.roll(day.calls["arrival"] - calls["arrival"], -1)
    is_late: Array = (np.maximum(late_out, late_in) > margin) & (calls["track"] != NONE)
    return is_late


def _passed(situation: Situation, index: Index) -> Array:
    """By call: a published stop that cannot be made."""
    calls = index.railway.published.calls
    is_passed = np.zeros(len(calls), np.bool_)
    for no_stop in situation.disruption.no_stops:
        is_there = calls["stops"] & (calls["station"] == index.station[no_stop.stations[0]])
        start = max(no_stop.start, situation.since)
        is_passed |= is_there & (start <= calls["arrival"]) & (calls["arrival"] < no_stop.end)
    return is_passed
