"""Runs an engine's searches within a budget, reporting as they go."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter

from turnout.engines.blockage import engine as blockage
from turnout.engines.offer import Proposal, Search, summed
from turnout.model import result
from turnout.model.budget import Budget, Progress
from turnout.model.result import Result, Stop
from turnout.model.situation import Situation
from turnout.passengers.journeys import Journeys
from turnout.prepared import journeys_of
from turnout.results.other_ends import OtherEnds
from turnout.results.plans import Briefer
from turnout.results.results import result_of
from turnout.scores.scorer import Scorer
from turnout.search.proposers.beam import engine as delay
from turnout.troubles.disruption import Kind
from turnout.warming import warm_up_strategy

_MOST_PLANS = 197
"""With three recommendations that are off the front, a result holds 200."""
_FEWEST_PLANS = {"blockage": 8, "delay": 3}
"""Of the front, so many are scored in full however late it is."""
_HUGE, _OF_A_HUGE_CASE = 75_000, 4
"""Beyond this size, a plan takes seconds to score and check, so few of the front are."""
_QUICK_SECONDS = 0.05
"""A delay's front is short, so it is kept whole if a plan takes no longer than this."""
_SLICE_SECONDS = 0.1
_FIRST_RESULT_SECONDS = 0.5
_MOST_FOR_BRIEFING = 0.4
"""The share of the time that may be set aside for scoring and checking the front."""
_PRUNING = 120
"""About how many plans it takes to prune the recommended ones."""
_OTHER_ENDS = 600
"""The same, to test them against other ends of the closure."""
_CROSS_CHECKING = 6
"""It takes about as long as scoring and checking so many plans."""


def strategies(kind: Kind) -> tuple[str, ...]:
    return tuple(delay.STRATEGIES if kind == "delay" else blockage.STRATEGIES)


def search(
    situation: Situation, budget: Budget, on_progress: Callable[[Progress], None] | None
) -> Result:
    if situation.disruption.kind == "blockage":
        warm_up_strategy(budget.strategy)
    return _Solve(situation, journeys_of(situation.case), budget).run(on_progress)


def merge(situation: Situation, results: Sequence[Result]) -> Result:
    searches = [each.search for each in results]
    joint = searches[0].model_copy(
        update={
            "evaluations": sum(search.evaluations for search in searches),
            "seconds": max(search.seconds for search in searches),
            "threads": sum(search.threads for search in searches),
            "stopped_by": searches[0].stopped_by if all(s.stopped_by for s in searches) else None,
            "moves": summed(search.moves for search in searches),
        }
    )
    scorer = Scorer(situation, journeys_of(situation.case))
    engine = _engine(scorer, Budget(seed=joint.seed, bounds=joint.bounds, first=joint.first))
    engine.take_up({f"{p.id}-{r.search.seed}": p for r in results for p in r.plans})
    most = min(_MOST_PLANS, max(len(each.plans) for each in results))
    return result_of(
        engine.offer(most),
        scorer,
        Briefer(scorer),
        joint,
        OtherEnds(scorer) if joint.stopped_by else None,
    )


def _engine(scorer: Scorer, budget: Budget) -> blockage.Engine | delay.Engine:
    if scorer.situation.disruption.kind == "delay":
        return delay.Engine(scorer, budget)
    return blockage.Engine(scorer, budget)


def _default_seconds(situation: Situation, budget: Budget, size: float) -> float:
    """A paper's strategy makes one whole run."""
    if budget.strategy != "default":
        return math.inf
    if situation.disruption.kind == "delay":
        return min(10, max(0.9, size / 11_000))
    return min(60, max(10, size / 500))


