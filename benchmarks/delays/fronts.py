"""Each strategy's front against the enumerated one, on 20 variations of the dense line.

Every figure is from `solve` with no budget, so its seconds include scoring and checking the front.

    python -m benchmarks.delays.fronts
"""

from collections import defaultdict
from statistics import mean

import numpy as np

from benchmarks.delays.indicators import contribution, outperformance, spacing, spread
from benchmarks.delays.instances import variation
from turnout.compiled import Array
from turnout.model.budget import Budget
from turnout.model.result import Result
from turnout.solve import solve

_SEEDS = range(1, 21)
_STRATEGIES = "enumerate", "default", "add-3-branches", "add"


def front_of(result: Result) -> Array:
    plans = (plan for plan in result.plans if plan.on_front)
    return np.array([[getattr(plan.scores, name) for name in result.objectives] for plan in plans])


def main() -> None:
    rows = defaultdict(list)
    for seed in _SEEDS:
        situation = variation(seed)
        results = {name: solve(situation, Budget(strategy=name)) for name in _STRATEGIES}
        whole = front_of(results["enumerate"])
        for name, result in results.items():
            own, search = front_of(result), result.search
            shape = spacing(own, whole), spread(own, whole)
            found = len(own), contribution(own, whole), outperformance(whole, own)
            rows[name].append((search.evaluations, search.seconds, *found, *shape))
    print("| Strategy | Simulations | Longest, s | Plans | Contribution | Its least ", end="")
    print("| Outperformed by `enumerate` | Spacing | Spread |\n|---" + "|--:" * 8 + "|")
    for name, own in rows.items():
        tried, seconds, plans, shares, beaten, spacings, spreads = zip(*own, strict=True)
        print(
            f"| `{name}` | {mean(tried):,.0f} | {max(seconds):.2f} | {mean(plans):.1f} "
            f"| {mean(shares):.1%} | {min(shares):.0%} | {beaten.count(1)} of {len(own)} "
            f"| {mean(spacings):.2f} | {mean(spreads):.0%} |"
        )


if __name__ == "__main__":
    main()
