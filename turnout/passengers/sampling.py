"""Few enough passengers to search with."""

import numpy as np

from turnout.compiled import Array
from turnout.model.situation import Situation
from turnout.passengers.journeys import Journeys
from turnout.tuning import SHRINKING


def sample_for(situation: Situation, journeys: Journeys, hit: int) -> Journeys:
    """`hit` passengers were to cross a closure. The fewer they are, the more of them are kept."""
    chosen, window = _around(situation, journeys)
    return _sample(
        journeys,
        chosen,
        max(hit // SHRINKING.passengers_hit, -(-int(chosen.sum()) // SHRINKING.most_passengers)),
        window,
    )


def all_around(situation: Situation, journeys: Journeys, trains: Array | None = None) -> Journeys:
    """All of a small demand. Of a large one, all who travel around the time of the closures.

    `trains` says for each whether its passengers are wanted. By default all are.
    """
    chosen, window = _around(situation, journeys)
    if trains is not None:
        is_wanted = trains[journeys.index.railway.train_of[journeys.legs["first"]]]
        before, who = np.concatenate([[0], is_wanted.cumsum()]), journeys.passengers
        chosen &= before[who["end_leg"]] > before[who["first_leg"]]
    return _sample(journeys, chosen, 1, window)


def _sample(journeys: Journeys, chosen: Array, scale: int, window: tuple[int, int]) -> Journeys:
    return journeys if scale <= 1 and chosen.all() else journeys.sample(chosen, scale, window)


def _around(situation: Situation, journeys: Journeys) -> tuple[Array, tuple[int, int]]:
    everyone = np.ones(len(journeys.passengers), np.bool_), journeys.window
    if len(journeys.passengers) <= SHRINKING.all_day_up_to:
        return everyone
    leaves, arrives = journeys.times()
    first = situation.start - (SHRINKING.margin if situation.now is None else 0)
    end = situation.trouble_ends or situation.until
    chosen = (arrives >= first) & (leaves <= end + SHRINKING.after_the_end)
    if not chosen.any():
        return everyone
    last = int(np.quantile(arrives[chosen], 0.998))
    chosen &= arrives <= last
    return chosen, (max(0, int(leaves[chosen].min()) - SHRINKING.margin), last + SHRINKING.margin)
