"""Where a sudden disruption finds the passengers. Until then, nobody foresaw it."""

import numpy as np

from turnout.compiled import NONE, Array, Record, inner, kernel
from turnout.model.situation import Situation
from turnout.passengers.crowd import Crowd
from turnout.passengers.journeys import Journeys
from turnout.passengers.last_journeys import with_last_journeys
from turnout.passengers.terms import SECOND, Terms


def crowd_in(situation: Situation, journeys: Journeys) -> Crowd:
    """Those whom a plan can still affect. The ones under way are tied to their latest run."""
    passengers = with_last_journeys(situation, journeys)
    if situation.now is None:
        return journeys.crowd(passengers, journeys.legs)
    calls = journeys.index.railway.published.calls
    has_left = _departures(situation, journeys) < situation.now
    passengers = passengers[journeys.times()[1] >= (situation.on_time_until or 0)]
    legs = journeys.legs.copy()
    spent = _tie_all(passengers, legs, has_left, calls, journeys.terms)
    # The longest transfer only matters to those who would rather wait that long than opt out.
    terms, is_aboard = journeys.terms, passengers["aboard"] != NONE
    left = (
        passengers["opt_out"]
        - spent
        - SECOND * calls["departure"][passengers["aboard"]].astype(int)
    )
    patient = is_aboard & (left > terms.change + terms.wait * terms.max_transfer)
    crowd = journeys.crowd(passengers, legs, patient)._replace(spent=spent, now=situation.now)
    crowd.carrying[passengers["aboard"][is_aboard]] = True
    return crowd


def _departures(situation: Situation, journeys: Journeys) -> Array:
    """Published departures, but for what is known of trains that are late."""
    index = journeys.index
    published = index.railway.published.calls["departure"]
    departures = published.copy()
    late = [(delay.train, delay.position, delay.seconds) for delay in situation.disruption.delays]
    for failure in situation.disruption.failures:
        due = published[index.call(failure.train, failure.position)]
        late.append((failure.train, failure.position, situation.start - due))
    for (train, position), arrival in situation.stranded.items():
        late.append((train, position + 1, arrival - published[index.call(train, position + 1)]))
    for seen in situation.observed:
        if seen.departure is not None:
            due = published[index.call(seen.train, seen.position)]
            late.append((seen.train, seen.position, seen.departure - due))
    for train, position, seconds in late:
        onward = slice(index.call(train, position), index.first_call[index.train[train] + 1])
        departures[onward] = np.maximum(departures[onward], published[onward] + seconds)
    return departures


@kernel
def _tie_all(passengers: Array, legs: Array, has_left: Array, calls: Array, terms: Terms) -> Array:
    """Cuts each journey down to what is left of it, and returns `Crowd.spent`."""
    spent = np.zeros(len(passengers), np.int64)
    for number, own in enumerate(passengers):
        if own.first_leg == own.end_leg or not has_left[legs[own.first_leg].first]:
            continue
        while own.first_leg + 1 < own.end_leg and has_left[legs[own.first_leg + 1].first]:
            own.first_leg += 1
        leg = legs[own.first_leg]
        while leg.first < leg.last and has_left[leg.first + 1]:
            leg.first += 1
        own.aboard = leg.first
        to_come = _cost_of(own, legs, calls, terms)
        spent[number] = own.baseline - to_come - SECOND * calls[leg.first].departure
    return spent


@inner
def _cost_of(passenger: Record, legs: Array, calls: Array, terms: Terms) -> int:
    cost = 0
    for number in range(passenger.first_leg, passenger.end_leg):
        leg = legs[number]
        cost += SECOND * (calls[leg.last + 1].arrival - calls[leg.first].departure)
        for call in calls[leg.first + 1 : leg.last + 1]:
            cost += terms.dwell * (call.departure - call.arrival)
        if number > passenger.first_leg:
            wait = calls[leg.first].departure - calls[legs[number - 1].last + 1].arrival
            cost += terms.change + terms.wait * wait
    return cost
