"""Solves the benchmark's disruptions with an earlier commit and with this checkout, in turn.

    python -m benchmarks.release [--commit e5b3144] [--seeds 3] [NAME...]

Each has its default budget and one thread. In the first table, every figure is this checkout's over
the earlier one's. The second is for the largest feeds, and has the inverse in brackets.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import moocore
import numpy as np

from benchmarks.measurements import table
from benchmarks.release import large
from benchmarks.release.earlier import unpacked
from benchmarks.release.instances import BUILD, FEEDS, ROOT, Instance, instances
from turnout.evaluate import evaluate
from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.formats.results import read_result
from turnout.model.result import Result, ScoredPlan
from turnout.model.situation import Situation


class Run(NamedTuple):
    result: Result
    first: float
    last: float
    rate: float


def runs(tree: Path, case: Path, instance: Instance, seeds: range) -> list[Run]:
    budgets, out = json.dumps([{"seed": seed} for seed in seeds]), BUILD / "result"
    script = Path(__file__).with_name("solver.py")
    command = [sys.executable, "-P", script, case, instance.disruption, budgets, out]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(tree)})
    return [Run(read_result(f"{out}-{n}.json"), **own) for n, own in enumerate(json.loads(printed))]


def fronts(old: list[Run], new: list[Run]) -> float:
    """Hypervolume; for a cut, the inverse of the least inconvenience."""
    first = old[0].result
    if first.fleet:
        theirs, ours = (mean(min(_points(run.result))[0] for run in own) for own in (old, new))
        return theirs / ours
    joint = np.concatenate([_points(run.result) for run in old + new])
    corner = joint.max(axis=0) + 0.1 * np.ptp(joint, axis=0) + 0.01
    if rule := first.rule_of_thumb:  # the plans that a dispatcher might choose
        corner[[0, 2]] = 1.1 * rule.scores.passenger_minutes, 3 * rule.scores.deviation
        corner[1] = joint[(joint <= corner).all(axis=1), 1].max()
    else:  # as many orders as the earlier search would give
        corner[2] = max(point[2] for run in old for point in _points(run.result)) + 1
    theirs, ours = (
        mean(moocore.hypervolume(_points(run.result), ref=corner) for run in own)
        for own in (old, new)
    )
    return ours / theirs


def _points(result: Result) -> list[list[float]]:
    plans = filter(None, (*result.plans, result.rule_of_thumb))
    return [[getattr(plan.scores, name) for name in result.objectives] for plan in plans]


def balanced(instance: Instance, own: list[Run]) -> float:
    """Passenger minutes under the first recommendation, by this checkout's default measure."""
    case = read_case(instance.case)
    situation = Situation(case, read_disruption(instance.disruption, case))
    plans: list[ScoredPlan] = [run.result.plan(run.result.recommended[0].plan) for run in own]
    return mean(evaluate(situation, plan).scores.passenger_minutes for plan in plans)


def compare(name: str, instance: Instance, tree: Path, seeds: range) -> list[str]:
    old, new = (runs(each, instance.case, instance, seeds) for each in (tree, ROOT))
    # Fronts can be compared only by one measure of passengers.
    alike = (
        runs(ROOT, instance.by_flows(), instance, seeds) if old[0].result.kind == "delay" else new
    )

    def ratio(field: str, ours: list[Run] = new) -> str:
        before, after = (mean(getattr(run, field) for run in own) for own in (old, ours))
        return f"{after / before:.2f}" if before else "–"

    minutes = balanced(instance, new) / balanced(instance, old)
    rate = "–" if old[0].result.fleet else ratio("rate")
    return [
        name,
        f"{fronts(old, alike):.3f}",
        f"{minutes:.2f}",
        rate,
        ratio("first"),
        ratio("last"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="e5b3144")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("names", nargs="*")
    asked = parser.parse_args()
    tree, seeds = unpacked(asked.commit), range(1, asked.seeds + 1)
    known = instances(tree)
    names = asked.names or [*known, *large.LARGE * FEEDS.is_dir()]
    table(
        (
            "Disruption",
            "Front",
            "Balanced's minutes",
            "Plans a second",
            "First answer",
            "Whole solve",
        ),
        (compare(name, known[name](), tree, seeds) for name in names if name not in large.LARGE),
    )
    if feeds := [name for name in names if name in large.LARGE]:
        table(large.HEADS, (large.compare(feed, tree) for feed in feeds))


if __name__ == "__main__":
    main()
