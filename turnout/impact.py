"""How many trains and passengers a disruption hits, before anything is decided."""

from dataclasses import dataclass

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array
from turnout.errors import InputError
from turnout.model.clock import to_seconds
from turnout.model.fleet import cut_trains
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import STUCK, Scheduler
from turnout.schedule.situation_arrays import UNTOUCHED, closed_tracks, tracks_at
from turnout.schedule.steps import as_array


@dataclass(frozen=True)
class Impact:
    trains: int
    passengers: int


def impact(situation: Situation) -> Impact:
    """Those on a closed or slow track as published, at a closed station, on a failed train or a
    late run, or on a cut line."""
    journeys = journeys_of(situation.case)
    runs_hit = {"blockage": _closed_to, "delay": _made_late, "fleet": _in_the_cut}
    is_hit = runs_hit[situation.disruption.kind](situation, journeys.index)
    so_far = np.concatenate([[0], np.cumsum(is_hit)])
    is_leg_hit = so_far[journeys.legs["last"] + 1] > so_far[journeys.legs["first"]]
    is_passed = _passed(situation, journeys.index)
    is_leg_hit |= is_passed[journeys.legs["first"]] | is_passed[journeys.legs["last"] + 1]
    legs_hit, passengers = np.concatenate([[0], np.cumsum(is_leg_hit)]), journeys.passengers
    is_passenger_hit = legs_hit[passengers["end_leg"]] > legs_hit[passengers["first_leg"]]
    trains = np.unique(journeys.index.railway.train_of[is_hit | is_passed])
    return Impact(len(trains), int(is_passenger_hit.sum()))


def knock_on(situation: Situation) -> int:
    """How many trains become late because others are, if nothing is decided."""
    index = journeys_of(situation.case).index
    late = set(index.railway.train_of[_made_late(situation, index)].tolist())
    return len(late - {index.train[delay.train] for delay in situation.disruption.delays})


def _in_the_cut(situation: Situation, index: Index) -> Array:
    cut = situation.disruption.fleet
    trains = cut_trains(situation.case, cut) if cut else []
    return np.isin(index.railway.train_of, [index.train[train.id] for train in trains])


def _made_late(situation: Situation, index: Index) -> Array:
    calls, day = index.railway.published.calls, Scheduler(situation, index).run(as_array([]))
    if day is None:
        raise InputError(STUCK)
    margin = to_seconds(situation.case.settings.delays.late_margin_minutes)
    late_out = day.calls["departure"] - calls["departure"]
    late_in = np.roll(day.calls["arrival"] - calls["arrival"], -1)
    is_late: Array = (np.maximum(late_out, late_in) > margin) & (calls["track"] != NONE)
    return is_late


def _closed_to(situation: Situation, index: Index) -> Array:
    calls, closed = index.railway.published.calls, Scheduler(situation, index).arrays
    leaves = calls["departure"]
    arrives = np.maximum(np.roll(calls["arrival"], -1), leaves + 1)
    is_hit = np.zeros(len(calls), np.bool_)
    for failure, closure in situation.disruption.failures.items():
        stops = index.call(failure.train, failure.position) - (not closure.is_station)
        is_hit[stops : index.first_call[index.train[failure.train] + 1]] = True
    for number, closure in enumerate(situation.closures):
        tracks = closed_tracks(closed, number) | (closed.tracks_left[number] != UNTOUCHED)
        if closure.leaves_one_platform:
            tracks = tracks_at(closed, index.station[closure.stations[0]])
        is_on = np.append(tracks, False)[calls["track"]]
        is_on &= closure.traps | (leaves >= closed.rules.now)
        is_hit |= is_on & (arrives + closure.is_station > closure.start) & (leaves < closure.end)
    return is_hit


def _passed(situation: Situation, index: Index) -> Array:
    """By call: a published stop that cannot be made."""
    calls = index.railway.published.calls
    is_passed = np.zeros(len(calls), np.bool_)
    for closure in situation.closures:
        if closure.no_stop:
            is_there = calls["stops"] & (calls["station"] == index.station[closure.stations[0]])
            start = max(closure.start, situation.since)
            is_passed |= is_there & (start <= calls["arrival"]) & (calls["arrival"] < closure.end)
    return is_passed
