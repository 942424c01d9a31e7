"""The search of one solve, and the plans that it offers."""

import numpy as np

from turnout.actions.decisions import Decision
from turnout.editing.regrouping import Regrouping
from turnout.engines.offer import Offer, Proposal, unweighed
from turnout.errors import InputError
from turnout.model.action import count_new
from turnout.model.budget import Budget
from turnout.model.plan import Plan
from turnout.model.result import MoveStatistics
from turnout.results.recommend import best_for_each
from turnout.schedule.steps import as_array
from turnout.scores.operator import MADE
from turnout.scores.scorer import Scorer
from turnout.scores.strain import strain
from turnout.search.archive import spread
from turnout.search.merits import Merits
from turnout.search.papers import altazin
from turnout.search.proposers.beam.front import Scenario, Tried
from turnout.search.proposers.beam.scale import DelayScale
from turnout.search.proposers.beam.search import Search, Strategy
from turnout.search.proposers.beam.simulator import Simulator
from turnout.search.proposers.beam.widening import widening_beam

STRATEGIES: dict[str, Strategy] = {
    "default": widening_beam,
    "add": altazin.add,
    "add-3-branches": altazin.add_three_branches,
    "enumerate": altazin.enumerate_all,
}
_MOST_CALLS_ENUMERATED = 5e10
"""About an hour's work."""


class Engine:
    def __init__(self, scorer: Scorer, budget: Budget) -> None:
        self._scorer = scorer
        self._simulator = Simulator(scorer)
        self._search = Search(self._simulator, budget, STRATEGIES[budget.strategy])
        self.searches = [self._search]
        self._proposals: dict[Scenario, Proposal] = {}
        own_plan, forecast = scorer.situation.own_plan, self._simulator.forecast
        self._locked: list[Decision] = []
        if own_plan is None:
            self._hold = self._proposal(self._search.hold, 0)
        else:
            is_made = scorer.operate(forecast.day).tally.runs == MADE
            self._locked = Regrouping(forecast.scheduler).of(
                forecast.kept, forecast.actions, is_made
            )
            self._hold = self._unaided()
            self.take_up({"own": Plan(actions=own_plan)})
        self._scale = DelayScale.against(scorer.situation.case.settings, self._hold.merits)
        if budget.strategy == "enumerate" and not (budget.seconds or budget.evaluations):
            self._refuse_too_many()

    @property
    def has_work(self) -> bool:
        return bool(self._simulator.options)

    def statistics(self) -> dict[str, MoveStatistics]:
        return {}

    def baselines(self) -> tuple[Proposal]:
        return (self._hold,)

    def take_up(self, plans: dict[str, Plan]) -> None:
        """Adds plans that another solve of this situation has found."""
        simulator = self._simulator
        numbers = {option.steps: number for number, option in enumerate(simulator.options)}
        scheduler = simulator.forecast.scheduler
        found = ([tuple(scheduler.steps([a])) for a in plan.actions] for plan in plans.values())
        scenarios = (tuple(numbers[each] for each in own if each in numbers) for own in found)
        most = simulator.most_decisions
        self._search.note(self._search.simulate(scenario[:most] for scenario in scenarios))

    def offer(self, most: int) -> Offer:
        """What has been found, with `most` plans of the front. It does not sway the search."""
        front = self._search.front
        columns = front.outcomes["passenger_minutes"], front.outcomes["recovery"], front.sizes
        kept = spread(list(zip(*columns, strict=True)), most)
        proposals = (self._proposal(front, row) for row in kept)
        return Offer(self._hold, None, proposals, self._shortlist(), self._scale)

    def _unaided(self) -> Proposal:
        """Without what the dispatcher has locked."""
        scorer, scheduler = self._scorer, self._simulator.forecast.scheduler
        day = scheduler.run(as_array(scheduler.steps(scorer.situation.standing)))
        assert day is not None
        hold = unweighed("unaided", scorer, scheduler, day, [], 0)
        minutes = scorer.score(day).passenger_minutes
        return hold._replace(merits=hold.merits._replace(passenger_minutes=minutes))

    def _shortlist(self) -> list[Proposal]:
        """Each of the best competes with what is left of it without any one decision."""
        search, choices = self._search, self._search.choices
        reduced: set[Scenario] = set()
        while True:
            proposals = [self._proposal(choices, row) for row in range(len(choices))]
            best = best_for_each([each.merits for each in proposals], self._scale)
            rows = list(dict.fromkeys(best.values()))
            fresh = sorted({choices.scenario(row) for row in rows} - reduced)
            if not fresh:
                return [proposals[row] for row in rows]
            reduced.update(fresh)
            less = search.simulate(s[:n] + s[n + 1 :] for s in fresh for n in range(len(s)))
            choices = Tried.joined(choices, less.usable)

    def _proposal(self, tried: Tried, row: int) -> Proposal:
        scenario = tried.scenario(row)
        if scenario not in self._proposals:
            simulator, situation = self._simulator, self._scorer.situation
            day = simulator.day(scenario)
            operated = self._scorer.operate(day)
            weight = float(self._search.weights(tried[np.array([row])])[0])
            arrays, start = simulator.forecast.scheduler.arrays, situation.start
            strained = strain(arrays.railway, day, arrays.speed_limits, start, start)
            merits = Merits(
                float(tried.outcomes["passenger_minutes"][row]),
                *operated[:3],
                disturbed_minutes=operated.recovery_minutes,
                decisions=count_new(situation.standing) + len(self._locked) + len(scenario),
                added_cost=operated.added_cost,
                strain=strained + weight - len(scenario),
                minutes_too_late=0,
            )
            name = "p" + ("-".join(str(option + 1) for option in scenario) or "0")
            decisions = self._locked + simulator.decisions(scenario, day)
            scheduler = simulator.forecast.scheduler
            self._proposals[scenario] = Proposal(name, scheduler, day, decisions, merits)
        return self._proposals[scenario]

    def _refuse_too_many(self) -> None:
        simulator = self._simulator
        scenarios = altazin.scenarios_at_most(len(simulator.options), simulator.most_decisions)
        if scenarios * len(simulator.forecast.due) > _MOST_CALLS_ENUMERATED:
            raise InputError(
                f"There are up to {scenarios:,} scenarios to enumerate, which would take hours. "
                "Lower delays.most_decisions, or give seconds or evaluations."
            )
