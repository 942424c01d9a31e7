"""The options of one situation, and what any choice of them leads to."""

from collections.abc import Iterable, Sequence

import numpy as np

from turnout.arrays.day import Day
from turnout.compiled import NONE, Array
from turnout.engines.delay.clashes import clashes
from turnout.engines.delay.options import options_in
from turnout.engines.delay.options.option import Option
from turnout.engines.delay.outlook import Outlook
from turnout.engines.delay.simulation import OPTION, Model, simulate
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
        self.options = options_in(outlook, scorer.measure)
        self.clashes = clashes(outlook, self.options)
        most = outlook.settings.most_decisions
        late = len({delay.train for delay in situation.disruption.delays})
        self.most_decisions = min(_MOST_BY_DEFAULT, max(_USUAL_DECISIONS, late))
        self.most_decisions = self.most_decisions if most is None else most
        orders = self.orders(range(len(self.options)))
        longest = to_seconds(situation.case.settings.operations.max_delay_minutes)
        self._model = Model(
            outlook.scheduler.ground,
            outlook.scheduler.routes.table,
            np.array(list(self._rows()), OPTION),
            as_array(orders),
            len(outlook.kept),
            np.maximum(scorer.operate(outlook.day).tally.delays, longest),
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
        options = (self.options[number] for number in scenario)
        return [
            option.decision(self._takes_effect(option, day) - option.lead) for option in options
        ]

    def _takes_effect(self, option: Option, day: Day) -> int:
        """When its first train sets out, gets there or would have left."""
        if option.leaves != NONE:
            return int(day.calls["departure"][option.leaves])
        times = [] if option.arrives == NONE else [int(day.calls["arrival"][option.arrives])]
        others = (order for order in option.orders if order.call != option.arrives or not times)
        leaves = self.outlook.leaves
        return min(times + [o.time if o.do == ADD else leaves[o.call] for o in others])

    def _rows(self) -> Iterable[tuple[int, ...]]:
        outlook, first = self.outlook, len(self.outlook.kept)
        for option in self.options:
            end, earliest = first + len(option.orders), outlook.earliest(option.lead)
            arrives_from = earliest if option.leaves == NONE else outlook.rules.first_new_departure
            order = NONE, NONE
            if option.kind == "reorder":
                held = option.orders[0].call
                order = option.other, held + (outlook.track[held] != outlook.track[option.other])
            yield first, end, option.leaves, earliest, option.arrives, arrives_from, *order
            first = end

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
