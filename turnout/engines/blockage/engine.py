"""The searches of one solve, and the plans that they offer."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from itertools import count, islice

from turnout.engines.offer import Offer, Proposal, summed
from turnout.model.budget import Budget
from turnout.model.plan import Plan
from turnout.model.result import MoveStatistics
from turnout.passengers.sampling import sample_for
from turnout.results.recommend import best_for_each, least
from turnout.schedule.steps import as_array
from turnout.scores.scorer import Scorer
from turnout.search.archive import Archive, spread
from turnout.search.baselines import baselines_of, evaluator_for, proposal_of, scale_of
from turnout.search.evaluation import Candidate, Evaluator
from turnout.search.merits import Merits
from turnout.search.pruning import prune
from turnout.search.task import Findings, Strategy, Task
from turnout.search.vicinity import Vicinity

STRATEGIES = {
    "default": "turnout.engines.blockage.search:Search",
    "binder-2021": "turnout.search.papers.binder.method_2021:Search",
    "binder-2017": "turnout.search.papers.binder.method_2017:Search",
}
"""Each is imported only when it is asked for."""

_AGAINST_THE_RULE = 3
"""More than one is kept, as a sample may be wrong about which is best."""
_SAFE_SHARE = 0.98
"""Of a bound on passenger minutes, where the search has only an estimate of them."""
_SHORTLISTS = 5
"""How often a recommendation is chosen anew, if it fails on the whole network."""


def load(name: str) -> Strategy:
    module, _, attribute = STRATEGIES[name].partition(":")
    return getattr(import_module(module), attribute)


class Engine:
    def __init__(self, exact: Scorer, budget: Budget, strategy: Strategy | None = None) -> None:
        """`exact` scores in full, which a search does only where the case is small."""
        self._whole = evaluator_for(exact)
        self._hold, self._by_thumb = baselines_of(self._whole)
        self._scale = scale_of(exact, self._hold, self._by_thumb)
        outcomes = map(self._whole.outcome, (self._hold, self._by_thumb))
        self._vicinity = Vicinity.of(self._whole.space, exact, *outcomes)
        part = self._vicinity or exact
        hit = int(exact.journeys.loads[[c.entry for c in self._whole.space.hit]].sum())
        scorer = Scorer(
            part.situation, sample_for(part.situation.for_passengers, part.journeys, hit)
        )
        # A scheduler numbers routes as it meets them, so each thread has its own.
        self.tasks = [self._task(evaluator_for(scorer), budget, n) for n in range(budget.threads)]
        self.searches = [(strategy or load(budget.strategy))(task) for task in self.tasks]
        self._findings = [search.findings for search in self.searches]
        self._evaluator = {task.evaluator.space: task.evaluator for task in self.tasks}
        self._evaluator[self._whole.space] = self._whole
        self._pruned: dict[tuple[str, str], Candidate] = {}

    @property
    def has_work(self) -> bool:
        """False if the closures touch no train."""
        return self._hold.merits.deviation > 0 or self._hold.merits.recovery_minutes > 0

    def statistics(self) -> dict[str, MoveStatistics]:
        return summed(search.statistics() for search in self.searches)

    def take_up(self, plans: dict[str, Plan]) -> None:
        """Adds plans that another solve of this situation has found, under these ids."""
        for plan_id, plan in plans.items():
            steps = as_array(self._whole.space.scheduler.steps(plan.actions))
            if candidate := self._whole.run(plan_id, self._hold.draft, steps, hurry=False):
                self._findings[0].note(candidate)

    def front(self) -> list[Candidate]:
        """Of all searches. If no plan keeps the limits, of those that come nearest."""
        found = [candidate for own in self._findings for candidate in own.front.items]
        if found and len(self._findings) == 1:
            return found
        return Archive(
            lambda candidate: candidate.merits.objectives, found or self._nearest()
        ).items

    def offer(self, most: int) -> Offer:
        """What has been found, with `most` plans of the front. It does not sway the search."""
        front, task = self.front(), self.tasks[0]
        as_still = [t for t in front if t.merits.deviation <= task.by_thumb.merits.deviation]
        kept = sorted(as_still, key=lambda candidate: candidate.merits.objectives)[
            :_AGAINST_THE_RULE
        ]
        kept += [
            front[n] for n in spread([candidate.merits.objectives for candidate in front], most)
        ]
        proposals = map(self.proposal, dict.fromkeys(kept))
        offered = islice(filter(None, proposals), most)
        first = task.put_first if task.budget.first else None
        return Offer(*self.baselines(), offered, self._shortlist(), self._scale, first)

    def baselines(self) -> tuple[Proposal, Proposal]:
        """`hold` and the rule of thumb."""
        return proposal_of(self._whole, self._hold), proposal_of(self._whole, self._by_thumb)

    def proposal(self, candidate: Candidate) -> Proposal | None:
        """None if it fails on the whole network, where only its vicinity has been tried."""
        evaluator = self._evaluator[candidate.space]
        if self._vicinity is None or evaluator is self._whole:
            return proposal_of(evaluator, candidate)
        space = self._whole.space
        routes = candidate.space.scheduler.routes, space.scheduler.routes
        steps = self._vicinity.in_whole(candidate.steps, *routes)
        timed = self._whole.time(steps, hurry=False)
        if timed is None or (
            timed.merits.minutes_too_late and not candidate.merits.minutes_too_late
        ):
            return None
        merits = timed.merits._replace(passenger_minutes=candidate.merits.passenger_minutes)
        decisions = self._whole.decisions(steps, timed.operated.tally)
        return Proposal(candidate.id, space.scheduler, timed.day, decisions, merits)

    def _task(self, evaluator: Evaluator, budget: Budget, number: int) -> Task:
        hold, by_thumb = baselines_of(evaluator)
        if self._vicinity:  # Its baselines may differ from the whole network's.
            hold, by_thumb = (
                replace(candidate, id=candidate.id + "n") for candidate in (hold, by_thumb)
            )
        seed, ids = f"{budget.seed}/{number}", count(3 + number, budget.threads)
        in_full, estimate = (
            self._by_thumb.merits.passenger_minutes,
            by_thumb.merits.passenger_minutes,
        )
        if "passenger_minutes" in budget.bounds and estimate != in_full and in_full > 0:
            most = budget.bounds["passenger_minutes"] * min(1, estimate / in_full) * _SAFE_SHARE
            budget = replace(budget, bounds={**budget.bounds, "passenger_minutes": most})
        return Task(evaluator, self._scale, hold, by_thumb, budget, seed, ids)

    def _nearest(self) -> list[Candidate]:
        joint = Findings(self.tasks[0])
        for own in self._findings:
            for candidate in own.nearest():
                joint.note(candidate)
        return joint.nearest()

    def _shortlist(self) -> list[Proposal]:
        choices = [candidate for own in self._findings for candidate in own.choices.items]
        choices += [candidate for own in self._findings for candidate in own.foremost.items]
        choices = choices or self._nearest()
        for _ in range(_SHORTLISTS):
            best = {
                candidate: self.proposal(pruned)
                for candidate, pruned in self._best(choices).items()
            }
            choices = [candidate for candidate in choices if best.get(candidate, True)]
            if all(best.values()) or not choices:
                break
        return list(filter(None, best.values()))

    def _best(self, choices: list[Candidate]) -> dict[Candidate, Candidate]:
        """The best for each recommendation, and what is left of it when it is pruned."""
        scale, best = self._scale, {}
        numbers = best_for_each([candidate.merits for candidate in choices], scale).values()
        aims = {"b": scale.balanced, "s": scale.for_recovery, "p": scale.for_passengers}
        for number, (suffix, aim) in zip(numbers, aims.items(), strict=True):
            if choices[number] not in best:
                best[choices[number]] = self._prune(choices[number], aim, suffix)
        if (task := self.tasks[0]).budget.first:
            first = choices[
                least([candidate.merits for candidate in choices], scale, task.put_first)
            ]
            best[first] = self._prune(first, task.put_first, "f")
        return best

    def _prune(
        self, candidate: Candidate, aim: Callable[[Merits], float], suffix: str
    ) -> Candidate:
        if (candidate.id, suffix) not in self._pruned:
            evaluator, miss = self._evaluator[candidate.space], self.tasks[0].miss
            self._pruned[candidate.id, suffix] = prune(evaluator, candidate, aim, miss, suffix)
        return self._pruned[candidate.id, suffix]
