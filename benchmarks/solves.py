"""Solves disruptions as a warm worker would, and compares the answers with the rule of thumb.

The clock starts with the kernels loaded and the case in memory, before its passengers are seated.

    python -m benchmarks.solves CASE DISRUPTION...
"""

import resource
import sys
from dataclasses import replace
from pathlib import Path
from time import perf_counter

from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.model.budget import Budget, Progress
from turnout.model.situation import Situation
from turnout.solve import solve
from turnout.warming import warm_up

_COLUMNS = (
    "Disruption",
    "First answer, s",
    "Last, s",
    "Plans tried",
    "Peak MB",
    "Balanced",
    "Its orders",
    "With no more deviation",
    "Lower bound",
    "Balanced's gap",
)


def measure(name: str, situation: Situation) -> tuple[str, ...]:
    started, answers = perf_counter(), []

    def note(progress: Progress) -> None:
        if progress.result:
            answers.append(perf_counter() - started)

    result = solve(situation, Budget(), note)
    answers.append(perf_counter() - started)
    assert result.rule_of_thumb is not None
    rule, balanced = result.rule_of_thumb.scores, result.plan(result.recommended[0].plan).scores
    as_still = [
        p.scores.passenger_minutes for p in result.plans if p.scores.deviation <= rule.deviation
    ]
    least, gap = result.least_passenger_minutes, result.recommended[0].gap
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1024**2 if sys.platform == "darwin" else 1024
    )
    return (
        name,
        f"{answers[0]:.1f}",
        f"{answers[-1]:.0f}",
        f"{result.search.evaluations:,}",
        f"{peak:.0f}",
        f"{balanced.passenger_minutes / rule.passenger_minutes - 1:+.0%}",
        f"{balanced.decisions}",
        f"{min(as_still) / rule.passenger_minutes - 1:+.0%}" if as_still else "none",
        f"{least / rule.passenger_minutes - 1:+.0%}" if least else "none",
        "–" if gap is None else f"{gap:.0%}",
    )


def main(folder: str, *files: str) -> None:
    warm_up()
    case = read_case(Path(folder))
    print(f"| {' | '.join(_COLUMNS)} |\n|---|{'--:|' * (len(_COLUMNS) - 1)}")
    for file in map(Path, files):
        # A copy of the case, so that nothing worked out for the last solve is used again.
        situation = Situation(replace(case), read_disruption(file, case))
        print(f"| {' | '.join(measure(file.stem, situation))} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
