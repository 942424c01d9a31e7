"""The one way in: a situation and a budget, to a result."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from time import perf_counter

from turnout.garbage import seldom_collected
from turnout.model import result
from turnout.model.budget import Budget, Progress
from turnout.model.result import Result, Stop
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.replanning import caught_up
from turnout.results.builder import ResultBuilder
from turnout.scores.scorer import Scorer
from turnout.search.crewed_searches import searches_for
from turnout.search.evaluation import TimedPlan
from turnout.search.loop import Clock, Search, summed
from turnout.search.strategies import check_strategy, passenger_model
from turnout.tuning import PACING
from turnout.warming import warm_up, warm_up_strategy

__all__ = ["merge", "solve", "warm_up"]


@seldom_collected()
def solve(
    situation: Situation,
    budget: Budget | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Searches for plans, and recommends one to three. Each has passed the checker.

    `on_progress` is called from this thread, several times a second while the search runs.
    """
    budget = budget or Budget()
    warm_up()
    situation = caught_up(situation)
    check_strategy(situation, budget.strategy)
    warm_up_strategy(budget.strategy)
    before, scorer = perf_counter(), _scorer(situation, budget.strategy)
    started = max(before, perf_counter() - PACING.loading_seconds)
    clock = Clock(started=started, is_promised=budget.seconds is not None)
    return _Solve(scorer, budget, clock, on_progress).run()


@seldom_collected()
def merge(situation: Situation, results: Sequence[Result]) -> Result:
    """One result from those of several seeds: their joint front, and a new choice from it."""
    warm_up()
    situation = caught_up(situation)
    each = [found.search for found in results]
    totals = {
        "evaluations": sum(search.evaluations for search in each),
        "seconds": max(search.seconds for search in each),
        "threads": sum(search.threads for search in each),
        "stopped_by": each[0].stopped_by if all(search.stopped_by for search in each) else None,
        "moves": summed(search.moves for search in each),
    }
    joint, scorer = each[0].model_copy(update=totals), _scorer(situation, each[0].strategy)
    asked = Budget(seed=joint.seed, bounds=joint.bounds, first=joint.first, front=joint.front)
    searches = searches_for(scorer, asked)
    searches.is_over = bool(joint.stopped_by)
    searches.take_up(results)
    most = min(PACING.most_plans, max(len(found.plans) for found in results))
    return ResultBuilder(scorer, searches).result(joint, searches.some_of_the_front(most))


def _scorer(situation: Situation, strategy: str) -> Scorer:
    model = passenger_model(situation.case, strategy)
    return Scorer(situation, journeys_of(situation.case), model)


