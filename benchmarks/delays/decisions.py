"""The paper's Table 2: skipped stops alone against all of its decisions.

As there, each row is the mean of five late trains, the search is `add-3-branches`, and recovery
time leaves out the trains that do not run. A stop can be skipped only by a train that has yet to
set out, so it helps only if a delay outlasts the slack in its unit's turn. The table is therefore
made for the line as it is, and with a tighter turn at one end.

    python -m benchmarks.delays.decisions
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.delays.instances import DENSE, with_settings
from benchmarks.measurements import table
from turnout.compiled import Array
from turnout.formats.cases import read_case
from turnout.model.budget import Budget
from turnout.model.case import Case
from turnout.model.situation import Situation
from turnout.model.timetable import Train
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


def with_slack(case: Case, minutes: int) -> Case:
    """The trains back from the far end are moved, to leave so much beyond the least turn there."""
    first = case.trains[0]
    assert first.next is not None
    layover = case.train[first.next].departure - first.arrival
    by = case.settings.operations.turn + 60 * minutes - layover

    def moved(train: Train) -> Train:
        calls = (
            replace(c, arrival=c.arrival + by, departure=c.departure + by) for c in train.calls
        )
        is_back = train.calls[0].station == first.calls[-1].station
        return replace(train, calls=tuple(calls)) if is_back else train

    return replace(case, trains=tuple(map(moved, case.trains)))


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


def row(slack: int, minutes: int) -> Iterator[str]:
    cases = allowing_all_but(*_OURS, "cancel", "turn", "stop"), allowing_all_but(*_OURS)
    (nothing, skips), (_, every) = (
        np.mean([nothing_and_best(case, *late, minutes) for late in _LATE], axis=0)
        for case in (with_slack(case, slack) for case in cases)
    )
    yield from map(str, (slack, minutes))
    yield f"{nothing[0]:.0f} / {skips[0]:.0f} / {every[0]:.0f}"
    yield f"{skips[1]:+.1%} / {every[1]:+.1%}"
    yield f"{skips[2]:.1f} / {every[2]:.1f}"
    yield f"{nothing[3]:.0f} / {skips[3]:.0f} / {every[3]:.0f}"


def main() -> None:
    table(
        ("Slack", "Delay", "Recovery, min", "Passengers' time", "Decisions", "Total delay, min"),
        (row(slack, minutes) for slack in (6, 2) for minutes in (3, 5, 7, 10)),
    )


if __name__ == "__main__":
    main()
