"""The default search without each of its parts, on Vaud, at equal processor time.

python -m benchmarks.blockages.ablation
"""

import math
from functools import partial
from statistics import mean

from benchmarks.blockages.compare import gain_with_no_more_deviation
from benchmarks.blockages.instances import ON_VAUD, instance
from benchmarks.blockages.traces import Yardstick, kept, record
from benchmarks.kit import table
from turnout.engines.blockage.moves import FIRST_WEIGHTS, cuts, demand, grafts, reliefs
from turnout.engines.blockage.search import Search, Tuning
from turnout.model.budget import Budget

_SEEDS = 1, 2, 3
_SECONDS = 2


def without(*gone: object) -> Tuning:
    """These moves, or the moves of these modules."""
    names = {each.__name__ for each in gone}
    return Tuning(
        {m: w for m, w in FIRST_WEIGHTS.items() if not {m.__name__, m.__module__} & names}
    )


_VARIANTS = {
    "Nothing": Tuning(),
    "Variants of the rule of thumb": Tuning(has_seeds=False),
    "Screening": Tuning(hope=math.inf),
    "Learning which moves pay": Tuning(learns=False),
    "Moves of whole patterns": without(cuts.turn_at_station, cuts.hold_from, cuts.turn_pair),
    "Reliefs": without(reliefs),
    "Moves that follow demand": without(demand),
    "Grafts": without(grafts),
}


def main() -> None:
    scores = {variant: [] for variant in _VARIANTS}
    for name in ON_VAUD:
        runs = {
            (variant, seed): kept(
                f"{name}-without-{variant}-{seed}",
                partial(
                    record, instance(name), Budget(_SECONDS, seed=seed), partial(Search, tuning=own)
                ),
            )
            for seed in _SEEDS
            for variant, own in _VARIANTS.items()
        }
        measure = Yardstick(list(runs.values()))
        for (variant, _), trace in runs.items():
            share = measure(trace.moments[-1].front)
            scores[variant].append((share, gain_with_no_more_deviation(trace), trace.weighted_sum))
    rows = ((variant, *map(mean, zip(*own, strict=True))) for variant, own in scores.items())
    table(
        ("Without", "Hypervolume", "Gain, no more deviation", "Balanced's sum"),
        ((variant, f"{a:.1%}", f"{b:.1%}", f"{c:.3f}") for variant, a, b, c in rows),
    )


if __name__ == "__main__":
    main()
