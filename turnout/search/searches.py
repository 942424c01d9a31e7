"""The searches of one solve, one to a thread, and the plans that they have found together."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, islice, zip_longest
from operator import le

from turnout.model.budget import Budget
from turnout.model.result import MoveStatistics, Result
from turnout.passengers.journeys import Journeys
from turnout.passengers.sampling import sample_for
from turnout.schedule.steps import as_array
from turnout.scores.scorer import Scorer
from turnout.search.archive import Archive, spread
from turnout.search.baselines import baselines_of, evaluator_for, scale_of
from turnout.search.evaluation import Candidate, TimedPlan
from turnout.search.locking import own_plan
from turnout.search.loop import Clock, MakeProposer, Search, summed
from turnout.search.merits import Aim
from turnout.search.proposers.fleet_program.cut_program import cut_programs
from turnout.search.pruning import prune
from turnout.search.recommend import best_for_each, least, most_balanced
from turnout.search.strategies import PAPERS, proposers_of
from turnout.search.task import Findings, FleetProof, Task
from turnout.search.vicinity import Vicinity
from turnout.tuning import WEIGHING


class Searches:
    def __init__(
        self,
        exact: Scorer,
        budget: Budget,
        proposers: Sequence[MakeProposer] | None = None,
        clock: Clock | None = None,
    ) -> None:
        """`exact` scores in full, which a search does only where the case is small."""
        self.clock = clock or Clock()
        self.is_over = False
        """Whether the result that is being made is the last."""
        self.size = _size(exact.journeys)
        self._whole, self._programs = evaluator_for(exact), cut_programs(exact, budget.seed)
        self._hold, self._by_thumb = baselines_of(self._whole, self._programs)
        self.seconds_to_score = self._whole.latest_seconds
        """What one plan takes on the whole network."""
        self.scale = scale_of(exact, self._hold, self._by_thumb)
        space = self._whole.space
        outcomes = map(self._whole.outcome, (self._hold, self._by_thumb))
        self.vicinity = Vicinity.of(space, exact, *outcomes)
        part = self.vicinity or exact
        hit = int(exact.journeys.loads[[c.entry for c in space.hit]].sum())
        scorer = exact
        if exact.model != "flows":  # which takes no longer for more passengers
            sample = sample_for(part.situation.for_passengers, part.journeys, hit)
            scorer = Scorer(part.situation, sample, exact.model)
        proposers = proposers or proposers_of(budget.strategy)
        if budget.strategy in PAPERS and not PAPERS[budget.strategy].is_seeded:
            budget = replace(budget, threads=1)
        # Each thread has its own share of the evaluations, so that their race decides nothing.
        total, threads = budget.evaluations, budget.threads
        quotas = [math.inf if total is None else (total + n) // threads for n in range(threads)]
        self.each = [
            Search(self._task(scorer, budget, number), proposers, self.clock, quota)
            for number, quota in enumerate(reversed(quotas))
        ]
        self.task = self.each[0].task
        self._findings = [search.all_findings for search in self.each]
        self._first = self.each[0].findings
        self._evaluators = {s.task.evaluator.space: s.task.evaluator for s in self.each}
        self._evaluators[space] = self._whole
        self._pruned: dict[tuple[str, str], Candidate] = {}
        self.set_the_time()

    def set_the_time(self) -> None:
        """With no budget, it is what the proposers ask for, which may change as they go."""
        asked = (each.seconds for each in self.each[0].proposers)
        self.clock.seconds = self.task.budget.seconds or max(asked, default=0)

    @property
    def has_work(self) -> bool:
        """False if the trouble touches no train."""
        hold = self._hold.merits
        return bool(hold.deviation > 0 or hold.recovery_minutes > 0 or self._programs)

    @property
    def evaluations(self) -> int:
        return sum(search.evaluations for search in self.each)

    @property
    def proof(self) -> FleetProof:
        return self._first.proof

    def statistics(self) -> dict[str, MoveStatistics]:
        return summed(search.statistics() for search in self.each)

    def take_up(self, results: Sequence[Result]) -> None:
        """Adds what other solves of this situation have found."""
        findings, whole = self._first, self._whole
        least = min(results, key=lambda each: min(p.scores.inconvenience or 0 for p in each.plans))
        if least.fleet:
            bound = max(each.fleet.bound for each in results if each.fleet)
            findings.proof = FleetProof(bound, least.fleet.curve)
        for found in results:
            advised = {each.plan for each in found.recommended}
            for plan in found.plans:
                steps = as_array(whole.space.scheduler.steps(plan.actions))
                name = f"{plan.id}-{found.search.seed}"
                if candidate := whole.run(name, self._hold.draft, steps, hurry=False):
                    self._findings[0].note(candidate)
                    if plan.id in advised:
                        findings.note(candidate)
                    if found.fleet and found is least:
                        findings.exhibits[name] = candidate

    def front(self) -> list[Candidate]:
        """Of all searches. If no plan keeps the limits, of those that come nearest."""
        found = [candidate for own in self._findings for candidate in own.front.items]
        if found and len(self._findings) == 1:
            return found
        return Archive(lambda each: self.task.point(each.merits), found or self._nearest()).items

    def some_of_the_front(self, most: int) -> Iterator[TimedPlan]:
        """Those that matter most come first. Each is timed as it is asked for."""
        front, rule = self.front(), self.task.by_thumb.merits
        as_still = [each for each in front if each.merits.deviation <= rule.deviation]
        kept = sorted(as_still, key=lambda each: each.merits.objectives)
        kept = kept[: WEIGHING.kept_against_the_rule]
        # Most of a front is plans that no dispatcher would choose. They get every other place.
        favoured = [] if self.task.wants_whole_front else front
        choosable = [c for c in favoured if all(map(le, c.merits.objectives, self.task.choosable))]
        in_turn = zip_longest(self._spread(front, most), self._spread(choosable, most))
        kept += filter(None, chain.from_iterable(in_turn))
        return islice(filter(None, map(self.in_whole, dict.fromkeys(kept))), most)

    def _spread(self, plans: list[Candidate], most: int) -> list[Candidate]:
        points = [self.task.point(each.merits) for each in plans]
        return [plans[number] for number in spread(points, most)] if plans and most else []

    def exhibits(self) -> list[TimedPlan]:
        """The plans that a proposer wants shown whatever they score, such as a proved optimum."""
        own = dict.fromkeys(self._first.exhibits.values())
        return list(filter(None, map(self.in_whole, own)))

    def baselines(self) -> tuple[TimedPlan, TimedPlan]:
        """`hold` and the rule of thumb."""
        return self._whole.timed_plan(self._hold), self._whole.timed_plan(self._by_thumb)

    def chosen(self) -> TimedPlan | None:
        """The dispatcher's own plan, if that is to be recommended as it is."""
        is_chosen = self._whole.scorer.situation.locks.is_chosen
        own = own_plan(self._whole) if is_chosen else None
        return self._whole.timed_plan(replace(own, id="own")) if own else None

    def shortlist(
        self, has_time: Callable[[], bool] = lambda: True, most: int | None = None
    ) -> list[TimedPlan]:
        """The plans among which to recommend, the likeliest first.

        Each of their actions has earned its place, as far as there is time to tell.
        """
        choices = self._choices() or self._nearest()
        for _ in range(WEIGHING.shortlists):
            best = {
                each: self.in_whole(self._prune(each, *purpose, has_time))
                for each, purpose in islice(self._best(choices).items(), most)
            }
            choices = [candidate for candidate in choices if best.get(candidate, True)]
            if all(best.values()) or not choices:
                break
        return list(filter(None, best.values()))

    def in_whole(self, candidate: Candidate) -> TimedPlan | None:
        """None if it fails on the whole network, where only its vicinity has been tried."""
        evaluator, scheduler = self._evaluators[candidate.space], self._whole.space.scheduler
        if self.vicinity is None or evaluator is self._whole:
            return evaluator.timed_plan(candidate)
        routes = candidate.space.scheduler.routes, scheduler.routes
        steps = self.vicinity.in_whole(candidate.steps, *routes)
        timed = self._whole.time(steps, hurry=False)
        seated = candidate.merits
        # A train beyond the limit elsewhere is better than a baseline that leaves people behind.
        is_bound = not seated.minutes_too_late and seated.faults >= self._by_thumb.merits.faults
        if not timed or (timed.merits.minutes_too_late and is_bound):
            return None
        merits = timed.merits._replace(
            passenger_minutes=seated.passenger_minutes, stranded=seated.stranded
        )
        decisions = self._whole.decisions(steps, timed.operated.tally)
        return TimedPlan(candidate.id, scheduler, timed.day, decisions, merits)

    def _task(self, scorer: Scorer, budget: Budget, number: int) -> Task:
        evaluator = evaluator_for(scorer)  # A scheduler numbers routes as it meets them.
        hold, by_thumb = baselines_of(evaluator, self._programs)
        if self.vicinity:  # Its baselines may differ from the whole network's.
            hold, by_thumb = (replace(each, id=each.id + "n") for each in (hold, by_thumb))
        ids = count(3 + number, budget.threads)
        in_full, estimate = (each.merits.passenger_minutes for each in (self._by_thumb, by_thumb))
        if "passenger_minutes" in budget.bounds and estimate != in_full and in_full > 0:
            most = budget.bounds["passenger_minutes"] * min(1, estimate / in_full)
            bounds = {**budget.bounds, "passenger_minutes": most * WEIGHING.safe_share}
            budget = replace(budget, bounds=bounds)
        exact = None if number or self.vicinity else self._whole.scorer
        return Task(
            evaluator,
            self.scale,
            hold,
            by_thumb,
            budget,
            number,
            ids,
            exact,
            self._programs,
            _size((self.vicinity or self._whole.scorer).journeys),
        )

    def _choices(self) -> list[Candidate]:
        """What a seed has led to must be clearly better, or each would give its own advice."""
        steady = [each for search in self.each for each in search.findings.choices.items]
        lucky = [each for own in self._findings for each in own.choices.items]
        if steady:
            merits, balanced = [each.merits for each in steady], self.scale.balanced
            best = merits[least(merits, self.scale, balanced)]
            bar = balanced(best) - WEIGHING.clearly_more_balanced
            lucky = [each for each in lucky if balanced(each.merits) < bar]
        foremost = (each for own in self._findings for each in own.foremost.items)
        return list(dict.fromkeys((*steady, *lucky, *foremost)))

    def _not_shamed(self, choices: list[Candidate]) -> list[Candidate]:
        """Or a baseline would take Balanced's place, where the next best plan could have."""
        task = self.task
        rivals = [each.merits for each in task.firsts if not task.miss(each.merits)]
        if task.budget.first or task.evaluator.scorer.situation.locks:
            return choices
        sound = [
            each
            for each in choices
            if not any(self.scale.puts_to_shame(rival, each.merits) for rival in rivals)
        ]
        return sound if any(each.merits.decisions for each in sound) else choices

    def _nearest(self) -> list[Candidate]:
        joint = Findings(self.task)
        for own in self._findings:
            for candidate in own.nearest():
                joint.note(candidate)
        return joint.nearest()

    def _best(self, choices: list[Candidate]) -> dict[Candidate, tuple[Aim, str]]:
        """The best for each recommendation, with its aim and a letter for that."""
        scale, merits = self.scale, [candidate.merits for candidate in choices]
        best: dict[Candidate, tuple[Aim, str]] = {}
        aims = {"b": scale.balanced, "s": scale.for_recovery, "p": scale.for_passengers}
        numbers = list(best_for_each(merits, scale).values())
        sound = self._not_shamed(choices)
        numbers[0] = choices.index(sound[most_balanced([each.merits for each in sound], scale)])
        if self.task.budget.first:
            aims = {"f": self.task.put_first} | aims
            numbers.insert(0, least(merits, scale, self.task.put_first))
        for number, (suffix, aim) in zip(numbers, aims.items(), strict=True):
            best.setdefault(choices[number], (aim, suffix))
        return best

    def _prune(
        self, candidate: Candidate, aim: Aim, suffix: str, has_time: Callable[[], bool]
    ) -> Candidate:
        if (paper := PAPERS.get(self.task.budget.strategy)) and not paper.is_pruned:
            return candidate
        if (key := (candidate.id, suffix)) not in self._pruned:
            if not has_time():
                return candidate
            evaluator = self._evaluators[candidate.space]
            self._pruned[key] = prune(evaluator, candidate, aim, self.task.miss, suffix, has_time)
        return self._pruned[key]


def _size(journeys: Journeys) -> float:
    return len(journeys.index.railway.train_of) + len(journeys.passengers) / 25