class _Solve:
    def __init__(self, situation: Situation, journeys: Journeys, budget: Budget) -> None:
        self._budget = budget
        self._scorer = Scorer(situation, journeys)
        self._briefer = Briefer(self._scorer)
        self._ends = OtherEnds(self._scorer)
        self._started = perf_counter()
        self._engine = _engine(self._scorer, budget)
        self._searches: Sequence[Search] = self._engine.searches
        # The time to score one plan in full grows in line with this.
        size = len(journeys.index.railway.train_of) + len(journeys.passengers) / 25
        self._seconds = budget.seconds or _default_seconds(situation, budget, size)
        self._most_plans = round(min(_MOST_PLANS, max(16, 200_000 / max(1, size))))
        if size > _HUGE:
            self._most_plans = _OF_A_HUGE_CASE
        self._seconds_per_plan = 0.0

    def run(self, on_progress: Callable[[Progress], None] | None) -> Result:
        self._time_briefing()
        next_result = _FIRST_RESULT_SECONDS if self._budget.interim_results else math.inf
        with ThreadPoolExecutor(self._budget.threads) as threads:
            while not (stop := self._stop()):
                list(threads.map(self._search, self._searches, self._quotas()))
                if on_progress and (before := self._elapsed()) >= next_result:
                    on_progress(self._progress(self._result(None, self._most_plans // 8 or 1)))
                    next_result = self._elapsed() + max(1, 5 * (self._elapsed() - before))
                elif on_progress:
                    on_progress(self._progress(None))
        return self._result(stop, self._most_plans)

    def _time_briefing(self) -> None:
        baselines = self._engine.baselines()
        before = perf_counter()
        for proposal in baselines:
            self._briefer.brief(proposal)
        self._seconds_per_plan = (perf_counter() - before) / len(self._briefer.briefed)

    def _search(self, search: Search, quota: float) -> None:
        end = perf_counter() + min(_SLICE_SECONDS, self._seconds / 50)
        while search.evaluations < quota and not search.is_exhausted and perf_counter() < end:
            search.step()

    def _quotas(self) -> list[float]:
        """Each thread has its own share of the evaluations, so that their race decides nothing."""
        total, threads = self._budget.evaluations, len(self._searches)
        return [math.inf if total is None else (total + n) // threads for n in range(threads)]

    def _stop(self) -> Stop | None:
        searches = list(zip(self._searches, self._quotas(), strict=True))
        if self._is_asked_to_stop():
            return "request"
        if all(search.evaluations >= quota for search, quota in searches):
            return "evaluations"
        is_over = all(s.is_exhausted or s.evaluations >= quota for s, quota in searches)
        if is_over or not self._engine.has_work:
            return "exhausted"
        if self._budget.evaluations is not None:
            return None
        plans = min(self._front(), self._most_plans)
        plans += _CROSS_CHECKING * (self._scorer.situation.disruption.kind == "blockage")
        briefing = plans * self._seconds_per_plan
        tries = _PRUNING + _OTHER_ENDS * bool(self._ends)
        briefing += tries * self._elapsed() * len(searches) / max(tries, self._evaluations())
        left = self._seconds - min(briefing, _MOST_FOR_BRIEFING * self._seconds) - self._elapsed()
        return "seconds" if left <= 0 and self._evaluations() else None

    def _progress(self, so_far: Result | None) -> Progress:
        evaluations, seconds = self._evaluations(), self._elapsed()
        total = self._budget.evaluations
        fraction = evaluations / total if total else seconds / self._seconds
        return Progress(min(1, fraction), evaluations, seconds, self._front(), so_far)

    def _result(self, stop: Stop | None, most_plans: int) -> Result:
        search = result.Search(
            strategy=self._budget.strategy,
            seed=self._budget.seed,
            evaluations=self._evaluations(),
            seconds=0,
            threads=self._budget.threads,
            stopped_by=stop,
            moves=self._engine.statistics(),
            bounds=dict(self._budget.bounds),
            first=self._budget.first,
        )
        offer = self._engine.offer(most_plans)
        is_quick = (
            self._scorer.situation.disruption.kind == "delay"
            and self._seconds_per_plan < _QUICK_SECONDS
        )
        if stop == "seconds" and not is_quick:
            offer = offer._replace(front=self._while_there_is_time(offer.front))
        found = result_of(offer, self._scorer, self._briefer, search, self._ends if stop else None)
        search = search.model_copy(update={"seconds": round(self._elapsed(), 2)})
        return found.model_copy(update={"search": search})

    def _while_there_is_time(self, front: Iterable[Proposal]) -> Iterator[Proposal]:
        fewest = _FEWEST_PLANS[self._scorer.situation.disruption.kind]
        for number, proposal in enumerate(front):
            if (self._is_asked_to_stop() or self._elapsed() >= self._seconds) and number >= fewest:
                return
            yield proposal

    def _is_asked_to_stop(self) -> bool:
        return bool(self._budget.stop and self._budget.stop())

    def _elapsed(self) -> float:
        return perf_counter() - self._started

    def _evaluations(self) -> int:
        return sum(search.evaluations for search in self._searches)

    def _front(self) -> int:
        return max(search.front_size for search in self._searches)
