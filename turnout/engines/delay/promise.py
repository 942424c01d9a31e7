"""Which options to try first, where there is no time to try them all."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from turnout.compiled import Array
from turnout.engines.delay.options.option import Option
from turnout.engines.delay.outlook import Outlook
from turnout.schedule.orders import ADD, END, SKIP, START, Order


def by_promise(outlook: Outlook, boardings: Array, options: Sequence[Option]) -> list[Option]:
    """Of each kind, every train's least troublesome option comes before any train's second."""
    calls = len(outlook.due)
    on, off = (
        np.bincount(boardings[end], boardings["passengers"], calls) for end in ("call", "off")
    )
    loads = np.cumsum(on - off)

    def troubled(order: Order) -> float:
        if order.do == ADD:
            return 0
        if order.do == SKIP:
            return float(on[order.call] + off[order.call])
        train = outlook.train_of[order.call]
        if order.do == START:
            return -float(on[order.call : outlook.last[train]].sum())
        later = on[order.call + 1 : outlook.last[train]].sum() if order.do == END else 0
        return float(loads[order.call] + later)

    seen: Counter[tuple[str, int]] = Counter()
    ranks = {}
    for option in sorted(options, key=lambda option: sum(map(troubled, option.orders))):
        call = option.call
        group = option.kind, outlook.train_of[call]
        seen[group] += 1
        lateness = max(outlook.late_in[call], outlook.late_out[call], 1)
        ranks[option] = seen[group] / lateness
    return sorted(options, key=ranks.__getitem__)
