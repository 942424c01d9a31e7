"""A case of your own at half its trains from 06:00 to 09:00, with the default budget.

The seconds run from the case as read to the result, with the kernels loaded.

    python -m benchmarks.fleet.half CASE LINE...
"""

import sys
from dataclasses import replace
from time import perf_counter

from turnout.formats.cases import read_case
from turnout.model.budget import Budget
from turnout.model.lines import directions
from turnout.model.situation import Situation
from turnout.solve import solve, warm_up
from turnout.troubles.disruption import Disruption
from turnout.troubles.fleet_cut import FleetCut


def main(path: str, *lines: str) -> None:
    case, cut = read_case(path), FleetCut(lines, 6 * 3600, 9 * 3600)
    most = max(map(len, directions(cut.trains(case))))
    warm_up()
    started = perf_counter()
    result = solve(
        Situation(case, Disruption.of(replace(cut, keep=most // 2))), Budget(strategy="mesa")
    )
    seconds, gap = perf_counter() - started, result.fleet.gap
    print(f"{most // 2} of {most} each way: {seconds:.0f} s, gap {gap:.1%}")
    print(f"Cancelling alone lets down {result.rule_of_thumb.scores.inconvenience:,.0f}.")
    for plan in result.plans:
        print(f"{plan.summary}: {plan.scores.inconvenience:,.0f} let down, {plan.figures.fleet}")


if __name__ == "__main__":
    main(*sys.argv[1:])
