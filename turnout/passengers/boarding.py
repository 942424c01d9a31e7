"""Pahud's boarding model: nobody knows how full a train is until it stands at the platform.

Groups set out on their cheapest journey, capacity aside. Those on board keep their place, and the
others board by priority while there is room. A group that is left behind finds a new way from that
platform in the next round, where it boards after those who were refused less often.

Pahud takes boarders off again for those on board. Boarding the day in order of time comes to the
same. He gives no cost for being left behind, so the wait counts as changing.
"""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array, Record, inner, kernel, record
from turnout.passengers.choices import choose, stay_aboard
from turnout.passengers.crowd import Crowd
from turnout.passengers.labels import FAR, Labels, label_all, new_labels, next_run
from turnout.passengers.runs import Runs, arrange
from turnout.passengers.terms import NO_WAY, Terms

_GOALS_AT_ONCE = 32
_GROUP_SECONDS = 900
"""Only those who wish to leave in one quarter of an hour travel together."""

# By group.
_TRIP = record(
    cost=np.int64,  # of its journey; while it is refused, of the part up to there
    refused=np.int32,  # the run that has left it behind in this round, or NONE
    gave_up=np.bool_,
)

_RIDE = record(
    group=np.int32,  # NONE once it is dropped
    first=np.int32,
    last=np.int32,
    refusals=np.int32,  # that the group had met when it chose this ride
    spent=np.int64,  # up to its departure
    missed=np.bool_,  # the group stood there and did not get on
)


class Groups(NamedTuple):
    crowd: Crowd
    """With one passenger for each group, by priority."""
    sizes: Array


class Boarding(NamedTuple):
    costs: Array
    """By group, for each of its members."""
    loads: Array
    left_behind: Array
    """By call: how many could not board the run that leaves it."""
    gave_up: int


def in_groups(crowd: Crowd, most: int) -> Groups:
    """Those with the same way and neighbouring wishes travel as the middle one of them does."""
    who = crowd.passengers
    keys = np.stack([who["wish"] // _GROUP_SECONDS, who["aboard"], who["goal"], who["origin"]])
    order = np.lexsort((who["wish"], *keys))
    starts = np.flatnonzero(np.diff(keys[:, order], prepend=-2).any(axis=0))
    place = np.arange(len(who)) - np.repeat(starts, np.diff(starts, append=len(who)))
    firsts = np.flatnonzero(place % most == 0)
    sizes = np.diff(firsts, append=len(who))
    middles = order[firsts + sizes // 2]
    by_priority = np.argsort(middles)
    leaders = middles[by_priority]
    led = crowd._replace(passengers=who[leaders], spent=crowd.spent[leaders])
    return Groups(led, sizes[by_priority])


def board(day: Day, terms: Terms, groups: Groups, most_reroutes: int) -> Boarding:
    """Those who are still left behind after the last round give up."""
    crowd, sizes = groups
    runs = arrange(day, terms, crowd)
    places, rank = runs.room.copy(), np.argsort(runs.order)
    trips, rides = np.zeros(len(sizes), _TRIP), np.empty(0, _RIDE)
    trips["refused"] = NONE
    refusals, waiting = np.zeros(len(sizes), np.int32), np.arange(len(sizes))
    for _ in range(most_reroutes + 1):
        waiting = waiting[np.argsort(crowd.passengers["goal"][waiting], kind="stable")]
        chosen = _route(runs, terms, crowd, waiting, trips, refusals)
        rides = np.concatenate([rides[rides["group"] != NONE], chosen], dtype=_RIDE)
        turn = (rank[rides["first"]] << 8 | rides["refusals"]) << 32 | rides["group"]
        runs.room[:] = places
        _depart(runs.room, rides, np.argsort(turn), sizes, trips)
        waiting = np.flatnonzero(trips["refused"] != NONE)
        refusals[waiting] += 1
        if not len(waiting):
            break
    trips["gave_up"][waiting] = True
    missed = rides[rides["missed"] & (rides["group"] != NONE)]
    calls = runs.runs["call"][missed["first"]]
    return Boarding(
        np.where(trips["gave_up"], crowd.passengers["opt_out"], trips["cost"]),
        np.bincount(runs.runs["call"], places - runs.room, len(day.calls)).astype(np.int32),
        np.bincount(calls, sizes[missed["group"]], len(day.calls)).astype(np.int64),
        int(sizes[trips["gave_up"]].sum()),
    )


@kernel
def _route(
    runs: Runs, terms: Terms, crowd: Crowd, waiting: Array, trips: Array, refusals: Array
) -> Array:
    """The rides that these groups mean to take from where they stand. They come by goal."""
    labels = new_labels(runs, min(_GOALS_AT_ONCE, len(crowd.goals)))
    rides, count, labelled = np.empty(2 * len(waiting) + 1, _RIDE), 0, NONE
    for number in range(len(runs.room)):
        runs.room[number] = 1
    for group in waiting:
        passenger, trip = crowd.passengers[group], trips[group]
        batch, column = divmod(passenger.goal, _GOALS_AT_ONCE)
        if batch != labelled:
            goals, labelled = crowd.goals[batch * _GOALS_AT_ONCE :][:_GOALS_AT_ONCE], batch
            label_all(runs, terms, goals, labels)
        trip.cost, first = _way_on(runs, terms, crowd, group, trip, labels, column)
        trip.refused, trip.gave_up = NONE, trip.cost > passenger.opt_out
        while first != NONE and not trip.gave_up:
            if count == len(rides):
                rides = _doubled(rides)
            ride, at = rides[count], (first, column)
            ride.group, ride.first, ride.last, ride.missed = group, first, labels.last[at], False
            ride.refusals, ride.spent = refusals[group], trip.cost - labels.cost[at]
            first, count = next_run(runs, labels, first, column), count + 1
    return rides[:count]


@kernel
def _doubled(rides: Array) -> Array:
    more = np.empty(2 * len(rides), _RIDE)
    for number, ride in enumerate(rides):
        more[number] = ride
    return more


@inner
def _way_on(
    runs: Runs, terms: Terms, crowd: Crowd, group: int, trip: Record, labels: Labels, goal: int
) -> tuple[int, int]:
    """The cost of the whole journey, and its next run."""
    passenger = crowd.passengers[group]
    if trip.refused != NONE:
        full = runs.runs[trip.refused]
        if full.slot == NONE or labels.waiting[full.slot + 1, goal] >= FAR:
            return NO_WAY, NONE
        first = runs.slots[labels.boarded[full.slot + 1, goal]].run
        wait = terms.wait * (runs.runs[first].departure - full.departure)
        return trip.cost + wait + labels.cost[first, goal], first
    if passenger.aboard == NONE:
        return choose(runs, terms, crowd, passenger, labels, goal)
    return stay_aboard(runs, crowd, group, labels, goal)


@kernel
def _depart(room: Array, rides: Array, in_turn: Array, sizes: Array, trips: Array) -> None:
    """Those who boarded up the line have their place, so only a ride's first run can be full."""
    for number in in_turn:
        ride = rides[number]
        trip, size = trips[ride.group], sizes[ride.group]
        if trip.refused != NONE:
            ride.group = NONE
        elif ride.missed:
            continue
        elif room[ride.first] < size:
            ride.missed, trip.refused, trip.cost = True, ride.first, ride.spent
        else:
            for run in range(ride.first, ride.last + 1):
                room[run] -= size
