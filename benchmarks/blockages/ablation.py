"""The default search without each of its parts, at equal processor time.

python -m benchmarks.blockages.ablation
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from statistics import mean

from benchmarks.blockages.compare import gain_with_no_more_deviation
from benchmarks.blockages.instances import ON_VAUD, instance, names
from benchmarks.blockages.traces import Trace, Yardstick, kept, record
from benchmarks.measurements import table
from turnout.model.budget import Budget
from turnout.search.loop import MakeProposer
from turnout.search.proposers.advice import Advice
from turnout.search.proposers.exploration import AlongTheFront, Exploration
from turnout.search.proposers.moves import (
    FIRST_WEIGHTS,
    FRONT_WEIGHTS,
    cuts,
    demand,
    grafts,
    reliefs,
)
from turnout.search.proposers.moves.move import Move
from turnout.search.proposers.patterns import Patterns
from turnout.tuning import ANNEALING, EXPLORING, Annealing

_SEEDS = 1, 2, 3


def without(*gone: object, **tuned: float) -> Callable[[int], list[MakeProposer]]:
    """These proposers, moves, or modules of moves. Each seed gets its own stream for advice."""
    names = {each.__name__ for each in gone}

    def reduced(kind: type, weights: dict[Move, float], tuning: Annealing) -> MakeProposer:
        kept = {m: w for m, w in weights.items() if not {m.__name__, m.__module__} & names}
        return partial(kind, weights=kept, tuning=replace(tuning, **tuned))

    def proposers(seed: int) -> list[MakeProposer]:
        advice = reduced(Advice, FIRST_WEIGHTS, replace(ANNEALING, stream=seed))
        front = partial(Exploration, proposers=[reduced(AlongTheFront, FRONT_WEIGHTS, EXPLORING)])
        return [*[Patterns] * (Patterns not in gone), advice, front]

    return proposers


_VARIANTS = {
    "Nothing": without(),
    "Variants of the rule of thumb": without(Patterns),
    "Learning which moves pay": without(memory=1),
    "Moves of whole patterns": without(cuts.turn_at_station, cuts.hold_from, cuts.turn_pair),
    "Reliefs": without(reliefs),
    "Moves that follow demand": without(demand),
    "Grafts": without(grafts),
}
_IN_DOUBT = "Nothing", "Learning which moves pay", "Moves of whole patterns"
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
    file = f"{name}-without-{variant}-{budget.seed}"
    return kept(file, lambda: record(instance(name), budget, _VARIANTS[variant](budget.seed)))


def main() -> None:
    compare(ON_VAUD, list(_VARIANTS), seconds=2)
    if "transbay" in names():
        compare(["transbay", "rockridge"], _IN_DOUBT, seconds=10)


if __name__ == "__main__":
    main()
