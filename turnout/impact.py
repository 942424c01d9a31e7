"""How many trains and passengers a disruption hits, before anything is decided."""

from dataclasses import dataclass

import numpy as np

from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.schedule.ground import UNTOUCHED, closed_tracks, ground


@dataclass(frozen=True)
class Impact:
    trains: int
    passengers: int


def impact(situation: Situation) -> Impact:
    """Those that are published to use a closed track or station while it is closed."""
    journeys = journeys_of(situation.case)
    railway, closed = journeys.index.railway, ground(situation, journeys.index)
    calls = railway.published.calls
    leaves = calls["departure"]
    arrives = np.maximum(np.roll(calls["arrival"], -1), leaves + 1)
    is_hit = np.zeros(len(calls), np.bool_)
    for number, closure in enumerate(situation.disruption.closures):
        tracks = closed_tracks(closed, number) | (closed.tracks_left[number] != UNTOUCHED)
        is_on = np.append(tracks, False)[calls["track"]]
        is_on &= closure.traps | (leaves >= closed.rules.now)
        is_hit |= is_on & (arrives + closure.is_station > closure.start) & (leaves < closure.end)
    runs_hit = np.concatenate([[0], np.cumsum(is_hit)])
    is_leg_hit = runs_hit[journeys.legs["last"] + 1] > runs_hit[journeys.legs["first"]]
    legs_hit, passengers = np.concatenate([[0], np.cumsum(is_leg_hit)]), journeys.passengers
    is_passenger_hit = legs_hit[passengers["end_leg"]] > legs_hit[passengers["first_leg"]]
    return Impact(len(np.unique(railway.train_of[is_hit])), int(is_passenger_hit.sum()))
