"""Which decisions cannot be taken together (section 3.2.2)."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from turnout.compiled import Array
from turnout.engines.delay.options.option import Option
from turnout.engines.delay.outlook import Outlook
from turnout.schedule.orders import ADD, END, HOLD, START, Order

_RUN = -1
"""No order, but a need: a train is held for another only if that comes."""


def clashes(outlook: Outlook, options: Sequence[Option]) -> Array:
    """By pair of options. Each clashes with itself."""
    by_train: dict[int, list[tuple[int, Order]]] = defaultdict(list)
    for number, option in enumerate(options):
        started = {outlook.train_of[order.call] for order in option.orders if order.do == START}
        for order in option.orders:
            # A train that starts on its way has an order not to set out, but is not cancelled.
            if order.do == START or (
                order.do != ADD and outlook.train_of[order.call] not in started
            ):
                by_train[outlook.train_of[order.call]].append((number, order))
        if option.orders[0].do == HOLD:
            by_train[outlook.train_of[option.other]].append((number, Order(_RUN, option.other)))
    found = np.eye(len(options), dtype=np.bool_)
    for claims in by_train.values():
        for (one, own), (other, theirs) in combinations(sorted(claims, key=_place), 2):
            if _clash(outlook, own, theirs):
                found[one, other] = found[other, one] = True
    return found


def _place(claim: tuple[int, Order]) -> int:
    return claim[1].call


def _clash(outlook: Outlook, earlier: Order, later: Order) -> bool:
    """Two orders to one train."""
    if _RUN in (earlier.do, later.do):
        return (
            earlier.do == END or later.do == START or (later.do, later.call) == (END, earlier.call)
        )
    if earlier.call == later.call or earlier.do == END or later.do == START:
        return True
    if earlier.do == START and later.do == END:
        return outlook.settings.one_turn_per_train
    is_turned = earlier.do == START or later.do == END
    return (
        is_turned
        and HOLD not in (earlier.do, later.do)
        and outlook.settings.turned_trains_keep_stops
    )
