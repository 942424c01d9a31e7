"""A train leaves its way, and is back on it further on."""

from collections.abc import Sequence

from turnout.actions.action_type import ByHand, Decision
from turnout.actions.other_terminal import END_ELSEWHERE, START_ELSEWHERE, summaries
from turnout.actions.requests import call_named, refusal
from turnout.actions.standing_order import StandingOrder
from turnout.actions.timed_day import TimedDay
from turnout.model.action import Action
from turnout.model.case import Case
from turnout.model.change import Divert
from turnout.model.diversion import other_terminal
from turnout.resources.terminals import ends_at, starts_at
from turnout.resources.ways import Ways
from turnout.schedule.steps import DIVERT, END, StepRow
from turnout.words import listed


class DivertTrain(StandingOrder):
    kind, do = "divert", DIVERT
    ban = "Do not divert {trains}"
    summary = "divert {trains}"

    def say(self, timed: TimedDay, step: StepRow) -> str:
        train, position = timed.index.locate(step.call)
        at = timed.words.train_at(train, train.calls[position].station)
        route, name = timed.scheduler.routes.stations[step.route], timed.words.station
        row = timed.row(step.call)
        rows = range(row + 1, row + len(route) - 1)
        sentences = [f"divert {at}, to run {_via(timed, step)}"]
        if stops := [timed.station(each) for each in rows if timed.calls["stops"][each]]:
            sentences.append(f"Stop it at {listed(stops)}")
        bypassed = train.calls[position + 1 : position + step.rejoin - step.call]
        if lost := [name(c.station) for c in bypassed if c.stops and c.station not in route]:
            sentences.append(f"It does not call at {listed(lost, 'or')}")
        return ". ".join(sentences)

    def for_all(self, timed: TimedDay, steps: list[StepRow]) -> str:
        return f"{super().for_all(timed, steps)}, to run {_via(timed, steps[0])}"

    def explained(self, timed: TimedDay, decision: Decision) -> Decision:
        """Only its route tells that it is to or from another terminal."""
        if ends_at(timed.scheduler, decision.heads[0]):
            return decision._replace(type=END_ELSEWHERE)
        if starts_at(timed.scheduler, decision.heads[0]):
            return decision._replace(type=START_ELSEWHERE)
        return decision

    def summed_up(self, case: Case, actions: Sequence[Action]) -> str:
        usual = [each for each in actions if not other_terminal(case, each.steps[0])]
        parts = [super().summed_up(case, usual)] if usual else []
        return ", ".join([*parts, *summaries(case, [s for each in actions for s in each.steps])])

    def by_hand(self, timed: TimedDay, change: Divert) -> ByHand:
        if change.rejoin is None:
            return END_ELSEWHERE.by_hand(timed, change)
        if change.call is None:
            return START_ELSEWHERE.by_hand(timed, change)
        leaves = call_named(timed, change.train, change.call)
        back = call_named(timed, change.train, change.rejoin, "rejoin")
        if back.call <= leaves.call:
            raise refusal(f"{leaves.train} must rejoin its way beyond {leaves.station}", "rejoin")
        step = Ways(timed.scheduler).detour(leaves.call, back.call)
        if step is None:
            where = f"from {leaves.station} to {back.station}"
            raise refusal(f"there is no other way {where} that its unit can take", "rejoin")
        return ByHand(
            f"Diverted {leaves.train} {_via(timed, step)}",
            [step],
            lambda other: (
                other.call < back.call
                and (max(other.call + 1, other.rejoin) > leaves.call)
                and (other.do in (END, DIVERT) or other.call > leaves.call)
            ),
        )


def _via(timed: TimedDay, step: StepRow) -> str:
    _, *between, end = map(timed.words.station, timed.scheduler.routes.stations[step.route])
    return f"via {listed(between)} to {end}" if between else f"straight to {end}"
