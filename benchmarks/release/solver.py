"""Solves one disruption with whichever Turnout is on the path, by its documented names alone.

    python solver.py CASE DISRUPTION BUDGET_AS_JSON RESULT_FILE

It prints the processor time until the first recommendation, and until the last.
"""

import json
import sys
from itertools import pairwise
from time import process_time

from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.formats.results import write_result
from turnout.model.budget import Budget, Progress
from turnout.model.situation import Situation
from turnout.solve import solve, warm_up


def main(folder: str, file: str, budgets: str, out: str) -> None:
    warm_up()
    case = read_case(folder)
    situation = Situation(case, read_disruption(file, case))
    solve(situation, Budget(evaluations=1))  # seats the published day
    times = []
    for number, budget in enumerate(json.loads(budgets)):
        times.append(timed(situation, Budget(**budget), f"{out}-{number}.json"))
    print(json.dumps(times))


def timed(situation: Situation, budget: Budget, out: str) -> dict[str, float]:
    started, answers, marks = process_time(), [], []

    def note(progress: Progress) -> None:
        marks.append((process_time(), progress.evaluations, progress.result is not None))
        if progress.result:
            answers.append(process_time() - started)

    result = solve(situation, budget, note)
    last = process_time() - started
    write_result(result, out)
    # Only the slices of the search count towards its rate, and no scoring of early results.
    slices = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(marks) if not b[2]]
    seconds, plans = map(sum, zip(*slices, strict=True)) if slices else (last, 0)
    return {"first": min(answers, default=last), "last": last, "rate": plans / seconds}


if __name__ == "__main__":
    main(*sys.argv[1:])
