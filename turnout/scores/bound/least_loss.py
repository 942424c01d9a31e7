"""The bound itself.

Under any plan, a passenger gives up, keeps clear of the closed tracks, or first crosses one of them
by train or by bus, in some window of time. Each of these has a least loss, whatever else the plan
does, and each window has only so many seats. So no plan does better than the best way to share
those out. Put a price on each window: what all would then lose and pay by their cheapest choice,
less the price of all seats, is no more than that (Lagrangian relaxation).
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.passengers.terms import MINUTE, SECOND, Terms
from turnout.scores.bound.crossing import Crossing
from turnout.scores.bound.gates import Gates, Window
from turnout.scores.bound.links import Links
from turnout.scores.bound.prices import prices_of
from turnout.scores.bound.travellers import Travellers
from turnout.scores.scorer import Scorer

_MOST_SAMPLED = 2000
"""Prices are found on a sample. The bound is then summed over everyone."""
_AT_ONCE = 512
"""Passengers, so that their losses stay in the processor's cache."""


class _Choice(NamedTuple):
    crossing: Crossing
    windows: list[Window]
    first: int
    """The number of its first window among all. Every crossing by bus has the same ones."""

    @property
    def numbers(self) -> slice:
        return slice(self.first, self.first + len(self.windows))


def least_passenger_minutes(scorer: Scorer, day: Day) -> float | None:
    """None where no more than 0 is proved. The `day` is that of any plan that keeps the rules.

    Gains, and the other models of passengers, have no floor for one passenger to build on.
    """
    situation, index, terms = scorer.situation, scorer.journeys.index, scorer.journeys.terms
    counts_gains = situation.case.settings.passengers.count_gains
    if scorer.model != "assignment" or counts_gains or not situation.restrictions:
        return None
    links = Links.of(index, terms, day)
    gates = Gates(situation, index, links, day)
    if not gates.each:
        return None
    travellers = Travellers.of(scorer, gates.each, links, day)
    back = links.without([gate.track for gate in gates.each]).backwards()
    otherwise = np.maximum(np.minimum(travellers.giving_up, _going_round(travellers, back)), 0)
    if not otherwise.any():
        return None
    choices = list(_choices(travellers, terms, gates, links, back))
    seats = np.zeros(max(choice.numbers.stop for choice in choices))
    for choice in choices:
        seats[choice.numbers] = [window.seats for window in choice.windows]
    prices = _prices(choices, otherwise, seats)
    paid = _cheapest(choices, otherwise, prices).sum() - prices @ np.where(prices > 0, seats, 0)
    minutes = math.floor(round(paid / MINUTE, 6))
    return float(minutes) if minutes > 0 else None


def _going_round(travellers: Travellers, back: Links) -> Array:
    goals, own = np.unique(travellers.goal, return_inverse=True)
    limits = np.zeros(len(goals))
    np.maximum.at(limits, own, travellers.giving_up - travellers.lost)
    costs = back.least(back.costs, np.column_stack([goals, goals + back.stations]), limits)
    losses: Array = travellers.lost + travellers.at_origin(costs, own)
    return losses


def _choices(
    travellers: Travellers, terms: Terms, gates: Gates, links: Links, back: Links
) -> Iterator[_Choice]:
    buses = gates.buses()
    ways = [(links.on_a_bus(gate.track), buses) for gate in gates.each if buses]
    ways += [(gate.track, gates.trains(gate)) for gate in gates.each]
    over = np.array([link for link, _ in ways])
    most = float((travellers.giving_up - travellers.lost).max())
    seconds = back.least(back.seconds, links.tails[over, None], most / SECOND)
    costs = back.least(back.costs, links.tails[over, None], most)
    onward = links.least(links.costs, links.heads[over, None], most) + links.costs[over, None]
    onward = np.minimum(*np.split(onward, 2, axis=1))
    first = len(buses)
    for row, (_, windows) in enumerate(ways):
        approach = travellers.at_origin(seconds, row), travellers.at_origin(costs, row)
        by_bus = windows is buses
        crossing = Crossing(travellers, terms, approach, onward[row, travellers.goal], by_bus)
        yield _Choice(crossing, windows, 0 if by_bus else first)
        first += 0 if by_bus else len(windows)


def _prices(choices: list[_Choice], otherwise: Array, seats: Array) -> Array:
    who = np.flatnonzero(otherwise)
    sample = who[:: -(-len(who) // _MOST_SAMPLED)]
    losses = np.full((len(sample), len(seats)), np.inf)
    for choice in choices:
        own = losses[:, choice.numbers]
        np.minimum(own, choice.crossing.losses(sample, choice.windows), out=own)
    return prices_of(losses, otherwise[sample], seats * len(sample) / len(who))


def _cheapest(choices: list[_Choice], otherwise: Array, prices: Array) -> Array:
    cheapest = otherwise.copy()
    for choice in choices:
        who = np.flatnonzero(np.maximum(choice.crossing.at_best, 0) < cheapest)
        for first in range(0, len(who), _AT_ONCE):
            some = who[first : first + _AT_ONCE]
            paid = choice.crossing.losses(some, choice.windows) + prices[choice.numbers]
            cheapest[some] = np.minimum(cheapest[some], paid.min(axis=1))
    return cheapest
