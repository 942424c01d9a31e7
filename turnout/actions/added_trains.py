"""An extra train, or a unit moved empty."""

from collections.abc import Sequence
from itertools import pairwise
from typing import ClassVar

import numpy as np

from turnout.actions.action_type import ActionType, ByHand, Decision, Worded
from turnout.actions.requests import refusal, way_named
from turnout.actions.timed_day import TimedDay
from turnout.arrays.day import EMPTY
from turnout.compiled import NONE
from turnout.model.action import Action
from turnout.model.case import Case
from turnout.model.change import AddTrain
from turnout.model.clock import format_minute, next_minute
from turnout.resources.ways import Ways
from turnout.schedule.steps import ADD, StepRow
from turnout.words import count


class _AddedTrain(ActionType):
    do = ADD
    moves_units = True
    doing: ClassVar[str]
    noun: ClassVar[str]

    def say(self, timed: TimedDay, step: StepRow) -> str:
        stations, network = timed.scheduler.routes.stations[step.route], timed.index.case.network
        first, *_, last = map(timed.words.station, stations)
        usual = network.shortest_path(stations[0], stations[-1]) or ()
        via = next((f" via {timed.words.station(s)}" for s in stations if s not in usual), "")
        service = timed.added(step)[-1]
        start, unit = timed.services["first"][service], ""
        if step.unit != NONE:
            unit = f", with the unit of {timed.train(step.unit)}"
        elif network.station[stations[0]].spare_units:
            unit = ", with a spare unit"
        text = f"{self.doing} from {first} to {last}{via}, leaving {timed.leaving(start)}{unit}"
        if (row := timed.meets_closure(service)) is not None and row != start:
            text += f", and not beyond {timed.station(row)} until the line reopens"
        return text

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        return count(len(actions), self.noun)

    def by_hand(self, timed: TimedDay, change: AddTrain) -> ByHand:
        index, rules = timed.index, timed.scheduler.arrays.rules
        way = way_named(timed, change.origin, change.destination, "a train")
        if change.first < rules.first_new_departure:
            earliest = format_minute(next_minute(rules.first_new_departure))
            raise refusal(f"no train can be added before {earliest}", "first")
        if change.first > rules.until:
            raise refusal(f"this disruption is planned up to {format_minute(rules.until)}", "first")
        if change.line is not None and change.line not in index.line:
            raise refusal(f"there is no line {change.line!r}", "line")
        calls, trains = index.railway.published
        is_on_it = np.isin(calls["track"], [index.track[hop] for hop in pairwise(way)])
        usual = np.bincount(trains["line"][index.railway.train_of[is_on_it]], minlength=1).argmax()
        line = index.line.get(change.line or "", int(usual))
        unit_type = index.case.trains[timed.scheduler.arrays.line_trains[line]].unit_type
        way = Ways(timed.scheduler).path(way[0], way[-1], unit_type, NONE) or way
        route = timed.scheduler.routes.number(way)
        origin, end = map(timed.words.station, (way[0], way[-1]))
        return ByHand(
            f"Added an {self.noun} from {origin} to {end} at {format_minute(change.first)}",
            [StepRow(ADD, time=change.first, route=route, service=self.service, line=line)],
        )


class ExtraTrain(_AddedTrain):
    kind, terms = "extra", "spare"
    effort = 1  # it needs a crew
    ban, doing, noun = "No extra trains", "run an extra train", "extra train"

    def explained(self, timed: TimedDay, decision: Decision) -> Decision:
        """It stands in for the next train of its line, if that was due by the time it leaves."""
        (step,) = decision.heads
        row = timed.services["first"][timed.added(step)[-1]]
        others = timed.leaving_by(row)
        others = others[timed.services["line"][timed.service_of[others]] == step.line]
        after = timed.calls["departure"][others] - timed.departure(row)
        late = others[(after > 0) & (timed.lateness(others, "departure") >= after)]
        return (
            decision._replace(other=int(timed.calls["published"][late[0]]))
            if len(late)
            else decision
        )

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        ahead = "" if decision.other == NONE else f", ahead of {timed.train(decision.other)}"
        return Worded(super().word(timed, decision).text + ahead)


class EmptyMove(_AddedTrain):
    kind, service, one_per = "empty", EMPTY, "route"
    effort_per_time = 0.5
    ban, doing, noun = "No empty moves", "move a unit empty", "empty move"
