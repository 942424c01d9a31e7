"""Few enough passengers to search with."""

import numpy as np

from turnout.compiled import Array
from turnout.model.situation import Situation
from turnout.passengers.journeys import Journeys

_ALL_DAY_UP_TO = 20_000
_MOST = 15_000
_HIT = 1500
"""With so many left of those who meet the closure, a sample is within about 1%."""
_MARGIN = 1800
_AFTER_THE_END = 3600
"""Knock-on delays for those who leave later than this count in recovery time only."""


def sample_for(situation: Situation, journeys: Journeys, hit: int) -> Journeys:
    """`hit` passengers were to cross a closure. The fewer they are, the more of them are kept."""
    chosen, window = _around(situation, journeys)
    return _sample(journeys, chosen, max(hit // _HIT, -(-int(chosen.sum()) // _MOST)), window)


def all_around(situation: Situation, journeys: Journeys) -> Journeys:
    """All of a small demand. Of a large one, all who travel around the closures."""
    chosen, window = _around(situation, journeys)
    return _sample(journeys, chosen, 1, window)


def _sample(journeys: Journeys, chosen: Array, scale: int, window: tuple[int, int]) -> Journeys:
    return journeys if scale <= 1 and chosen.all() else journeys.sample(chosen, scale, window)


def _around(situation: Situation, journeys: Journeys) -> tuple[Array, tuple[int, int]]:
    everyone = np.ones(len(journeys.passengers), np.bool_), journeys.window
    if len(journeys.passengers) <= _ALL_DAY_UP_TO:
        return everyone
    leaves, arrives = journeys.times()
    first = situation.start - (_MARGIN if situation.now is None else 0)
    end = max(
        (restriction.end for restriction in situation.disruption.restrictions),
        default=situation.until,
    )
    chosen = (arrives >= first) & (leaves <= end + _AFTER_THE_END)
    if not chosen.any():
        return everyone
    last = int(np.quantile(arrives[chosen], 0.998))
    chosen &= arrives <= last
    return chosen, (max(0, int(leaves[chosen].min()) - _MARGIN), last + _MARGIN)
