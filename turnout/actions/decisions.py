"""A plan's steps as decisions: what a dispatcher gives in one call."""

from collections import defaultdict

import numpy as np

from turnout.actions.action_type import ActionType, Decision
from turnout.actions.cancel import returns
from turnout.actions.catalogue import TYPES
from turnout.actions.grouping import ENTRY, ONE_PER, TYPE, Grouping, group
from turnout.arrays.day import SERVICE_KINDS
from turnout.compiled import NONE, Array
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import ADD, END, VERBS, StepRow, as_array


class Decisions:
    def __init__(self, scheduler: Scheduler) -> None:
        self._routes = scheduler.routes
        self.table = _table(scheduler)

    def of(self, steps: list[StepRow], is_made: Array | None = None) -> list[Decision]:
        """`is_made` says, by published call, whether the plan makes the run that leaves it.

        For steps that have not been timed, every run is taken to be made.
        """
        if is_made is None:
            is_made = np.ones(len(self.table.entries), np.bool_)
        places = group(self.table, self._routes.table, as_array(steps), is_made).tolist()
        items = {n: [steps[n]] for n, (head, *_) in enumerate(places) if head == n}
        for number in sorted(range(len(steps)), key=lambda n: steps[n].do == END):
            if number not in items:
                items[places[number][0]].append(steps[number])
        decisions = defaultdict(list)
        for number in sorted(items, key=lambda n: self._rank(steps[n], TYPES[places[n][2]])):
            _, decision, kind, _ = places[number]
            decisions[decision, kind].append(items[number])
        return [Decision(TYPES[kind], own) for (_, kind), own in decisions.items()]

    def _rank(self, step: StepRow, kind: ActionType) -> int:
        """A standing order lists its trains as they are due."""
        return int(self.table.entries["rank"][step.call]) if kind.is_standing else 0


def _table(scheduler: Scheduler) -> Grouping:
    index, situation = scheduler.index, scheduler.situation
    railway, delays = index.railway, situation.case.settings.delays
    calls, trains = railway.published.calls, railway.published.services[railway.train_of]
    sequence = np.lexsort((calls["departure"], calls["track"]))
    minutes = calls["track"].astype(np.int64) << 32 | calls["departure"] // 60
    entries = np.empty(len(calls), ENTRY)
    entries["first"], entries["line"] = trains["first"], trains["line"]
    entries["track"], entries["back"], entries["rank"] = calls["track"], NONE, np.argsort(sequence)
    entries["minute_start"] = np.searchsorted(minutes[sequence], minutes)
    entries["minute_end"] = np.searchsorted(minutes[sequence], minutes + 1)
    for train, back in returns(index.case).items():
        entries["back"][index.call(train, 0)] = index.call(back, 0)
    type_at, keys = np.zeros((2, len(VERBS), len(calls)), np.int32)
    type_of_added, types = np.zeros(len(SERVICE_KINDS), np.int32), np.zeros(len(TYPES), TYPE)
    for number, each in enumerate(TYPES):
        weight = getattr(delays, each.terms).weight if each.terms and situation.felt.delays else 1
        one_per = ONE_PER.index(each.one_per)
        types[number] = each.is_standing, one_per, each.effort + weight - 1, each.effort_per_time
        if each.do == ADD:
            type_of_added[each.service] = number
        elif each.do != NONE:
            own = each.keys(scheduler)
            type_at[each.do, own != NONE], keys[each.do, own != NONE] = number, own[own != NONE]
    return Grouping(entries, sequence, types, type_at, keys, type_of_added)
