"""Five trains that are 5 to 15 minutes late at 07:45, on a case of your own, ten times over.

The clock starts with the kernels loaded and the published day seated.

    python -m benchmarks.delays.peak CASE
"""

import sys
from random import Random
from time import perf_counter

from benchmarks.delays.instances import late_trains
from turnout.formats.cases import read_case
from turnout.model.clock import parse_time
from turnout.prepared import journeys_of
from turnout.solve import solve, warm_up


def main(path: str) -> None:
    case = read_case(path)
    warm_up()
    journeys_of(case)
    print("| Seed | Seconds | Simulations | Recovery, min | Passenger hours | Balanced |")
    print("|--:" * 5 + "|---|")
    for seed in range(1, 11):
        situation = late_trains(case, Random(seed), parse_time("07:45"), 5, range(5, 16))
        started = perf_counter()
        result = solve(situation)
        seconds, plan = perf_counter() - started, result.plan(result.recommended[0].plan)
        hold, own = result.hold.scores, plan.scores
        print(
            f"| {seed} | {seconds:.1f} | {result.search.evaluations} "
            f"| {hold.recovery_minutes:.0f} to {own.recovery_minutes:.0f} "
            f"| {hold.passenger_minutes / 60:,.0f} to {own.passenger_minutes / 60:,.0f} "
            f"| {plan.summary} |"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
