"""How long Why and Tell take for a plan, once the case is loaded.

python -m benchmarks.telling [CASE DISRUPTION]
"""

import sys
from functools import partial
from pathlib import Path

from benchmarks.examples import vaud
from benchmarks.measurements import seconds, table
from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.model.budget import Budget
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation
from turnout.results.announcements import Teller
from turnout.results.explanation import Explainer
from turnout.solve import solve

_HEADS = "Disruption", "Why, first plan", "Why, each further", "All stations", "Slowest station"


def announce(situation: Situation, plan: ScoredPlan) -> None:
    teller = Teller(situation, plan)
    for station in situation.case.network.station:
        teller.notice(station, teller.start)


def guide(situation: Situation, plan: ScoredPlan, station: str) -> None:
    teller = Teller(situation, plan)
    teller.sheet(station, teller.start)


def row(name: str, situation: Situation) -> list[str]:
    result = solve(situation, Budget(evaluations=100))
    plan, stations = result.plan(result.recommended[0].plan), situation.case.network.station
    times = (
        seconds(lambda: Explainer(situation).explain(plan), 3),
        seconds(partial(Explainer(situation).explain, plan), 3),
        seconds(partial(announce, situation, plan), 3),
        max(seconds(partial(guide, situation, plan, station), 1) for station in stations),
    )
    return [name, *(f"{time:.2f} s" for time in times)]


def main() -> None:
    situations = {"lau-ren-sudden": vaud()["lau-ren-sudden"]}
    if len(sys.argv) > 1:
        case, file = read_case(Path(sys.argv[1])), Path(sys.argv[2])
        situations = {file.stem: Situation(case, read_disruption(file, case))}
    table(_HEADS, (row(name, situation) for name, situation in situations.items()))


if __name__ == "__main__":
    main()
