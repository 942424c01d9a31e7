"""The options of one situation, and what any choice of them leads to."""

from collections.abc import Iterable

import numpy as np

from turnout.compiled import NONE, Array
from turnout.model.clock import to_seconds
from turnout.model.situation import Situation
from turnout.passengers.flows.measure import NO_NOTES
from turnout.schedule.steps import ADD, StepRow, as_array
from turnout.scores.scorer import Scorer
from turnout.search.proposers.beam.clashes import clashes
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.options import options_in
from turnout.search.proposers.beam.options.option import Condition, not_before
from turnout.search.proposers.beam.ranking import likeliest_first
from turnout.search.proposers.beam.simulation import CONDITION, OPTION, OUTCOME, Model, simulate
from turnout.tuning import BEAM


def most_decisions(situation: Situation) -> int:
    most, late = (
        situation.case.settings.delays.most_decisions,
        {d.train for d in situation.felt.delays},
    )
    return min(BEAM.most_decisions, max(BEAM.usual_decisions, len(late))) if most is None else most


class Simulator:
    def __init__(self, forecast: Forecast, scorer: Scorer) -> None:
        """The scorer's model is the flows."""
        situation, self.forecast = scorer.situation, forecast
        options = options_in(forecast, scorer.measure)
        self.options = likeliest_first(forecast, scorer.measure.published_boardings, options)
        self.clashes = clashes(forecast, self.options)
        self.most_decisions = most_decisions(situation)
        steps = self.steps(range(len(self.options)))
        longest = to_seconds(situation.case.settings.operations.max_delay_minutes)
        hold, services = scorer.score(forecast.day), forecast.day.services
        counted = hold.operated.tally
        total, recovery = counted.totals[0], round(60 * hold.operated.recovery_minutes)
        row = hold.passenger_minutes, recovery, total["late_seconds"], total["late_events"], True
        self.hold = np.array([row], OUTCOME)
        """The outcome of no decision, however much untangling that takes."""
        self._model = Model(
            forecast.scheduler.arrays,
            forecast.scheduler.routes.table,
            *self._tables(),
            as_array(steps),
            len(forecast.kept),
            np.maximum(counted.delays, longest, dtype=np.int64),
            int(services["in_the_way"].sum()),
            int(services["overfills"].sum() + total["units_short"]),
            scorer.measure.flows,
            scorer.measure.start_at(self._first_change(steps)),
            NO_NOTES,
            scorer.margin,
            scorer.counts_missing_runs,
            situation.start,
        )

    def simulate(self, scenarios: Array) -> Array:
        outcomes = simulate(self._model, np.ascontiguousarray(scenarios, np.int32))
        outcomes["passenger_minutes"] = outcomes["passenger_minutes"].round(2)
        return outcomes

    def steps(self, scenario: Iterable[int]) -> list[StepRow]:
        own = [step for option in scenario for step in self.options[option].steps]
        return self.forecast.kept + own

    def _tables(self) -> tuple[Array, Array]:
        rows, first = [], len(self.forecast.kept)
        conditions: list[Condition] = []
        for option in self.options:
            before, end = len(conditions), first + len(option.steps)
            conditions += option.conditions
            if option.event != NONE:
                conditions.append(not_before(option.event, self.forecast.earliest(option.lead)))
            rows.append((first, end, before, len(conditions)))
            first = end
        return np.array(rows, OPTION), np.array([tuple(each) for each in conditions], CONDITION)

    def _first_change(self, steps: list[StepRow]) -> int:
        """Until then, passengers fare as published under any of these orders."""
        forecast = self.forecast
        situation = forecast.situation
        if situation.on_time_until is not None:
            times = [o.time if o.do == ADD else forecast.due[o.call] for o in forecast.kept]
            return min([situation.on_time_until, *times])
        origins = (forecast.first[forecast.train_of[o.call]] for o in steps if o.do != ADD)
        times = [step.time for step in steps if step.do == ADD]
        return min([situation.start, *times, *(forecast.due[call] for call in origins)])
