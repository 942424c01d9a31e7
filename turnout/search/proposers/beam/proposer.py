"""Screens combinations of a few decisions by the flows, and proposes those that do best."""

from collections.abc import Iterator

from turnout.schedule.layout import sorted_steps
from turnout.schedule.steps import StepRow, as_array
from turnout.scores.scorer import Scorer
from turnout.search.carrying_on import draft_of
from turnout.search.draft import Draft
from turnout.search.loop import Proposer
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.front import Scenario, Tried
from turnout.search.proposers.beam.screening import Screening
from turnout.search.proposers.beam.simulator import Simulator
from turnout.search.proposers.beam.widening import widening_beam
from turnout.tuning import BEAM


class BeamOverDelays(Proposer):
    share = BEAM.share

    @property
    def applies(self) -> bool:
        """Under other trouble, the day with no order is too poor a plan to start from."""
        return self.task.exact is not None and self.space.scheduler.situation.has_only_delays

    def scenarios(self, screening: Screening) -> Iterator[None]:
        """Runs them, and yields wherever the search may pause."""
        return widening_beam(screening)

    def propose(self) -> Iterator[float]:
        exact, search = self.task.exact, self.search
        assert exact is not None
        flows = (
            exact if exact.model == "flows" else Scorer(exact.situation, exact.journeys, "flows")
        )
        if not (forecast := Forecast.of(self.space.scheduler)):
            return
        screening, seen = Screening(Simulator(forecast, flows), search), set[Scenario]()
        # By another model, a decision may do well that the flows think little of.
        singles = [] if flows is exact else [(n,) for n in range(len(screening.simulator.options))]
        before = search.evaluations
        for _ in self.scenarios(screening):
            screened = (search.evaluations - before) / BEAM.screened_per_plan
            best = Tried.joined(screening.front, screening.choices)
            fresh = [own for own in map(best.scenario, range(len(best))) if own not in seen]
            more = screening.simulate(singles[: BEAM.singles_per_step]).usable
            del singles[: BEAM.singles_per_step]
            fresh = list(dict.fromkeys(fresh + [more.scenario(row) for row in range(len(more))]))
            for scenario in fresh:
                self._try(screening.simulator.steps(scenario))
            seen.update(fresh)
            yield screened + len(fresh)
            before = search.evaluations

    def _try(self, steps: list[StepRow]) -> None:
        draft = draft_of(self.space, steps, Draft(self.task.hold.draft.terms))
        routes = self.space.scheduler.routes.table
        self.search.try_steps(sorted_steps(as_array(steps), routes), draft, is_counted=True)
