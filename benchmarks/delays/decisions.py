"""The paper's Table 2: skipped stops alone against all of its decisions.

As there, each row is the mean of five late trains, the search is `add-3-branches`, and recovery
time leaves out the trains that do not run.

    python -m benchmarks.delays.decisions
"""

import numpy as np

from benchmarks.delays.instances import DENSE, with_settings
from turnout.compiled import Array
from turnout.formats.cases import read_case
from turnout.model.budget import Budget
from turnout.model.case import Case
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.search.papers.altazin import guide
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.screening import Screening
from turnout.search.proposers.beam.simulator import Simulator
from turnout.search.searches import Searches
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption

_LATE = ("A0730", 3), ("A0700", 1), ("A0750", 5), ("H0720", 2), ("H0800", 4)
_OURS = "hold", "reorder", "spare"


def allowing_all_but(*actions: str) -> Case:
    forbidden = {action: {"allowed": False} for action in actions}
    return with_settings(read_case(DENSE), count_missing_runs=False, **forbidden)


def nothing_and_best(case: Case, train: str, position: int, minutes: int) -> Array:
    """Recovery, passengers' extra time as a share, decisions and total delay: a row for each."""
    now = case.train[train].calls[position].arrival
    situation = Situation(case, Disruption(delays=(Delay(train, position, 60 * minutes),), now=now))
    scorer = Scorer(situation, journeys_of(case), "flows")
    (loop,) = Searches(scorer, Budget(strategy="add-3-branches")).each
    search = Screening(Simulator(Forecast.of(loop.task.evaluator.space.scheduler), scorer), loop)
    list(loop.proposers[0].scenarios(search))
    best = search.choices[guide(search, search.choices).argmin(keepdims=True)]
    unaided = search.hold.outcomes["passenger_minutes"][0]
    whole = scorer.published().passenger_minutes + unaided
    return np.array(
        [
            (
                own["recovery"] / 60,
                (own["passenger_minutes"] - unaided) / whole,
                tried.sizes[0],
                own["late_seconds"] / 60,
            )
            for tried in (search.hold, best)
            for own in tried.outcomes
        ]
    )


def main() -> None:
    cases = allowing_all_but(*_OURS, "cancel", "turn", "stop"), allowing_all_but(*_OURS)
    print("| Delay | Recovery, min | Passengers' time | Decisions | Total delay, min |")
    print("|--:" * 5 + "|")
    for minutes in 3, 5, 7, 10:
        (nothing, skips), (_, every) = (
            np.mean([nothing_and_best(case, *late, minutes) for late in _LATE], axis=0)
            for case in cases
        )
        print(
            f"| {minutes} | {nothing[0]:.0f} / {skips[0]:.0f} / {every[0]:.0f} "
            f"| {skips[1]:+.1%} / {every[1]:+.1%} | {skips[2]:.1f} / {every[2]:.1f} "
            f"| {nothing[3]:.0f} / {skips[3]:.0f} / {every[3]:.0f} |"
        )


if __name__ == "__main__":
    main()
