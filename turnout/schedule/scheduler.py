"""The scheduler's Python face: actions in, a plan out."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from turnout.arrays.day import SERVICE_KINDS, UNLIMITED, Day
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array, Record
from turnout.model.action import Action
from turnout.model.plan import Plan, Service
from turnout.model.rolling_stock import coupled
from turnout.model.rotation import Formation
from turnout.model.situation import Situation
from turnout.schedule.layout import lay_out
from turnout.schedule.situation_arrays import situation_arrays
from turnout.schedule.stands import BarredStands
from turnout.schedule.steps import Routes, StepRow, as_array, from_array, to_row
from turnout.schedule.timetable import set_times, timetable

_SETBACKS = 400
_MOVES_OF_A_WAIT = 4
NO_LIMITS = np.empty(0, np.int64)

STUCK = "No timetable was found in which every train gets through."
"""What to tell the user when `Scheduler.run` gives None for orders that cannot be changed."""


class Scheduler:
    def __init__(self, situation: Situation, index: Index) -> None:
        self.situation = situation
        self.index = index
        self.routes = Routes(index)
        self.arrays = situation_arrays(situation, index, self.routes)
        self.barred_stands = BarredStands(situation, index, self.arrays.timing)
        failed = {failure.train for failure in situation.disruption.failures}
        self._followers = {index.call(*run) for run in situation.stranded if run[0] not in failed}

    def steps(self, actions: Sequence[Action]) -> list[StepRow]:
        steps = (step for action in actions for step in action.steps)
        return [to_row(step, self.index, self.routes) for step in steps]

    def schedule(self, actions: Sequence[Action]) -> Plan | None:
        """The earliest timetable under these actions; None if they leave trains stuck."""
        day = self.run(as_array(self.steps(actions)))
        return None if day is None else self.plan(day, actions)

    def run(self, steps: Array, setbacks: int = _SETBACKS, limits: Array = NO_LIMITS) -> Day | None:
        """With fewer `setbacks`, or `limits` on each train's delay, it gives up sooner.

        A day that it finds is the same.
        """
        day = self._run(steps, setbacks, limits)
        for _ in range(_MOVES_OF_A_WAIT if self.barred_stands else 0):
            if day is None or not (holds := list(self.barred_stands.holds_before(day))):
                break
            steps = np.concatenate([steps, as_array(holds)], dtype=steps.dtype)
            if (other := self._run(steps, _SETBACKS, NO_LIMITS)) is None:
                break
            day = other
        return day

    def _run(self, steps: Array, setbacks: int, limits: Array) -> Day | None:
        day, is_timed = timetable(self.arrays, self.routes.table, steps, setbacks, limits)
        if is_timed:
            return day
        is_hurried = len(limits) or setbacks < _SETBACKS
        if is_hurried or not self._settled.issuperset(from_array(steps)):
            return None
        return self._stand_still(steps)

    @cached_property
    def _settled(self) -> set[StepRow]:
        settled = self.situation.working.settled if self.situation.working else ()
        return {to_row(step, self.index, self.routes) for step in settled}

    def _stand_still(self, steps: Array) -> Day | None:
        """The last resort of `hold`: all trains pause alike, so they meet as published."""
        disruption = self.situation.disruption
        layout = lay_out(self.arrays, self.routes.table, steps)
        timing, start = layout.timing, self.situation.start
        pause = max((restriction.end - start for restriction in disruption.restrictions), default=0)
        pause += max((delay.seconds for delay in disruption.delays), default=0)
        paused = timing["not_before"] >= start
        later = np.maximum(timing["not_before"], timing["due_departure"] + pause)
        timing["not_before"][paused] = later[paused]
        return layout.day if set_times(self.arrays, layout, _SETBACKS, NO_LIMITS) else None

    def plan(self, day: Day, actions: Sequence[Action] = ()) -> Plan:
        """A day that the scheduler made, as its differences from the published one."""
        ids = self.name(day)
        trains = self.index.case.trains
        running = set(day.services["train"].tolist())
        return Plan(
            actions=tuple(actions),
            cancelled=tuple(t.id for number, t in enumerate(trains) if number not in running),
            services=tuple(self._service(day, number, ids) for number in ids),
            formations=tuple(
                Formation(
                    service=ids.get(number) or train.id,
                    units=coupled(self.index.case)[train.id] - 1,
                    detaches=True,
                )
                for number in np.flatnonzero(day.services["detaches"]).tolist()
                for train in [trains[day.services["train"][number]]]
            ),
        )

    def name(self, day: Day) -> dict[int, str]:
        """An id for each service that is not just its published train."""
        published, services = self.index.railway.published, day.services
        calls = day.calls[: len(published.calls)]
        is_off = calls["stops"] != published.calls["stops"]
        for event in "arrival", "departure":
            is_off |= calls[event] != published.calls[event]
        is_late = np.isin(services["train"], self.index.railway.train_of[is_off])
        own = published.services[services["train"]]
        is_other = (services["first"] != own["first"]) | (services["last"] != own["last"])
        counts: Counter[str] = Counter()
        ids = {}
        for number in np.flatnonzero(is_late | is_other).tolist():
            train, kind = services[number]["train"], SERVICE_KINDS[services[number]["kind"]]
            if train != NONE:
                stem = f"{self.index.case.trains[train].id}/"
            else:
                stem = "extra-" if kind == "train" else f"{kind}-"
            counts[stem] += 1
            while f"{stem}{counts[stem]}" in self.index.train:
                counts[stem] += 1
            ids[number] = f"{stem}{counts[stem]}"
        return ids

    def _service(self, day: Day, number: int, ids: dict[int, str]) -> Service:
        own, case = day.services[number], self.index.case
        fields: dict[str, object] = {"id": ids[number], "kind": SERVICE_KINDS[own["kind"]]}
        if own["train"] != NONE:
            fields["train"] = case.trains[own["train"]].id
        else:
            fields |= self._stock_of(own)
        if (formed := own["forms"]) != NONE:
            fields["forms"] = ids.get(formed) or case.trains[day.services[formed]["train"]].id
        fields["fails"] = bool(own["fails"])
        fields["calls"] = self._calls(day.calls[own["first"] : own["last"] + 1], own["train"])
        return Service.model_validate(fields)

    def _stock_of(self, added: Record) -> dict[str, object]:
        fields: dict[str, object] = {}
        if SERVICE_KINDS[added["kind"]] != "empty" and added["capacity"] != UNLIMITED:
            fields["capacity"] = int(added["capacity"])
        if added["line"] != NONE:
            like = self.index.case.trains[self.arrays.line_trains[added["line"]]]
            fields |= {"line": like.line, "unit_type": like.unit_type or None}
        return fields

    def _calls(self, calls: Array, train: int) -> list[dict[str, object]]:
        case, first = self.index.case, self.index.first_call[train]
        codes = [case.network.stations[station].code for station in calls["station"].tolist()]
        own = [call.station for call in case.trains[train].calls] if train != NONE else []
        is_ambiguous = len(set(codes)) < len(codes) or len(set(own)) < len(own)
        rows = calls[["published", "arrival", "departure", "stops"]].tolist()
        return [
            {
                "station": codes[row],
                "arrival": arrival if row > 0 else None,
                "departure": departure if row < len(rows) - 1 else None,
                "stops": stops,
                "call": published - first if is_ambiguous and published != NONE else None,
                "stranded": published in self._followers and row < len(rows) - 1,
            }
            for row, (published, arrival, departure, stops) in enumerate(rows)
        ]
