"""The default search without each of its parts, at equal processor time.

python -m benchmarks.blockages.ablation
"""

import math
from collections.abc import Sequence
from functools import partial
from statistics import mean

from benchmarks.blockages.compare import gain_with_no_more_deviation
from benchmarks.blockages.instances import ON_VAUD, instance, names
from benchmarks.blockages.traces import Trace, Yardstick, kept, record
from benchmarks.measurements import table
from turnout.engines.blockage.search import Search, Tuning
from turnout.model.budget import Budget
from turnout.search.proposers.moves import FIRST_WEIGHTS, cuts, demand, grafts, reliefs

_SEEDS = 1, 2, 3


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
_IN_DOUBT = "Nothing", "Screening", "Learning which moves pay", "Moves of whole patterns"
"""Vaud is too small to tell, so these are tried on BART too."""


def compare(closures: Sequence[str], variants: Sequence[str], seconds: float) -> None:
    scores = {variant: [] for variant in variants}
    for name in closures:
        runs = {
            (variant, seed): _run(name, variant, Budget(seconds, seed=seed))
            for seed in _SEEDS
            for variant in variants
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


def _run(name: str, variant: str, budget: Budget) -> Trace:
    search = partial(Search, tuning=_VARIANTS[variant])
    file = f"{name}-without-{variant}-{budget.seed}"
    return kept(file, lambda: record(instance(name), budget, search))


def main() -> None:
    compare(ON_VAUD, list(_VARIANTS), seconds=2)
    if "transbay" in names():
        compare(["transbay", "rockridge"], _IN_DOUBT, seconds=10)


if __name__ == "__main__":
    main()
