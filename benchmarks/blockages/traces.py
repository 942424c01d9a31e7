"""How a method's front grows with processor time, and how much of it a dispatcher might choose."""

import pickle
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from time import process_time
from typing import NamedTuple

import moocore
import numpy as np

from benchmarks.blockages.instances import instance
from turnout.compiled import Array
from turnout.model.budget import Budget
from turnout.model.result import MoveStatistics, Objective
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.scores.bound.least_loss import least_passenger_minutes
from turnout.scores.cross_check import CrossChecker
from turnout.scores.scorer import Scorer
from turnout.search.archive import Point
from turnout.search.evaluation import Candidate
from turnout.search.loop import Clock, MakeProposer, Search
from turnout.search.proposers.patterns import Patterns
from turnout.search.searches import Searches
from turnout.warming import warm_up

FOLDER = Path(__file__).parents[2] / "build" / "blockages"
"""Finished runs are kept here, so that the benchmark can be stopped and taken up again."""

_BETWEEN_MOMENTS = 1.15
_MOST_RESCORED = 20_000


class Moment(NamedTuple):
    seconds: float
    evaluations: int
    front: Array


class Trace(NamedTuple):
    rule: Point
    moments: list[Moment]
    moves: dict[str, MoveStatistics]
    steps: list[Array]
    """Of the last front's plans, over `routes`."""
    routes: list[tuple[str, ...]]
    balanced: float
    """What passengers lose under the first recommendation, scored in full."""
    weighted_sum: float = 0
    gain: float = 0
    """Its share less than the rule of thumb."""
    gains_in_other_orders: tuple[float, ...] = ()
    bound: float = 0
    """On the passenger minutes of any plan."""


class _ProcessorClock(Clock):
    @property
    def elapsed(self) -> float:
        return process_time() - self.started


def record(
    situation: Situation,
    budget: Budget,
    proposers: Sequence[MakeProposer] | None = None,
    is_over: Callable[[Search], bool] = lambda search: search.is_exhausted,
    in_full: bool = False,
) -> Trace:
    """The clock is the processor's, and starts once the baselines are known.

    Only `in_full` is the recommendation cross-checked, and the lower bound worked out.
    """
    warm_up()
    exact = Scorer(situation, journeys_of(situation.case))
    # The last proposer loads its own kernels.
    Searches(exact, budget, proposers and proposers[-1:]).each[0].step()
    searches = Searches(exact, budget, proposers, clock := _ProcessorClock())
    (search,), task = searches.each, searches.task
    clock.started = process_time()

    def moment() -> tuple[float, int, list[Candidate]]:
        return clock.elapsed, search.evaluations, searches.front().copy()

    @cache
    def scores(candidate: Candidate) -> Point:
        """In full. But for a large demand that would take longer than the search."""
        minutes, *others = candidate.merits.objectives
        is_choosable = others[1] <= choosable(task.by_thumb.merits.objectives)["deviation"]
        if is_choosable and len(exact.journeys.passengers) <= _MOST_RESCORED:
            minutes = exact.score(searches.in_whole(candidate).day).passenger_minutes
        return minutes, *others

    moments = [(0.0, *moment()[1:])]
    seconds, evaluations = budget.seconds or np.inf, budget.evaluations or np.inf
    while not is_over(search) and search.evaluations < evaluations:
        search.step()
        if search.evaluations > _BETWEEN_MOMENTS * moments[-1][1]:
            moments.append(moment())
        if clock.elapsed >= seconds:
            break
    moments.append(moment())
    plans = searches.shortlist()[0], searches.baselines()[1]
    days = [plan.day for plan in plans]
    ours, rule = minutes = [exact.score(day).passenger_minutes for day in days]
    checks = map(CrossChecker(exact, days).check, days, minutes) if in_full else ()
    orders = (check.in_other_orders for check in checks)
    return Trace(
        scores(task.by_thumb),
        [Moment(*when, np.array([*map(scores, front)])) for *when, front in moments],
        searches.statistics(),
        [candidate.steps for candidate in searches.front()],
        task.evaluator.space.scheduler.routes.stations,
        ours,
        searches.scale.balanced(plans[0].merits._replace(passenger_minutes=ours)),
        1 - ours / rule,
        tuple(1 - own / theirs for own, theirs in zip(*orders, strict=True)),
        (in_full and least_passenger_minutes(exact, days[1])) or 0,
    )


def kept(name: str, make: Callable[[], Trace]) -> Trace:
    file = FOLDER / f"{name}.pickle"
    if not file.exists():
        trace = make()
        FOLDER.mkdir(parents=True, exist_ok=True)
        file.write_bytes(pickle.dumps(trace))
    return pickle.loads(file.read_bytes())


def starting_plans(name: str) -> Trace:
    """What the default knows before it searches: the baselines, and the rule's variants."""
    return kept(f"{name}-starts", lambda: record(instance(name), Budget(), [Patterns]))


def choosable(rule: Point) -> dict[Objective, float]:
    """At most 10% worse for passengers than the rule of thumb, and three times its deviation."""
    return {"passenger_minutes": 1.1 * rule[0], "deviation": 3 * rule[2]}


class Yardstick:
    """Hypervolume over the choosable plans, as a share of that of all these traces together."""

    def __init__(self, traces: Sequence[Trace]) -> None:
        bounds = choosable(traces[0].rule)
        self._corner = np.array([bounds["passenger_minutes"], np.inf, bounds["deviation"]])
        joint = self._within(np.concatenate([trace.moments[-1].front for trace in traces]))
        self._corner[1] = joint[:, 1].max()
        self._whole = moocore.hypervolume(joint, ref=self._corner)

    def __call__(self, front: Array) -> float:
        own = self._within(front)
        return moocore.hypervolume(own, ref=self._corner) / self._whole if len(own) else 0

    def _within(self, front: Array) -> Array:
        return front[(front <= self._corner).all(axis=1)]
