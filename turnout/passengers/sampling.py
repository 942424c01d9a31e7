"""Few enough passengers to search with."""

import numpy as np

from turnout.model.situation import Situation
from turnout.passengers.journeys import Journeys

_ALL_UP_TO = 20_000
_SAMPLE = 12_000
_MARGIN = 1800
_AFTER_THE_END = 3600
"""Knock-on delays for those who leave later than this count in recovery time only."""


def sample_for(situation: Situation, journeys: Journeys) -> Journeys:
    """All of a small demand. Of a large one, a share of those who travel around the closures."""
    if len(journeys.passengers) <= _ALL_UP_TO:
        return journeys
    leaves, arrives = journeys.times()
    first = situation.start - (_MARGIN if situation.now is None else 0)
    end = max(closure.end for closure in situation.disruption.closures)
    chosen = (arrives >= first) & (leaves <= end + _AFTER_THE_END)
    if not chosen.any():
        return journeys
    scale = max(1, round(chosen.sum() / _SAMPLE))
    last = int(np.quantile(arrives[chosen], 0.998))
    chosen &= arrives <= last
    window = max(0, int(leaves[chosen].min()) - _MARGIN), last + _MARGIN
    return journeys.sample(chosen, scale, window)
