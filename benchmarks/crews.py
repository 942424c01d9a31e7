"""The incidents with made-up rotations and duties: trains and crews planned together, or in turn.

python -m benchmarks.crews first_set [--seconds 8] [--only 3 7]
"""

import math
from argparse import ArgumentParser
from dataclasses import replace
from functools import cache
from importlib import import_module
from statistics import median
from time import perf_counter
from typing import NamedTuple

from benchmarks.incidents.incident import case_of
from turnout.crews.repair import Policy
from turnout.evaluate import evaluate
from turnout.formats.duties.made_up import made_up_duties
from turnout.formats.rotations.made_up import made_up_rotations
from turnout.model.budget import Budget, Progress
from turnout.model.case import Case
from turnout.model.movement import planned_movement
from turnout.model.result import Result, ScoredPlan
from turnout.model.rolling_stock import with_rotations
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.replanning import caught_up
from turnout.results.finishing import moves_without_a_driver
from turnout.schedule.steps import as_array
from turnout.scores.scorer import Scorer
from turnout.search.baselines import evaluator_for
from turnout.search.mending import Mender, planner_for
from turnout.solve import solve, warm_up


class Row(NamedTuple):
    is_crewed: bool
    moves_are_crewed: bool
    breaks_duties: bool
    cannot_be_crewed: bool
    """By any change of duties that was found, with no train later or cancelled."""
    minutes: tuple[float, float]
    duties: tuple[int, int]
    """Both are for a repair afterwards, and for planning together."""
    first: float
    rate: float
    """Both are with crews, over without."""


@cache
def with_duties(feed: str) -> Case:
    case = with_rotations(case_of(feed), made_up_rotations(case_of(feed)))
    return replace(case, duties=made_up_duties(case))


def _solved(situation: Situation, seconds: float) -> tuple[Result, ScoredPlan, float]:
    """With its first recommendation, and the seconds until there was one."""
    journeys_of(situation.case)
    start, times = perf_counter(), []

    def on_progress(progress: Progress) -> None:
        times.extend([perf_counter() - start] * (progress.result is not None))

    result = solve(situation, Budget(seconds=seconds), on_progress)
    return result, result.plan(result.recommended[0].plan), min([*times, perf_counter() - start])


def measure(blind: Situation, case: Case, seconds: float) -> Row:
    without, first, wait = _solved(blind, seconds)
    situation = caught_up(replace(blind, case=case))
    together, joint, longer = _solved(situation, seconds)
    scorer = Scorer(situation, journeys_of(case))
    evaluator, planner = evaluator_for(scorer), planner_for(situation, scorer.journeys)
    services = [planned_movement(case, service) for service in first.services]
    as_it_is = planner.crew(services, first.cancelled, Policy(haste=math.inf))
    mended = Mender(evaluator, planner).mend(
        as_array(evaluator.space.scheduler.steps(first.actions))
    )
    assert mended is not None and joint.figures.crews is not None
    after = mended.crewed.roster.at_its_best().figures()
    return Row(
        evaluate(situation, joint).feasible,
        not moves_without_a_driver(joint),
        not evaluate(situation, first).feasible,
        bool(as_it_is.uncovered and as_it_is.at_its_best().uncovered),
        (scorer.score(mended.timed.day).passenger_minutes, joint.scores.passenger_minutes),
        (after.duties_changed, joint.figures.crews.duties_changed),
        longer / wait,
        together.search.evaluations / max(1, without.search.evaluations),
    )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("set")
    parser.add_argument("--seconds", type=float, default=8)
    parser.add_argument("--only", type=int, nargs="+")
    asked, rows = parser.parse_args(), []
    incidents = dict(enumerate(import_module(f"benchmarks.incidents.{asked.set}").INCIDENTS, 1))
    warm_up()
    for number in asked.only or incidents:
        incident = incidents[number]
        rows.append(row := measure(incident.situation(), with_duties(incident.feed), asked.seconds))
        said = ", ".join(
            f"{k} {round(v, 2) if isinstance(v, float) else v}" for k, v in row._asdict().items()
        )
        print(f"{number}. {incident.feed}: {said}", flush=True)
    for name in "is_crewed", "moves_are_crewed", "breaks_duties", "cannot_be_crewed":
        print(f"{name}: {sum(getattr(row, name) for row in rows)} of {len(rows)}")
    for name in "minutes", "duties":
        after, together = (sum(getattr(row, name)[n] for row in rows) for n in (0, 1))
        print(f"{name}: {after:,.0f} if repaired afterwards, {together:,.0f} if planned together")
    for name in "first", "rate":
        own = [getattr(row, name) for row in rows]
        print(f"{name}: median {median(own):.2f}, from {min(own):.2f} to {max(own):.2f}")


if __name__ == "__main__":
    main()