class _Solve:
    """Runs the searches within the budget, reporting as they go."""

    def __init__(
        self,
        scorer: Scorer,
        budget: Budget,
        clock: Clock,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._budget, self._on_progress = budget, on_progress
        self._searches = searches = searches_for(scorer, budget, clock)
        self._clock, self._builder = clock, ResultBuilder(scorer, searches)
        most = round(PACING.size_of_all_plans / max(1, searches.size))
        self._most_plans = min(PACING.most_plans, max(PACING.usual_plans, most))
        if searches.size > PACING.huge_size:
            self._most_plans = PACING.plans_if_huge
        self._seconds_per_plan, self._overtime = self._builder.seconds_per_plan, 0.0

    def run(self) -> Result:
        wants_results = self._on_progress and self._budget.interim_results
        next_result = self._clock.elapsed + PACING.first_result_seconds
        # Where each plan is slow to finish, the first recommendation does not wait for the front.
        most = self._most_plans // 8 * (self._seconds_per_plan <= PACING.slow_seconds)
        if wants_results and self._searches.task.programs:  # whose first turn can take seconds
            self._report(self._result(None, 1))
        with ThreadPoolExecutor(len(self._searches.each)) as threads:
            while not (stop := self._stop()):
                slices = [threads.submit(self._slice, search) for search in self._searches.each]
                # One turn of an integer program can take seconds.
                while wait(slices, 2 * PACING.slice_seconds).not_done:
                    self._hear_of_a_stop()
                    self._report(None)
                for each in slices:
                    each.result()
                before = self._clock.elapsed
                seconds = (PACING.recommended + most) * self._seconds_per_plan
                is_due = before >= next_result and self._clock.allows(seconds + self._finishing())
                if not (wants_results and is_due):
                    self._report(None)
                    continue
                self._report(self._result(None, most))
                most = self._most_plans // 8
                next_result = self._clock.elapsed + max(1, 5 * (self._clock.elapsed - before))
        return self._result(stop, self._most_plans)

    def _slice(self, search: Search) -> None:
        end = perf_counter() + min(PACING.slice_seconds, self._clock.seconds / 50)
        while search.evaluations < search.quota and not search.is_exhausted:
            search.step()
            if perf_counter() >= end:
                return

    def _stop(self) -> Stop | None:
        searches, clock, budget = self._searches, self._clock, self._budget
        if self._hear_of_a_stop():
            return "request"
        if all(search.evaluations >= search.quota for search in searches.each):
            return "evaluations"
        is_over = all(s.is_exhausted or s.evaluations >= s.quota for s in searches.each)
        if is_over or not searches.has_work:
            return "exhausted"
        if budget.evaluations is not None:
            return None
        searches.set_the_time()
        clock.reserved = self._finishing()
        is_behind = any(search.is_behind for search in searches.each)
        if is_behind and not (clock.is_promised or searches.task.programs):
            most = min(PACING.overtime * clock.seconds, PACING.seconds[1])
            needed = clock.elapsed + PACING.slice_seconds + clock.reserved
            self._overtime = max(0, min(most, needed) - clock.seconds)
        is_up = clock.elapsed >= clock.seconds + self._overtime - clock.reserved
        return "seconds" if is_up and (searches.evaluations or not clock.allows(0)) else None

    def _finishing(self) -> float:
        """The time to keep back. To check one plan comes before any search for a better one."""
        searches, builder = self._searches, self._builder
        checks = min(self._front(), self._most_plans) * builder.shows_front
        checks += PACING.recommended + PACING.checks_to_cross_check * builder.cross_checks
        tries = PACING.plans_to_prune + PACING.plans_for_other_ends * builder.tests_other_ends
        searched = self._clock.elapsed * len(searches.each)
        # An integer program's evaluations take far longer than a plan does, even in full.
        per_try = min(self._seconds_per_plan, searched / max(tries, searches.evaluations))
        wanted = checks * self._seconds_per_plan + tries * per_try
        most = PACING.most_for_finishing * self._clock.seconds
        return min(wanted, max(most, 1.5 * self._seconds_per_plan))

    def _report(self, so_far: Result | None) -> None:
        if self._on_progress:
            evaluations, seconds = self._searches.evaluations, self._clock.elapsed
            total = self._budget.evaluations
            fraction = evaluations / total if total else seconds / self._clock.seconds
            self._on_progress(
                Progress(min(1, fraction), evaluations, seconds, self._front(), so_far)
            )

    def _result(self, stop: Stop | None, most_plans: int) -> Result:
        budget = self._budget
        search = result.Search(
            strategy=budget.strategy,
            seed=budget.seed,
            evaluations=self._searches.evaluations,
            seconds=0,
            threads=len(self._searches.each),
            stopped_by=stop,
            moves=self._searches.statistics(),
            bounds=dict(budget.bounds),
            first=budget.first,
            front=budget.front,
        )
        self._searches.is_over = stop is not None
        front = self._searches.some_of_the_front(most_plans)
        found = self._builder.result(search, self._in_time(front) if stop == "seconds" else front)
        search = search.model_copy(update={"seconds": round(self._clock.elapsed, 2)})
        return found.model_copy(update={"search": search})

    def _in_time(self, front: Iterable[TimedPlan]) -> Iterator[TimedPlan]:
        is_quick = self._seconds_per_plan < PACING.quick_seconds
        fewest = PACING.usual_plans if is_quick else PACING.fewest_plans
        end = self._clock.seconds + self._overtime
        for number, plan in enumerate(front):
            is_over = self._hear_of_a_stop() or self._clock.elapsed >= end
            if is_over and number >= fewest:
                return
            yield plan

    def _hear_of_a_stop(self) -> bool:
        self._clock.is_stopped |= bool(self._budget.stop and self._budget.stop())
        return self._clock.is_stopped

    def _front(self) -> int:
        return max(len(search.all_findings.front.items) for search in self._searches.each)
