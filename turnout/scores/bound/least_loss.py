"""The bound itself.

Under any plan, a passenger gives up, keeps clear of the closed tracks, or first crosses one of them
by train or by bus, in some window of time. Each of these has a least loss, whatever else the plan
does, and each window has only so many seats. So no plan does better than the best way to share
those out. Put a price on each window: what all would then lose and pay by their cheapest choice,
less the price of all seats, is no more than that (Lagrangian relaxation).
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import Array
from turnout.passengers.terms import MINUTE
from turnout.scores.bound.crossing import Crossing, Ways
from turnout.scores.bound.gates import Gates, Window
from turnout.scores.bound.links import Links
from turnout.scores.bound.prices import prices_of
from turnout.scores.bound.travellers import Travellers
from turnout.scores.scorer import Scorer

_MOST_SAMPLED = 2000
"""Prices are found on a sample. The bound is then summed over everyone."""
_MOST_LOSSES = 2_000_000
"""Of the sample's, one for each window."""
_AT_ONCE = 512
"""Passengers, so that their losses stay in the processor's cache."""


class _Choice(NamedTuple):
    who: Array
    crossing: Crossing
    """For those travellers."""
    windows: list[Window]
    first: int
    """The number of its first window among all. Every crossing by bus has the same ones."""

    @property
    def numbers(self) -> slice:
        return slice(self.first, self.first + len(self.windows))


def least_passenger_minutes(
    scorer: Scorer, day: Day, check_time: Callable[[], None] = lambda: None
) -> float | None:
    """None where no more than 0 is proved. The `day` is that of any plan that keeps the rules.

    Gains, and the other models of passengers, have no floor for one passenger to build on.
    """
    situation, index, terms = scorer.situation, scorer.journeys.index, scorer.journeys.terms
    counts_gains = situation.case.settings.passengers.count_gains
    if scorer.model != "assignment" or counts_gains or not situation.restrictions:
        return None

    def in_turn(choices: Iterable[_Choice]) -> Iterator[_Choice]:
        for choice in choices:
            check_time()
            yield choice

    check_time()
    links = Links.of(index, terms, day, scorer.other_ways.day)
    gates = Gates(situation, index, links, day)
    if not gates.each:
        return None
    travellers = Travellers.of(scorer, gates.each, links, day)
    ways = Ways(travellers, terms, links, [gate.track for gate in gates.each])
    otherwise = np.maximum(np.minimum(travellers.giving_up, ways.round()), 0)
    if not otherwise.any():
        return None
    choices = list(in_turn(_choices(ways, gates, links, otherwise)))
    seats = np.zeros(max(choice.numbers.stop for choice in choices))
    for choice in choices:
        seats[choice.numbers] = [window.seats for window in choice.windows]
    prices = _prices(in_turn(choices), otherwise, seats)
    paid = _cheapest(in_turn(choices), otherwise, prices).sum()
    paid -= prices @ np.where(prices > 0, seats, 0)
    minutes = math.floor(round(paid / MINUTE, 6))
    return float(minutes) if minutes > 0 else None


def _choices(ways: Ways, gates: Gates, links: Links, otherwise: Array) -> Iterator[_Choice]:
    """Of a long closure's many tracks, each is of use to only a few."""

    def choice(crossing: Crossing, windows: list[Window], first: int) -> _Choice:
        who = np.flatnonzero(np.maximum(crossing.at_best, 0) < otherwise)
        return _Choice(who, crossing.of(who), windows, first)

    by_train, buses = [gate.track for gate in gates.each], gates.buses()
    by_bus = [links.on_a_bus(track) for track in by_train if buses]
    crossings, first = ways.from_a_train(np.array(by_train + by_bus)), len(buses)
    for gate in gates.each:
        yield (own := choice(next(crossings), gates.trains(gate), first))
        first = own.numbers.stop
    if buses:
        for crossing in chain(crossings, ways.on_one_bus(np.array(by_bus), buses[0].start)):
            yield choice(crossing, buses, 0)


def _prices(choices: Iterable[_Choice], otherwise: Array, seats: Array) -> Array:
    who = np.flatnonzero(otherwise)
    most = min(_MOST_SAMPLED, max(1, _MOST_LOSSES // len(seats)))
    sample = who[:: -(-len(who) // most)]
    losses = np.full((len(sample), len(seats)), np.inf)
    for choice in choices:
        _, rows, own = np.intersect1d(sample, choice.who, assume_unique=True, return_indices=True)
        cells = rows, choice.numbers
        losses[cells] = np.minimum(losses[cells], choice.crossing.losses(own, choice.windows))
    return prices_of(losses, otherwise[sample], seats * len(sample) / len(who))


def _cheapest(choices: Iterable[_Choice], otherwise: Array, prices: Array) -> Array:
    cheapest = otherwise.copy()
    for choice in choices:
        keen = np.flatnonzero(np.maximum(choice.crossing.at_best, 0) < cheapest[choice.who])
        for first in range(0, len(keen), _AT_ONCE):
            some = keen[first : first + _AT_ONCE]
            paid = choice.crossing.losses(some, choice.windows) + prices[choice.numbers]
            cheapest[choice.who[some]] = np.minimum(cheapest[choice.who[some]], paid.min(axis=1))
    return cheapest
