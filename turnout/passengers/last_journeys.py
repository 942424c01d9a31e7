"""Who would be left for the night without their journey."""

import numpy as np

from turnout.compiled import NONE, Array, kernel
from turnout.model.situation import Situation
from turnout.passengers.journeys import Journeys
from turnout.passengers.runs import Runs, arrange
from turnout.passengers.terms import MINUTE

EVENING = 17 * 3600
"""Whoever was to arrive earlier has the rest of the day to find another way."""
PATIENCE = 120
"""On their last journey, people put up with so many minutes more before they give up. To get home
later than that, as on a train that is held until the morning, is to be left for the night."""


def with_last_journeys(situation: Situation, journeys: Journeys) -> Array:
    """The passengers. It marks those with no journey after their own, once the trouble is over."""
    passengers, (leaves, arrives) = journeys.passengers, journeys.times()
    is_near = (arrives >= max(EVENING, situation.on_time_until or 0)) & (leaves <= situation.until)
    is_near &= passengers["end_leg"] > passengers["first_leg"]
    for closure in (each for each in situation.restrictions if each.evacuated):
        is_there = passengers["goal"] == journeys.index.station[closure.stations[0]]
        is_near &= ~(is_there & (arrives >= closure.start) & (arrives < closure.end))
    if not is_near.any():
        return passengers
    who, after = np.flatnonzero(is_near), np.maximum(leaves[is_near] + 1, situation.trouble_ends)
    asking = journeys.crowd(passengers[who], journeys.legs)
    asking = asking._replace(first_departure=int(after.min()), last_departure=2**30)
    runs = arrange(journeys.index.railway.published, journeys.terms, asking)
    has_later = can_travel(runs, asking.goals, asking.passengers, after.astype(np.int32))
    marked, last = passengers.copy(), who[~has_later]
    stranding = round(min(PATIENCE, situation.case.settings.passengers.stranded_minutes) * MINUTE)
    marked["stranding"][last] = stranding
    marked["opt_out"][last] += stranding
    return marked


@kernel
def can_travel(runs: Runs, goals: Array, passengers: Array, after: Array) -> Array:
    """Whether each has any journey from that time on. Goals are bits, 64 to a word."""
    words, one = (len(goals) + 63) // 64, np.uint64(1)
    goal_at = np.full(len(runs.slot_starts), NONE, np.int32)
    for number, goal in enumerate(goals):
        goal_at[goal.station] = number
    aboard = np.zeros((len(runs.runs), words), np.uint64)
    waiting = np.zeros((len(runs.slots), words), np.uint64)
    for number in runs.order[::-1]:
        run = runs.runs[number]
        if run.alights and goal_at[run.to] != NONE:
            aboard[number, goal_at[run.to] >> 6] = one << np.uint64(goal_at[run.to] & 63)
        for word in range(words):
            if run.goes_on:
                aboard[number, word] |= aboard[number + 1, word]
            for change in range(run.first_change, run.end_change):
                aboard[number, word] |= waiting[runs.changes[change].first, word]
            if run.slot != NONE:
                waiting[run.slot, word] = waiting[run.slot + 1, word] | aboard[number, word]
    found = np.zeros(len(passengers), np.bool_)
    for number, own in enumerate(passengers):
        slot = runs.slot_starts[own.origin]
        while runs.slots[slot].departure < after[number]:
            slot += 1
        found[number] = waiting[slot, own.goal >> 6] >> np.uint64(own.goal & 63) & one
    return found
