"""Runs the fleet engine within a budget, reporting as it goes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from time import perf_counter

from turnout.errors import InputError
from turnout.model.budget import Budget, Progress
from turnout.model.result import Result, ScoredPlan, Search, Stop
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.results.fleet import Found, result_of, with_bound
from turnout.results.plans import Briefer
from turnout.schedule.scheduler import Scheduler
from turnout.scores.scorer import Scorer
from turnout.search.proposers.fleet_program.engine import Engine
from turnout.search.proposers.fleet_program.paths import Trips
from turnout.search.proposers.fleet_program.trips import decisions, proposal, with_locked

_SMALL_CALLS = 300
_SMALL_SECONDS, _LARGE_SECONDS = 10, 45
_REPORT_SECONDS = 0.2
_MARGIN = 0.05
"""The share of the time that is kept back, since HiGHS does not stop at once."""


def search(
    situation: Situation, budget: Budget, on_progress: Callable[[Progress], None] | None
) -> Result:
    return _Solve(situation, budget, on_progress or (lambda _: None)).run(on_progress is not None)


def merge(results: Sequence[Result]) -> Result:
    """The best seed's plans, with the highest bound that any has proved."""
    best = min(results, key=lambda result: result.plans[0].scores.inconvenience or 0)
    bound = max(result.fleet.bound for result in results if result.fleet)
    evaluations = sum(result.search.evaluations for result in results)
    search = best.search.model_copy(update={"evaluations": evaluations})
    return with_bound(best, bound).model_copy(update={"search": search})


class _Solve:
    def __init__(
        self, situation: Situation, budget: Budget, report: Callable[[Progress], None]
    ) -> None:
        assert situation.disruption.fleet is not None
        self._scorer = Scorer(situation, journeys_of(situation.case))
        self._briefer = Briefer(self._scorer)
        self._scheduler = Scheduler(situation, self._scorer.journeys.index)
        calls = sum(len(t.calls) for t in situation.disruption.fleet.trains(situation.case))
        self._clock = _Clock(
            budget, _SMALL_SECONDS if calls <= _SMALL_CALLS else _LARGE_SECONDS, report
        )
        self._budget, self._names = budget, dict[Trips | None, str]()
        self._engine = Engine(self._scorer, budget.seed)

    def run(self, is_watched: bool) -> Result:
        clock, before = self._clock, perf_counter()
        first = self._result(None)
        clock.set_aside((perf_counter() - before) / 2)
        shows = is_watched and self._budget.interim_results
        if shows:
            clock.report(first)
        for _ in self._engine.improve(clock.until):
            if shows:
                clock.report(self._result(None))
        return self._result("exhausted" if self._engine.is_solved else clock.stopped_by)

    def _result(self, stop: Stop | None) -> Result:
        engine, budget = self._engine, self._budget
        hold, by_thumb, best = map(self._plan, (None, engine.rule_of_thumb, engine.best))
        even = self._plan(engine.evenly_spread) if engine.evenly_spread else None
        search = Search(
            strategy=budget.strategy,
            seed=budget.seed,
            evaluations=self._clock.evaluations,
            seconds=round(self._clock.elapsed, 2),
            threads=1,
            stopped_by=stop,
            moves={},
        )
        found = Found(hold, by_thumb, best, even, engine.bound, engine.curve)
        return result_of(found, self._scorer, search)

    def _plan(self, trips: Trips | None) -> ScoredPlan:
        """With no trips, the plan with no decision."""
        name = self._names.setdefault(trips, f"p{len(self._names)}")
        taken = []
        if trips is not None:
            taken = decisions(self._scheduler, self._engine.among, trips)
            taken = with_locked(self._scheduler, taken)
        plan = self._briefer.brief(proposal(name, self._scorer, self._scheduler, taken))
        if plan is None and self._scorer.situation.locks:
            raise InputError("No choice of trains was found that keeps the locks and the rules.")
        if plan is None:
            raise RuntimeError("A fleet plan breaks a rule. Please report this case.")
        return plan


class _Clock:
    """An evaluation is a linear program, or a node of a branching."""

    def __init__(self, budget: Budget, usual: float, report: Callable[[Progress], None]) -> None:
        self.evaluations = 0
        self.most_evaluations = budget.evaluations or math.inf
        self.most_seconds = math.inf if budget.evaluations else (budget.seconds or usual)
        self.most_seconds *= 1 - _MARGIN
        self._stop, self._report = budget.stop or (lambda: False), report
        self._started = self._reported = perf_counter()
        self._is_stopped = False

    @property
    def elapsed(self) -> float:
        return perf_counter() - self._started

    @property
    def stopped_by(self) -> Stop:
        if self._is_stopped:
            return "request"
        return "seconds" if self.most_seconds < math.inf else "evaluations"

    def set_aside(self, seconds: float) -> None:
        self.most_seconds -= seconds

    def until(self, share: float) -> "_Share":
        return _Share(self, share)

    def report(self, result: Result | None) -> None:
        spent = max(
            self.evaluations / self.most_evaluations, self.elapsed / max(self.most_seconds, 0.1)
        )
        self._report(Progress(min(1, spent), self.evaluations, self.elapsed, 1, result))
        self._reported = perf_counter()

    def is_stopped(self) -> bool:
        if perf_counter() > self._reported + _REPORT_SECONDS:
            self.report(None)
        self._is_stopped = self._is_stopped or self._stop()
        return self._is_stopped


@dataclass(frozen=True)
class _Share:
    clock: _Clock
    share: float

    @property
    def seconds(self) -> float:
        return max(0, self.share * self.clock.most_seconds - self.clock.elapsed)

    @property
    def evaluations(self) -> float:
        return self.share * self.clock.most_evaluations - self.clock.evaluations

    def is_spent(self) -> bool:
        return self.clock.is_stopped() or self.seconds <= 0 or self.evaluations < 1

    def count(self, evaluations: int) -> None:
        self.clock.evaluations += evaluations
