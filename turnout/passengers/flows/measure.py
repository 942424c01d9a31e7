"""What passengers lose by Altazin's measure: their waiting, weighted, plus their riding."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.model.situation import Situation
from turnout.passengers.flows.boarding import BOARDING
from turnout.passengers.flows.queues import QUEUE
from turnout.passengers.flows.ride import TRACE, Notes, Start, ride
from turnout.passengers.flows.table import flows_in
from turnout.passengers.journeys import Journeys

NO_NOTES = Notes(np.empty(0, TRACE), np.empty(0, BOARDING))
_NOBODY = 1e-6


class Carried(NamedTuple):
    minutes: float
    """More than on the published day."""
    gave_up: float
    loads: Array
    """By call: the passengers on the run that leaves it."""


class Measure:
    def __init__(self, situation: Situation, journeys: Journeys) -> None:
        self.railway = journeys.index.railway
        self.flows = flows_in(situation, journeys)
        queues = np.zeros(len(self.flows.flows), QUEUE)
        queues["piece"], queues["parcel"] = self.flows.flows["first_piece"], NONE
        self._dawn = Start(0, queues, NO_NOTES.boardings, NO_NOTES.trace, 0.0)
        if situation.case.settings.delays.published_loads_fit:
            self._make_room()
        self._cost, self._stranded, self._boardings = self._ride(self.railway.published, NO_NOTES)

    @property
    def published_minutes(self) -> float:
        pieces = self.flows.pieces
        came = (pieces["passengers"] * (pieces["start"] + pieces["end"]) / 2).sum()
        return float(self._cost - self.flows.wait_weight * came) / 60

    def carry(self, day: Day) -> Carried:
        """Over the whole day, so for any plan."""
        notes = NO_NOTES._replace(trace=np.zeros(len(day.calls), TRACE))
        cost, gave_up, _ = self._ride(day, notes)
        return Carried((cost - self._cost) / 60, gave_up, notes.trace["load"])

    @cached_property
    def published_boardings(self) -> Array:
        notes = NO_NOTES._replace(boardings=np.empty(self._boardings, BOARDING))
        self._ride(self.railway.published, notes)
        return notes.boardings

    def boardings(self, day: Day) -> tuple[Array, Array]:
        """Who gets on where, in the order in which they do, and the loads by call."""
        groups = self._ride(day, NO_NOTES)[2]
        notes = Notes(np.zeros(len(day.calls), TRACE), np.empty(groups, BOARDING))
        self._ride(day, notes)
        return notes.boardings, notes.trace["load"]

    def start_at(self, time: int) -> Start:
        """A short cut for the scheduler's days that are as published until then."""
        if self._stranded > _NOBODY:
            # What they cost depends on the trains that passed them, which a start does not keep.
            return self._dawn._replace(cost=self._cost)
        calls, flows = self.railway.published.calls, self.flows.flows
        boarded = self.published_boardings
        boarded = boarded[calls["departure"][boarded["call"]] < time]
        has_left = calls["arrival"][boarded["off"]] + flows["transfer"][boarded["flow"]] < time
        changed = boarded[has_left & (flows["next"][boarded["flow"]] != NONE)]
        queues = self._dawn.queues.copy()
        np.subtract.at(queues["waiting"], boarded["flow"], boarded["passengers"])
        np.add.at(queues["waiting"], flows["next"][changed["flow"]], changed["passengers"])
        start = Start(time, queues, self._merged(boarded[~has_left]), NO_NOTES.trace, 0.0)
        notes = NO_NOTES._replace(trace=np.zeros(len(calls), TRACE))
        cost, _, _ = ride(self.railway, self.flows, self.railway.published, start, notes)
        return start._replace(published=notes.trace, cost=cost)

    def _make_room(self) -> None:
        """Else the search would set about a queue that the delay has not caused."""
        published, room = self.railway.published, self.flows.room
        notes = NO_NOTES._replace(trace=np.zeros(len(published.calls), TRACE))
        room[:] = np.inf
        self._ride(published, notes)
        room[:] = 0
        np.maximum.at(room, self.railway.train_of, notes.trace["load"] + _NOBODY)

    def _merged(self, aboard: Array) -> Array:
        """One row for all who get off together and go on together."""
        onward = self.flows.flows["next"][aboard["flow"]]
        keys = aboard["off"].astype(np.int64) << 32 | onward + 1
        _, examples, groups = np.unique(keys, return_index=True, return_inverse=True)
        merged = aboard[examples]
        merged["passengers"] = np.bincount(groups, aboard["passengers"], len(merged))
        return merged

    def _ride(self, day: Day, notes: Notes) -> tuple[float, float, int]:
        return ride(self.railway, self.flows, day, self._dawn, notes)
