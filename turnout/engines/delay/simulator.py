"""The options of one situation, and what any choice of them leads to."""

from collections.abc import Iterable, Sequence

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.engines.delay.clashes import clashes
from turnout.engines.delay.options import options_in
from turnout.engines.delay.options.option import Condition, not_before
from turnout.engines.delay.outlook import Outlook
from turnout.engines.delay.promise import by_promise
from turnout.engines.delay.simulation import CONDITION, OPTION, OUTCOME, Model, simulate
from turnout.model.clock import to_seconds
from turnout.passengers.flows.measure import NO_NOTES
from turnout.schedule.decisions import Decision
from turnout.schedule.orders import ADD, Order, as_array
from turnout.schedule.scheduler import Scheduler
from turnout.scores.scorer import Scorer

_USUAL_DECISIONS = 3
_MOST_BY_DEFAULT = 8


class Simulator:
    def __init__(self, scorer: Scorer) -> None:
        situation = scorer.situation
        self.outlook = outlook = Outlook(Scheduler(situation, scorer.journeys.index))
        options = options_in(outlook, scorer.measure)
        self.options = by_promise(outlook, scorer.measure.published_boardings, options)
        self.clashes = clashes(outlook, self.options)
        most = outlook.settings.most_decisions
        late = len({delay.train for delay in situation.disruption.delays})
        self.most_decisions = min(_MOST_BY_DEFAULT, max(_USUAL_DECISIONS, late))
        self.most_decisions = self.most_decisions if most is None else most
        orders = self.orders(range(len(self.options)))
        longest = to_seconds(situation.case.settings.operations.max_delay_minutes)
        hold, services = scorer.score(outlook.day), outlook.day.services
        counted = hold.operated.tally
        total, recovery = counted.totals[0], round(60 * hold.operated.recovery_minutes)
        row = hold.passenger_minutes, recovery, total["late_seconds"], total["late_events"], True
        self.hold = np.array([row], OUTCOME)
        """The outcome of no decision, however much untangling that takes."""
        self._model = Model(
            outlook.scheduler.ground,
            outlook.scheduler.routes.table,
            *self._tables(),
            as_array(orders),
            len(outlook.kept),
            np.maximum(counted.delays, longest),
            int(services["in_the_way"].sum()),
            int(services["overfills"].sum() + total["units_short"]),
            scorer.measure.flows,
            scorer.measure.start_at(self._first_change(orders)),
            NO_NOTES,
            scorer.margin,
            scorer.counts_missing_runs,
            situation.start,
        )

    def simulate(self, scenarios: Array) -> Array:
        outcomes = simulate(self._model, np.ascontiguousarray(scenarios, np.int32))
        outcomes["passenger_minutes"] = outcomes["passenger_minutes"].round(2)
        return outcomes

    def orders(self, scenario: Iterable[int]) -> list[Order]:
        own = [order for option in scenario for order in self.options[option].orders]
        return self.outlook.kept + own

    def day(self, scenario: Sequence[int]) -> Day:
        day = self.outlook.scheduler.run(as_array(self.orders(scenario)))
        assert day is not None
        return day

    def decisions(self, scenario: Sequence[int], day: Day) -> list[Decision]:
        found = []
        for option in (self.options[number] for number in scenario):
            time = option.takes_effect
            if option.event != NONE:
                call, leaves = divmod(option.event, 2)
                time = min(time, int(day.calls["departure" if leaves else "arrival"][call]))
            found.append(
                Decision(option.kind, [[*option.orders]], option.other, time - option.lead)
            )
        return found

    def _tables(self) -> tuple[Array, Array]:
        rows, first = [], len(self.outlook.kept)
        conditions: list[Condition] = []
        for option in self.options:
            before, end = len(conditions), first + len(option.orders)
            conditions += option.conditions
            if option.event != NONE:
                conditions.append(not_before(option.event, self.outlook.earliest(option.lead)))
            rows.append((first, end, before, len(conditions)))
            first = end
        return np.array(rows, OPTION), np.array([tuple(each) for each in conditions], CONDITION)

    def _first_change(self, orders: list[Order]) -> int:
        """Until then, passengers fare as published under any of these orders."""
        outlook = self.outlook
        situation = outlook.situation
        if situation.on_time_until is not None:
            times = [o.time if o.do == ADD else outlook.due[o.call] for o in outlook.kept]
            return min([situation.on_time_until, *times])
        origins = (outlook.first[outlook.train_of[o.call]] for o in orders if o.do != ADD)
        times = [order.time for order in orders if order.do == ADD]
        return min([situation.start, *times, *(outlook.due[call] for call in origins)])
