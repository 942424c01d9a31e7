"""Makes a result of what the searches have found."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import takewhile
from time import perf_counter

from turnout.model.result import OBJECTIVES_OF, Label, Recommended, Result, ScoredPlan, Search
from turnout.results import caveats
from turnout.results.choice import (
    Briefed,
    as_baseline,
    at_risk,
    choose,
    competes,
    keeps_bounds,
    no_worse_than,
)
from turnout.results.contingency import ContingencyReport
from turnout.results.fleet import fleet_result
from turnout.results.other_ends import OtherEnds
from turnout.results.plans import Briefer
from turnout.results.reasons import reason, ruled_out, what_is_unaided
from turnout.results.unavoidable import with_bound
from turnout.scores.bound.least_loss import least_passenger_minutes
from turnout.scores.cross_check import CrossChecker
from turnout.scores.scorer import Scorer
from turnout.search.archive import Archive, Point
from turnout.search.case_terms import leaves_too_long_a_gap
from turnout.search.evaluation import TimedPlan
from turnout.search.searches import Searches
from turnout.tuning import PACING
from turnout.words import listed


class ResultBuilder:
    """One serves a whole solve, so that no plan is checked twice."""

    def __init__(self, scorer: Scorer, searches: Searches) -> None:
        self._scorer, self._situation, self._searches = scorer, scorer.situation, searches
        self._briefer, self._clock = Briefer(scorer), searches.clock
        self._ends = OtherEnds(scorer, searches.vicinity, self._check_time)
        self._skipped: list[str] = []
        """What the result in hand has had no time for."""
        self._found: list[Briefed] | None = None
        """The shortlist of the latest result."""
        self._hold, self._by_thumb = searches.baselines()
        self._contingency = ContingencyReport(self._by_thumb)
        self._objectives = OBJECTIVES_OF[self._situation.felt.kind]
        self.shows_front = len(self._objectives) > 1
        self.tests_other_ends = bool(self._ends)
        situation = self._situation
        is_blocked = bool(situation.felt.restrictions) and not situation.has_only_delays
        self.cross_checks = is_blocked and scorer.model != "flows"

        for baseline in {each.id: each for each in (self._hold, self._by_thumb)}.values():
            before = perf_counter()
            self._briefer.brief(baseline)
        self.seconds_per_plan = searches.seconds_to_score + perf_counter() - before
        """To time, score and check one in full. The first also fills the checker's caches."""

    def result(self, search: Search, front: Iterable[TimedPlan]) -> Result:
        situation, searches, self._skipped = self._situation, self._searches, []
        hold = self._briefer.unaided(self._hold)
        if hold is None:
            raise RuntimeError("The plan with no decision breaks a rule. Please report this case.")
        by_thumb = self._briefer.unaided(self._by_thumb) or hold
        is_awaited = self._found is None and not search.stopped_by
        found = self._found = self._shortlist(search)
        shortlist = found or self._better_baselines()
        shortlist = [each for each in shortlist if keeps_bounds(each[1], search)] or shortlist
        picks = self._picks(shortlist, search)
        picks = no_worse_than(picks, shortlist, self._rivals(search), searches.task)
        if search.stopped_by and situation.case.duties:
            with self._if_time_allows("look for simpler changes to duties"):
                for label, (timed, plan) in picks.items():
                    better = self._briefer.with_best_duties(timed, plan, self._check_time)
                    picks[label] = timed, better
        chosen = {label: plan for label, (_, plan) in picks.items()}
        least = None
        with self._if_time_allows("prove a lower bound"):
            least = None if is_awaited else self._lower_bound
        if self.cross_checks and search.stopped_by:
            with self._if_time_allows("cross-check passengers' minutes"):
                chosen, by_thumb = self._cross_checked(picks, by_thumb)
        others = shortlist + (self._in_time(front) if self.shows_front else [])
        final = {plan.id: plan for plan in chosen.values()}
        plans = self._plans([*chosen.values()], [final.get(p.id, p) for _, p in others], search)
        on_front = {plan.id for plan in plans if plan.on_front}
        leader = next(iter(chosen.values()))
        result = Result(
            kind=situation.felt.kind,
            objectives=self._objectives,
            published=self._scorer.published(),
            plans=plans,
            hold=as_baseline(hold, "hold", on_front=hold.id in on_front),
            rule_of_thumb=None
            if situation.felt.kind == "delay"
            else as_baseline(by_thumb, "rule_of_thumb", on_front=by_thumb.id in on_front),
            recommended=self._recommended(chosen, hold, by_thumb),
            search=search,
            demand_estimated=situation.case.demand_is_estimated,
            assumptions=caveats.assumptions(self._scorer)
            + tuple(self._shortfalls(bool(found), shortlist, keeps_bounds(leader, search))),
            not_checked=caveats.not_checked(situation),
            fleet=fleet_result(self._scorer, plans, searches.proof),
            carries_on=bool(situation.standing) and not self._hold.decisions,
            passenger_model=self._scorer.model,
        )
        result = self._contingency.added_to(result, by_thumb)
        return result if least is None else with_bound(result, least)

    def _shortlist(self, search: Search) -> list[Briefed]:
        if own := self._passed(filter(None, [self._searches.chosen()])):
            return own
        is_urgent = not search.stopped_by and self.seconds_per_plan > PACING.slow_seconds
        best = self._searches.shortlist(
            lambda: not is_urgent and self._has_time(2), 1 if is_urgent else None
        )
        if self._situation.locks or search.bounds or self._by_thumb.merits.minutes_too_late:
            self._passed(best[:1])  # However late it is, as the rule of thumb may be no answer.
        found = self._in_time(best)
        if any(each.id not in self._briefer.briefed for each in best):
            self._skipped.append("check the last plans found")
            return found or self._found or []
        return found

    def _better_baselines(self) -> list[Briefed]:
        both = self._passed([self._by_thumb, self._hold])
        return [each for each in both if not each[0].merits.minutes_too_late] or both

    def _rivals(self, search: Search) -> list[Briefed]:
        """The baselines that could be recommended themselves."""
        locks = self._situation.locks
        both = [] if locks or locks.is_chosen else self._passed([self._hold, self._by_thumb])
        return [each for each in both if competes(*each, search)]

    @cached_property
    def _lower_bound(self) -> float | None:
        return least_passenger_minutes(self._scorer, self._hold.day, self._check_time)

    def _picks(self, shortlist: list[Briefed], search: Search) -> dict[Label, Briefed]:
        """Once the search is over, each is tested against the trouble's other ends."""
        task, ends = self._searches.task, self._ends
        if not (ends and search.stopped_by):
            return choose(shortlist, task)
        thumb = [] if self._situation.locks else self._passed([self._by_thumb])
        thumb = [each for each in thumb if competes(*each, search)]
        chance = self._situation.case.settings.recommendation.overrun_chance
        with self._if_time_allows("try other ends of the trouble"):
            picks = choose(at_risk(shortlist + thumb, ends, chance), task)
            return {
                label: (timed, plan.model_copy(update={"early_end": ends.early_end(plan)}))
                for label, (timed, plan) in picks.items()
            }
        return choose(shortlist, task)

    def _plans(
        self, chosen: list[ScoredPlan], others: list[ScoredPlan], search: Search
    ) -> tuple[ScoredPlan, ...]:
        """The front, and what is recommended or exhibited off it."""
        shown = chosen + [plan for _, plan in self._passed(self._searches.exhibits())]
        others = [plan for plan in others if keeps_bounds(plan, search)] or others

        def point(plan: ScoredPlan) -> Point:
            x, y, z, *_ = *(getattr(plan.scores, name) for name in self._objectives), 0, 0
            return x, y, z

        # Scored in full, a plan may turn out to be beaten by another.
        front = Archive(point, shown + others).items
        plans = {plan.id: plan for plan in reversed(shown)}
        plans |= {plan.id: plan.model_copy(update={"on_front": True}) for plan in front}
        return tuple(sorted(plans.values(), key=point))

    def _recommended(
        self, chosen: dict[Label, ScoredPlan], hold: ScoredPlan, by_thumb: ScoredPlan
    ) -> tuple[Recommended, ...]:
        too_late = {"holding": hold} if self._hold.merits.minutes_too_late else {}
        if self._by_thumb.merits.minutes_too_late and by_thumb.id != hold.id:
            too_late["the rule of thumb"] = by_thumb
        limit = self._situation.case.settings.operations.max_delay_minutes
        unaided = what_is_unaided(self._situation, hold)
        return tuple(
            Recommended(
                plan=plan.id,
                label=label,
                reason=reason(label, plan, chosen.get("Balanced", plan), (hold, unaided), by_thumb)
                + ("" if number else ruled_out(plan, too_late, limit)),
            )
            for number, (label, plan) in enumerate(chosen.items())
        )

    def _shortfalls(
        self, has_plans: bool, shortlist: list[Briefed], is_within: bool
    ) -> Iterator[str]:
        limit = self._situation.case.settings.operations.max_delay_minutes
        if any(timed.merits.minutes_too_late for timed, _ in shortlist):
            yield f"No plan was found that keeps every train within {limit:g} minutes."
        if all(leaves_too_long_a_gap(timed.scheduler, timed.day) for timed, _ in shortlist):
            yield "No plan was found that keeps to the longest gap between trains."
        if all(timed.merits.uncrewed for timed, _ in shortlist):
            yield "No plan was found in which every train has a crew."
        if self._situation.locks and not has_plans:
            yield "No plan was found that keeps the locks."
        if not is_within:
            yield "No plan was found within the bounds. These come nearest."
        if self._skipped:
            yield f"The seconds given were too few to {listed(self._skipped, 'or')}."

    def _cross_checked(
        self, picks: dict[Label, Briefed], by_thumb: ScoredPlan
    ) -> tuple[dict[Label, ScoredPlan], ScoredPlan]:
        self._check_time(PACING.checks_to_cross_check)
        days = [timed.day for timed, _ in picks.values()] + [self._by_thumb.day]
        checker = CrossChecker(self._scorer, days)

        def checked(timed: TimedPlan, plan: ScoredPlan) -> ScoredPlan:
            self._check_time(PACING.checks_to_cross_check / 3)
            check = checker.check(timed.day, plan.scores.passenger_minutes)
            return plan.model_copy(update={"cross_check": check})

        if by_thumb.id == self._by_thumb.id:
            by_thumb = checked(self._by_thumb, by_thumb)
        return {label: checked(*pick) for label, pick in picks.items()}, by_thumb

    def _has_time(self, plans: float) -> bool:
        return self._clock.allows(plans * self.seconds_per_plan)

    def _check_time(self, plans: float = 0.5) -> None:
        if not self._has_time(plans):
            raise TimeoutError

    @contextmanager
    def _if_time_allows(self, purpose: str) -> Iterator[None]:
        try:
            yield
        except TimeoutError:
            self._skipped.append(purpose)

    def _in_time(self, plans: Iterable[TimedPlan]) -> list[Briefed]:
        """Those that pass, of as many as there is time for."""
        known = self._briefer.briefed
        return self._passed(takewhile(lambda each: each.id in known or self._has_time(1), plans))

    def _passed(self, plans: Iterable[TimedPlan]) -> list[Briefed]:
        return [(timed, plan) for timed in plans if (plan := self._briefer.brief(timed))]
