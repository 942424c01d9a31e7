"""What each model gains over cancelling alone on Madrid's line C4, within ten seconds.

python -m benchmarks.fleet.madrid
"""

from dataclasses import replace
from pathlib import Path

from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.model.budget import Budget
from turnout.model.settings import Fleet
from turnout.model.situation import Situation
from turnout.solve import solve

_MADRID = Path(__file__).parents[2] / "examples" / "madrid"
_FREE = {"extra_dwell_minutes": 15, "total_extra_dwell_minutes": 30}
_ROWS = (
    (9, "Whole trains", Fleet(extra_dwell_minutes=0)),
    (9, "Variable dwell, the default", Fleet()),
    (9, "Variable dwell, without limit", Fleet(**_FREE)),
    (9, "Equal vehicles", Fleet(vehicles="equal")),
    (9, "The default, with `timed` arrivals", Fleet(arrivals="timed")),
    (9, "The default, with a power of 1", Fleet(power=1)),
    (9, "The default, with a power of 4", Fleet(power=4)),
    (15, "The default", Fleet()),
    (20, "The default", Fleet()),
)


def main() -> None:
    case = read_case(_MADRID)
    print("| Trains | Model | Cancelling alone | Retimed | Gain | Gap | Seconds |")
    print("|--:|---" + "|--:" * 5 + "|")
    for keep, name, settings in _ROWS:
        own = replace(case, settings=case.settings.model_copy(update={"fleet": settings}))
        cut = read_disruption(_MADRID / "disruptions" / f"keep-{keep}.json", own)
        result = solve(Situation(own, cut), Budget(seconds=10, strategy="mesa"))
        plain, best = (p.scores.inconvenience for p in (result.rule_of_thumb, result.plans[0]))
        gain = (plain - best) / (result.fleet.passengers - plain)
        print(
            f"| {keep} | {name} | {plain:,.0f} | {best:,.0f} | {gain:.1%} "
            f"| {result.fleet.gap:.1%} | {result.search.seconds:.1f} |"
        )


if __name__ == "__main__":
    main()
