"""How far the first recommendation differs between five solves with the default budget.

    python -m benchmarks.blockages.agreement [CLOSURE...]

The search for advice takes no seed. So it is also run with five streams of random numbers, to show
what luck it has been spared.
"""

import sys
from collections.abc import Sequence
from statistics import median

from benchmarks.blockages.ablation import without
from benchmarks.blockages.instances import instance, names
from benchmarks.blockages.traces import record
from benchmarks.measurements import table
from turnout.model.budget import Budget
from turnout.solve import solve

_SEEDS = range(1, 6)


def spread(values: Sequence[float]) -> str:
    return f"{(max(values) - min(values)) / median(values):.1%}"


def compare(name: str) -> tuple[str, ...]:
    situation = instance(name)
    results = [solve(situation, Budget(seed=seed)) for seed in _SEEDS]
    plans = [result.plan(result.recommended[0].plan) for result in results]
    turns = {frozenset(a.stations[0] for a in plan.actions if a.kind == "turn") for plan in plans}
    seconds = median(result.search.seconds for result in results)
    # Without the last proposer, which is for the front, it ends when the advice is found.
    others = [record(situation, Budget(0.6 * seconds), without()(n)[:-1]) for n in _SEEDS]
    return (
        name,
        spread([plan.scores.passenger_minutes for plan in plans]),
        str(len(turns)),
        spread([trace.balanced for trace in others]),
        spread([trace.weighted_sum for trace in others]),
    )


def main() -> None:
    by_seed, by_stream = ("Minutes, by seed", "Sets of turns"), ("Minutes, by stream", "Sum")
    table(("Closure", *by_seed, *by_stream), map(compare, sys.argv[1:] or names()))


if __name__ == "__main__":
    main()
