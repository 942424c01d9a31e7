"""Which decisions cannot be taken together (section 3.2.2)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from turnout.compiled import Array
from turnout.schedule.steps import ADD, END, HOLD, START, StepRow
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.options.option import Option

_RUN = -1
"""No order, but a need: a train is held for another only if that comes."""


def clashes(forecast: Forecast, options: Sequence[Option]) -> Array:
    """By pair of options. Each clashes with itself."""
    by_train: dict[int, list[tuple[int, StepRow]]] = defaultdict(list)
    for number, option in enumerate(options):
        started = {forecast.train_of[step.call] for step in option.steps if step.do == START}
        for step in option.steps:
            # A train that starts on its way has an order not to set out, but is not cancelled.
            if step.do == START or (step.do != ADD and forecast.train_of[step.call] not in started):
                by_train[forecast.train_of[step.call]].append((number, step))
        if option.steps[0].do == HOLD:
            by_train[forecast.train_of[option.other]].append((number, StepRow(_RUN, option.other)))
    found = np.eye(len(options), dtype=np.bool_)
    for claims in by_train.values():
        for (one, own), (other, theirs) in combinations(sorted(claims, key=_place), 2):
            if _clash(forecast, own, theirs):
                found[one, other] = found[other, one] = True
    return found


def _place(claim: tuple[int, StepRow]) -> int:
    return claim[1].call


def _clash(forecast: Forecast, earlier: StepRow, later: StepRow) -> bool:
    """Two orders to one train."""
    if _RUN in (earlier.do, later.do):
        return (
            earlier.do == END or later.do == START or (later.do, later.call) == (END, earlier.call)
        )
    if earlier.call == later.call or earlier.do == END or later.do == START:
        return True
    if earlier.do == START and later.do == END:
        return forecast.settings.one_turn_per_train
    is_turned = earlier.do == START or later.do == END
    return (
        is_turned
        and HOLD not in (earlier.do, later.do)
        and forecast.settings.turned_trains_keep_stops
    )
