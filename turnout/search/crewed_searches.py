"""The searches of a solve whose case has duties. Every plan that they hand on has its crews."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

from turnout.crews.planner import CrewPlanner
from turnout.model.budget import Budget
from turnout.model.result import Result
from turnout.schedule.steps import as_array
from turnout.scores.scorer import Scorer
from turnout.search.archive import Archive
from turnout.search.baselines import scale_of
from turnout.search.crewed_plans import PATIENT, POLICIES, USUAL, CrewedPlan, CrewedPlans
from turnout.search.evaluation import Candidate, TimedPlan
from turnout.search.locking import own_plan
from turnout.search.loop import Clock, MakeProposer
from turnout.search.mending import Mender, planner_for
from turnout.search.searches import Searches
from turnout.search.task import Task
from turnout.tuning import CREWING, PACING


def searches_for(exact: Scorer, budget: Budget, clock: Clock | None = None) -> Searches:
    kind = CrewedSearches if exact.situation.case.duties else Searches
    return kind(exact, budget, clock=clock)


class CrewedSearches(Searches):
    def __init__(
        self,
        exact: Scorer,
        budget: Budget,
        proposers: Sequence[MakeProposer] | None = None,
        clock: Clock | None = None,
    ) -> None:
        self._planner = planner_for(exact.situation, exact.journeys)
        self._in_whole: dict[str, TimedPlan | None] = {}
        super().__init__(exact, budget, proposers, clock)
        if self.vicinity:  # whose plans must be crewed again
            self.seconds_to_score += self._baselines[1].mended.work * CREWING.seconds_per_work / 2

    def take_up(self, results: Sequence[Result]) -> None:
        """What each has recommended was chosen with its crews, and may look poor without."""
        super().take_up(results)
        for found in results:
            for plan in (found.plan(each.plan) for each in found.recommended):
                steps = as_array(self._whole.space.scheduler.steps(plan.actions))
                name = f"{plan.id}-{found.search.seed}"
                if blind := self._whole.run(name, self._hold.draft, steps, hurry=False):
                    for policy in POLICIES:
                        self._crews.crew(blind, policy)

    @cached_property
    def _crews(self) -> CrewedPlans:
        """On the whole network."""
        return CrewedPlans(Mender(self._whole, self._planner))

    @cached_property
    def _near(self) -> CrewPlanner:
        part = self.vicinity
        return planner_for(part.situation, part.journeys) if part else self._planner

    @cached_property
    def _baselines(self) -> tuple[CrewedPlan, CrewedPlan]:
        """If nothing is decided about late trains, they make their drivers' next trains late."""
        is_late = self._whole.scorer.situation.has_only_delays
        hold = self._crews.crew(self._hold, PATIENT if is_late else USUAL)
        by_thumb = hold if self._by_thumb is self._hold else self._crews.crew(self._by_thumb)
        assert hold is not None and by_thumb is not None
        return hold, by_thumb

    def _task(self, scorer: Scorer, budget: Budget, number: int) -> Task:
        exact = self._whole.scorer
        if exact.situation.felt.of_crews:  # whose harm shows only once the baselines are crewed
            self.scale = scale_of(exact, *(each.candidate for each in self._baselines))
        task = super()._task(scorer, budget, number)
        return replace(task, crews=CrewedPlans(Mender(task.evaluator, self._near)))

    @property
    def has_work(self) -> bool:
        return (
            super().has_work
            or self._baselines[0].mended.crewed.roster.cost > 0
            or (self._baselines[0].candidate.merits.deviation > 0)
        )

    def baselines(self) -> tuple[TimedPlan, TimedPlan]:
        hold, by_thumb = (
            self._crews.timed_plan(each.blind.id, each.mended, each.candidate.merits)
            for each in self._baselines
        )
        return hold, by_thumb

    def chosen(self) -> TimedPlan | None:
        is_chosen = self._whole.scorer.situation.locks.is_chosen
        own = own_plan(self._whole) if is_chosen else None
        found = own and self.in_whole(own)
        return found._replace(id="own") if found else None

    def in_whole(self, candidate: Candidate) -> TimedPlan | None:
        plan = self._crews_of(candidate).crew(candidate)
        return plan and self._finished(plan)

    def _crews_of(self, candidate: Candidate) -> CrewedPlans:
        pools = (search.task.crews for search in self.each)
        return next((c for c in pools if c and c.evaluator.space is candidate.space), self._crews)

    def _finished(self, plan: CrewedPlan) -> TimedPlan | None:
        """One from the vicinity is crewed again, as duties go beyond it."""
        own, mended = plan.candidate, plan.mended
        if own.id in self._in_whole:
            return self._in_whole[own.id]
        crews, found = self._crews_of(own), None
        if self.vicinity is None or crews is self._crews:
            found = crews.timed_plan(own.id, mended, own.merits)
        else:
            routes = own.space.scheduler.routes, self._whole.space.scheduler.routes
            if again := self._crews.mend(self.vicinity.in_whole(own.steps, *routes), plan.policy):
                found = self._crews.timed_plan(own.id, again, own.merits)
        return self._in_whole.setdefault(own.id, found)

    def _pool(self) -> dict[Candidate, CrewedPlan]:
        """Those with the fewest trains that lack a crew, and within the limits if any is."""
        plans = [plan for search in self.each for plan in search.task.crews or ()]
        plans += (plan for plan in self._crews if not any(plan is own for own in self._baselines))

        def flaws(plan: CrewedPlan) -> tuple[int, bool]:
            return plan.candidate.merits.uncrewed, self.task.miss(plan.candidate.merits) > 0

        fewest = min(map(flaws, plans), default=None)
        return {plan.candidate: plan for plan in plans if flaws(plan) == fewest}

    def shortlist(
        self, has_time: Callable[[], bool] = lambda: True, most: int | None = None
    ) -> list[TimedPlan]:
        """The plans that are best without crews compete with those that were found with them."""
        most = most if self.is_over else 1
        for blind, purpose in islice(self._best(self._choices() or self._nearest()).items(), most):
            if has_time() or not self._pool():
                self._crews_of(blind).crew(self._prune(blind, *purpose, has_time))
        pool = self._pool()
        for candidate, purpose in islice(
            self._best([*pool]).items() if pool and self.is_over else (), most
        ):
            bare = self._evaluators[candidate.space].run(
                candidate.id, candidate.draft, candidate.steps, hurry=False
            )
            if bare and (pruned := self._prune(bare, *purpose, has_time)) is not bare:
                self._crews_of(pruned).crew(pruned, pool[candidate].policy)
        pool = self._pool()
        best = islice(self._best([*pool]) if pool else (), most)
        found = list(filter(None, (self._finished(pool[each]) for each in best)))
        if (
            all(e.merits.uncrewed or e.merits.minutes_too_late for e in found)
            and not self._whole.space.locked
        ):
            found += self.baselines()
        in_time = [
            each for each in found if not (each.merits.minutes_too_late or each.merits.uncrewed)
        ]
        return in_time or found

    def some_of_the_front(self, most: int) -> Iterator[TimedPlan]:
        """Those that have their crews already, and once the search is over a few others."""
        pool = self._pool()
        own = Archive(lambda each: self.task.point(each.merits), pool).items
        crewed = (self._finished(pool[each]) for each in self._spread(own, most))
        others = super().some_of_the_front(min(most, PACING.usual_plans) // 2 * self.is_over)
        found = filter(None, chain(crewed if self.is_over or not self.vicinity else (), others))
        return islice((each for each in found if not each.merits.uncrewed), most)
