"""Where a sudden disruption finds the passengers. Until then, nobody foresaw it."""

import numpy as np

from turnout.compiled import NONE, Array
from turnout.model.situation import Situation
from turnout.passengers.crowd import Crowd
from turnout.passengers.journeys import Journeys, in_batches
from turnout.passengers.terms import SECOND


def crowd_in(situation: Situation, journeys: Journeys) -> Crowd:
    """Those whom a plan can still affect. The ones under way are tied to their latest run."""
    if situation.now is None:
        return in_batches(journeys.crowd(journeys.passengers, journeys.legs))[0]
    calls = journeys.index.railway.published.calls
    has_left = _departures(situation, journeys) < situation.now
    passengers = journeys.passengers[journeys.times()[1] >= (situation.on_time_until or 0)]
    legs, spent = journeys.legs.copy(), np.zeros(len(passengers), np.int64)
    aboard = np.flatnonzero(passengers["end_leg"] > passengers["first_leg"])
    aboard = aboard[has_left[legs["first"][passengers["first_leg"][aboard]]]]
    for number in aboard.tolist():
        spent[number] = _tie(passengers[number], legs, has_left, journeys)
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
    return in_batches(crowd)[0]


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


def _tie(passenger: np.void, legs: Array, has_left: Array, journeys: Journeys) -> int:
    """Cuts the journey down to what is left of it, and returns `Crowd.spent`."""
    calls = journeys.index.railway.published.calls
    leg, end = int(passenger["first_leg"]), int(passenger["end_leg"])
    while leg + 1 < end and has_left[legs["first"][leg + 1]]:
        leg += 1
    firsts, lasts = legs["first"][leg:end].tolist(), legs["last"][leg:end].tolist()
    while firsts[0] < lasts[0] and has_left[firsts[0] + 1]:
        firsts[0] += 1
    legs["first"][leg] = passenger["aboard"] = firsts[0]
    passenger["first_leg"] = leg
    departures = [int(calls["departure"][first]) for first in firsts]
    arrivals = [int(calls["arrival"][last + 1]) for last in lasts]
    to_come = (
        SECOND * (sum(arrivals) - sum(departures))
        + journeys.terms.wait * (sum(departures[1:]) - sum(arrivals[:-1]))
        + journeys.terms.change * (len(firsts) - 1)
    )
    if journeys.terms.dwell:
        stays = (calls[first + 1 : last + 1] for first, last in zip(firsts, lasts, strict=True))
        stood = sum(int((stay["departure"] - stay["arrival"]).sum()) for stay in stays)
        to_come += journeys.terms.dwell * stood
    return int(passenger["baseline"]) - to_come - SECOND * departures[0]
