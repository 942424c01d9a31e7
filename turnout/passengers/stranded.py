"""Those who are left for the night: where each is stuck, and the taxis that take them on."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import EMPTY, Day
from turnout.arrays.railway import Railway
from turnout.compiled import NONE, Array, inner, kernel, record
from turnout.model.settings import Taxis
from turnout.passengers.crowd import Crowd
from turnout.passengers.terms import Terms

_LONGEST_WAIT = 2 * 3600
"""A train that is later than this is of no use to them."""
_TOGETHER = 1800
"""Those who are stuck at one station within such a period share taxis."""

# Where a passenger's published journey breaks down.
BREAK = record(
    call=np.int32,  # the published call that they cannot leave
    last=np.int32,  # the one at which they were to get off that train
    station=np.int32,
    time=np.int32,  # from when they could go on
    is_missed=np.bool_,  # whether that train runs, but leaves before they can change to it
    km=np.float64,  # that they have still to go
)


class Stranded(NamedTuple):
    """Those who give up their last journey. Each array but `taxis` has a row for each."""

    who: Array
    """Their numbers in the crowd."""
    people: Array
    breaks: Array
    party: Array
    """Its number among those that wait together."""
    taxis: Array
    """By party: how many it gets."""

    @property
    def has_taxi(self) -> Array:
        found: Array = self.taxis[self.party] > 0
        return found

    @property
    def taxi_km(self) -> float:
        return float(self.taxis @ self.km)

    @property
    def km(self) -> Array:
        """By party: the mean of its journeys."""
        km = np.bincount(self.party, self.people * self.breaks["km"])
        return km / np.bincount(self.party, self.people)


def stranded_on(
    railway: Railway, day: Day, terms: Terms, crowd: Crowd, who: Array, people: Array
) -> Stranded:
    """With no taxi."""
    breaks = find_breaks(railway, day, terms, crowd, who)
    places = breaks["station"].astype(np.int64) << 16 | breaks["time"] // _TOGETHER
    parties, party = np.unique(places, return_inverse=True)
    return Stranded(who, people, breaks, party, np.zeros(len(parties), np.int64))


def with_taxis(stranded: Stranded, settings: Taxis) -> Stranded:
    """The smallest parties get theirs first. A large one is a matter for a bus."""
    needed = -(-np.bincount(stranded.party, stranded.people).astype(np.int64) // settings.capacity)
    needed[stranded.km > settings.longest_km] = 0
    order = np.argsort(needed, kind="stable")
    needed[order[needed[order].cumsum() > settings.available]] = 0
    return stranded._replace(taxis=needed)


@kernel
def find_breaks(railway: Railway, day: Day, terms: Terms, crowd: Crowd, who: Array) -> Array:
    """Someone who finds every train, but no room, is stuck where they set out."""
    due, row_of = railway.published.calls, _rows(railway, day)
    breaks: Array = np.zeros(len(who), BREAK)
    for number, own in enumerate(breaks):
        passenger = crowd.passengers[who[number]]
        first, is_broken, there = crowd.legs[passenger.first_leg], False, 0
        own.call, own.last, own.time = first.first, first.last + 1, due[first.first].departure
        for leg in crowd.legs[passenger.first_leg : passenger.end_leg]:
            for call in range(leg.first, leg.last + 1):
                row = row_of[call]
                if not is_broken:
                    change = terms.exits[terms.exit_starts[due[call].station]].seconds
                    ready = there + change * (call == leg.first) if there else 0
                    is_missed = row != NONE and call == leg.first
                    is_missed = is_missed and day.calls[row].departure < ready
                    is_broken = is_missed or row == NONE
                    if is_broken:
                        own.call, own.last, own.km, own.is_missed = call, leg.last + 1, 0, is_missed
                        own.time = max(ready, due[call].departure)
                    else:
                        there = day.calls[row + 1].arrival
                own.km += railway.tracks[due[call].track].km
        own.station = due[own.call].station
    return breaks


@kernel
def _rows(railway: Railway, day: Day) -> Array:
    """By published call: the day's call from which its run is made in time, or NONE."""
    row_of = np.full(len(railway.published.calls), NONE, np.int32)
    for service in day.services:
        for row in range(service.first, service.last * (service.kind != EMPTY)):
            if _is_of_use(railway, day, row):
                row_of[day.calls[row].published] = row
    return row_of


@inner
def _is_of_use(railway: Railway, day: Day, row: int) -> bool:
    call = day.calls[row].published
    if call == NONE or day.calls[row + 1].published != call + 1:
        return False
    return day.calls[row].departure <= railway.published.calls[call].departure + _LONGEST_WAIT
