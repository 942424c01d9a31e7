"""Which options to try first, where there is no time to try them all."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from turnout.compiled import Array
from turnout.schedule.steps import ADD, END, SKIP, START, StepRow
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.options.option import Option


def likeliest_first(
    forecast: Forecast, boardings: Array, options: Sequence[Option]
) -> list[Option]:
    """Of each kind, every train's least troublesome option comes before any train's second."""
    calls = len(forecast.due)
    on, off = (
        np.bincount(boardings[end], boardings["passengers"], calls) for end in ("call", "off")
    )
    loads = np.cumsum(on - off)

    def troubled(step: StepRow) -> float:
        if step.do == ADD:
            return 0
        if step.do == SKIP:
            return float(on[step.call] + off[step.call])
        train = forecast.train_of[step.call]
        if step.do == START:
            return -float(on[step.call : forecast.last[train]].sum())
        later = on[step.call + 1 : forecast.last[train]].sum() if step.do == END else 0
        return float(loads[step.call] + later)

    seen: Counter[tuple[str, int]] = Counter()
    ranks = {}
    for option in sorted(options, key=lambda option: sum(map(troubled, option.steps))):
        call = option.call
        group = option.kind, forecast.train_of[call]
        seen[group] += 1
        lateness = max(forecast.late_in[call], forecast.late_out[call], 1)
        ranks[option] = seen[group] / lateness
    return sorted(options, key=ranks.__getitem__)
