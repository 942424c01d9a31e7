"""How many passengers a fleet plan lets down (Mesa et al. 2014)."""

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NEVER, Array
from turnout.model.situation import Situation
from turnout.passengers.flows.itineraries import Leg
from turnout.passengers.journeys import Journeys
from turnout.passengers.rides import Rides
from turnout.passengers.wishes import wishes_in


class Inconvenience:
    def __init__(self, situation: Situation, journeys: Journeys) -> None:
        self.wishes = wishes_in(situation, journeys)
        self.passengers = sum(int(own["is_cut"].sum()) for own in self.wishes.values())
        self._power = situation.case.settings.fleet.power
        self._stations = len(journeys.index.station)
        self._usual = self._count(journeys.index.railway.published)
        self.published = sum(self._usual.values())

    def of(self, day: Day) -> float:
        """Against the published day, which counts only where passengers know no timetable."""
        return sum(self._count(day).values()) - self.published

    def by_leg(self, day: Day) -> dict[Leg, float]:
        return {leg: own - self._usual[leg] for leg, own in self._count(day).items()}

    def by_train(self, wishes: Array, leaves: Array) -> Array:
        """What each counts if they leave then, and make their connection."""
        waited = (leaves - wishes["due"]) / (wishes["limit"] - wishes["due"])
        return np.where(leaves < wishes["comes"], 1, waited.clip(0, 1) ** self._power)

    def by_passenger(self, wishes: Array, leaves: Array, arrives: Array) -> Array:
        """Each takes the first of these trains that makes their connection."""
        leaves, arrives = np.append(leaves, NEVER), np.append(arrives, 0)
        train = np.searchsorted(leaves, wishes["comes"])
        while (
            misses := (arrives[train] > wishes["connects_by"]) & (leaves[train] < wishes["limit"])
        ).any():
            train += misses
        return self.by_train(wishes, leaves[train])

    def _count(self, day: Day) -> dict[Leg, float]:
        rides = Rides(day, self._stations)
        return {
            leg: float(self.by_passenger(own, *rides.times(*leg)).sum())
            for leg, own in self.wishes.items()
        }
