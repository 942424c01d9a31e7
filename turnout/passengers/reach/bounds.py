"""What a journey costs at least, from the shortest times between stations with no waiting."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day, runs_of
from turnout.compiled import NONE, Array, inner, kernel, record
from turnout.passengers.crowd import Crowd
from turnout.passengers.terms import SECOND, Terms

# The least time in which a train, a bus or a walk gets from one station to another, or back.
LINK = record(a=np.int32, b=np.int32, seconds=np.int32)

_HAIR = 1e-6
"""Of a unit of cost for each second: a weight may be 0, and budgets are divided by it."""


class Rates(NamedTuple):
    """The least that a second costs."""

    under_way: float
    early: float
    late: float
    """Of those from the wish to the arrival, which are spent waiting to leave or under way."""


def rates(terms: Terms) -> Rates:
    under_way = min(SECOND, terms.wait, SECOND + terms.dwell)
    return Rates(under_way + _HAIR, terms.early + _HAIR, min(terms.late, under_way) + _HAIR)


def links_of(day: Day, rows: Array) -> Array:
    """For the runs that leave these calls."""
    links, here, there = np.empty(len(rows), LINK), day.calls[rows], day.calls[rows + 1]
    links["a"], links["b"] = here["station"], there["station"]
    links["seconds"] = np.maximum(there["arrival"] - here["departure"], 0)
    return links


def published_links(published: Day, terms: Terms) -> Array:
    walks, stations = np.empty(len(terms.exits), LINK), len(terms.exit_starts) - 1
    walks["a"] = np.repeat(np.arange(stations), np.diff(terms.exit_starts))
    walks["b"], walks["seconds"] = terms.exits["station"], terms.exits["seconds"]
    links = np.concatenate([links_of(published, runs_of(published)), walks], dtype=LINK)
    links = links[np.argsort(links["seconds"], kind="stable")]
    pairs = np.minimum(links["a"], links["b"]).astype(int) * stations
    return links[np.unique(pairs + np.maximum(links["a"], links["b"]), return_index=True)[1]]


@kernel
def could_gain(
    crowd: Crowd, terms: Terms, by: Rates, links: Array, calls: Array, rows: Array
) -> Array:
    """By passenger: whether a journey with a run from one of these calls might cost no more."""
    to_it, from_it, latest, earliest = table = _nowhere(terms)
    for row in rows:
        here, there = calls[row], calls[row + 1]
        if here.departure >= crowd.now:
            to_it[here.station] = from_it[there.station] = 0
            latest[here.station] = min(latest[here.station], -here.departure)
            earliest[there.station] = min(earliest[there.station], there.arrival)
    _spread(links, table)
    could = np.zeros(len(crowd.passengers), np.bool_)
    for number, own in enumerate(crowd.passengers):
        goal = crowd.goals[own.goal].station
        seconds = to_it[own.origin] + from_it[goal]
        left = own.baseline + 1 - by.under_way * seconds
        could[number] = (
            (own.aboard == NONE)
            & (left >= 0)
            & (by.early * (own.wish + latest[own.origin]) <= left)
            & (by.late * (earliest[goal] - seconds - own.wish) <= left)
        )
    return could


@kernel
def leave_out_the_useless(
    crowd: Crowd, terms: Terms, by: Rates, links: Array, calls: Array, row_of: Array
) -> None:
    """Takes out of `crowd.room` the runs that are in no journey as cheap as giving up."""
    near_start, near_goal, earliest, latest = table = _nowhere(terms)
    for number, own in enumerate(crowd.passengers):
        start, goal, budget = own.origin, crowd.goals[own.goal].station, own.opt_out + 1
        first, last = own.wish - budget / by.early, own.wish + budget / by.late
        if own.aboard != NONE:
            if row_of[own.aboard] == NONE:
                continue
            call = calls[row_of[own.aboard]]
            budget -= crowd.spent[number] + SECOND * call.departure
            start, first = call.station, call.departure
            last = first + budget / by.under_way
        half_way = budget / by.under_way / 2
        near_start[start] = min(near_start[start], -half_way)
        near_goal[goal] = min(near_goal[goal], -half_way)
        earliest[start], latest[goal] = min(earliest[start], first), min(latest[goal], -last)
    _spread(links, table)
    for row in range(len(calls) - 1):
        here, there = calls[row], calls[row + 1]
        if crowd.room[row] != NONE and not (
            near_start[here.station] + near_goal[there.station] <= 0
            and earliest[here.station] <= here.departure
            and there.arrival <= -latest[there.station]
        ):
            crowd.room[row] = NONE


@kernel
def _nowhere(terms: Terms) -> tuple[Array, Array, Array, Array]:
    """Four times for each station. One of which the latest is wanted is kept as its negative."""
    table = np.full((4, len(terms.exit_starts) - 1), np.inf)
    return table[0], table[1], table[2], table[3]


@inner
def _spread(links: Array, table: tuple[Array, Array, Array, Array]) -> None:
    """Lowers each station's times to those of any other, plus the time between the two."""
    for times in table:
        is_settled = False
        while not is_settled:
            is_settled = True
            for step in range(2 * len(links)):
                link = links[min(step, 2 * len(links) - 1 - step)]
                if times[link.a] + link.seconds < times[link.b]:
                    times[link.b], is_settled = times[link.a] + link.seconds, False
                elif times[link.b] + link.seconds < times[link.a]:
                    times[link.a], is_settled = times[link.b] + link.seconds, False
