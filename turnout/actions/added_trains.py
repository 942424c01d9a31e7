"""An extra train, or a unit moved empty."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import ClassVar

import numpy as np

from turnout.actions.action_type import ActionType, ByHand, Decision, Worded
from turnout.actions.phrases import leaving, unit_for, way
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
from turnout.words import count, in_sentences


class _AddedTrain(ActionType):
    do = ADD
    moves_units = True
    doing: ClassVar[str]
    noun: ClassVar[str]

    def word(self, timed: TimedDay, decision: Decision) -> Worded:
        """Trips that are ordered alike are still a service each."""
        ahead = "" if decision.other == NONE else f", ahead of {timed.train(decision.other)}"
        trips = [
            (timed.departure(timed.services["first"][trip]), self._said(timed, step, trip, ahead))
            for step, times in Counter(decision.heads).items()
            for trip in timed.added(step)[::-1][decision.repeats :][:times]
        ]
        if len(trips) == 1:
            return Worded(trips[0][1])
        route = way(timed, timed.scheduler.routes.stations[decision.heads[0].route])
        return Worded(f"make {count(len(trips), self.noun)} {route}", [t for _, t in sorted(trips)])

    def _said(self, timed: TimedDay, step: StepRow, service: int, ahead: str = "") -> str:
        start, route = timed.services["first"][service], timed.scheduler.routes.stations[step.route]
        sentences = [
            f"{self.doing} {way(timed, route)}, leaving {leaving(timed, start)}{ahead}",
            f"use {unit_for(timed, service)}",
        ]
        if self.service != EMPTY and len(route) > 2:
            sentences.append("stop it at every station")
        if (row := timed.meets_closure(service)) is not None and row != start:
            sentences.append(f"do not let it beyond {timed.station(row)} until the line reopens")
        return in_sentences(sentences)

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        return count(sum(self.is_about(s) for each in actions for s in each.steps), self.noun)

    def by_hand(self, timed: TimedDay, change: AddTrain) -> ByHand:
        index, rules = timed.index, timed.scheduler.arrays.rules
        stations = way_named(timed, change.origin, change.destination, "a train")
        if change.first < rules.first_new_departure:
            earliest = format_minute(next_minute(rules.first_new_departure))
            raise refusal(f"no train can be added before {earliest}", "first")
        if change.first > rules.until:
            raise refusal(f"this disruption is planned up to {format_minute(rules.until)}", "first")
        if change.line is not None and change.line not in index.line:
            raise refusal(f"there is no line {change.line!r}", "line")
        calls, trains = index.railway.published
        is_on_it = np.isin(calls["track"], [index.track[hop] for hop in pairwise(stations)])
        usual = np.bincount(trains["line"][index.railway.train_of[is_on_it]], minlength=1).argmax()
        line = index.line.get(change.line or "", int(usual))
        unit_type = index.case.trains[timed.scheduler.arrays.line_trains[line]].unit_type
        stations = (
            Ways(timed.scheduler).path(stations[0], stations[-1], unit_type, NONE) or stations
        )
        route = timed.scheduler.routes.number(stations)
        origin, end = map(timed.words.station, (stations[0], stations[-1]))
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


class EmptyMove(_AddedTrain):
    kind, service, one_per = "empty", EMPTY, "route"
    effort_per_time = 0.5
    ban, doing, noun = "No empty moves", "move a unit empty", "empty move"
