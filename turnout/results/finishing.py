"""Gives a timed plan its units, its empty moves and their drivers, and checks the whole."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple, get_args

from turnout.model.locks import Ban
from turnout.model.movement import planned_movement
from turnout.model.plan import Move, Plan
from turnout.model.situation import Situation
from turnout.resources.ways import Ways
from turnout.rules.checker import Checker, Verdict
from turnout.search.evaluation import TimedPlan
from turnout.units.moves import Mover, Timing
from turnout.units.stints import Stint
from turnout.units.working import UnitWorking


class Finished(NamedTuple):
    timed_plan: TimedPlan
    """With the capacities that its trains come to have, and drivers for its moves."""
    units: UnitWorking
    moves: dict[Stint, Move]
    plan: Plan
    verdict: Verdict


def moves_without_a_driver(plan: Plan) -> int:
    driven = {leg.service for duty in plan.duties for leg in duty.legs if leg.role == "drive"}
    return sum(move.id not in driven for move in plan.moves)


class Finisher:
    def __init__(self, situation: Situation) -> None:
        self._situation, self._checker, self._ways = situation, Checker(situation), cache(Ways)

    def finish(self, timed_plan: TimedPlan, bans: Sequence[Ban] | None = None) -> Finished:
        """By default, under the situation's bans. Moves are timed so that they find drivers."""
        bans = self._situation.locks.bans if bans is None else bans
        barred = {frozenset(ban.stations) for ban in bans if ban.kind == "empty"}
        usual, *others = get_args(Timing)
        best = self._finished(timed_plan, barred, usual)
        for timing in others if timed_plan.crewed else ():
            if lacking := moves_without_a_driver(best.plan):
                found = self._finished(timed_plan, barred, timing)
                is_whole = len(found.moves) >= len(best.moves)
                best = found if is_whole and moves_without_a_driver(found.plan) < lacking else best
        return best

    def _finished(
        self, timed_plan: TimedPlan, barred: set[frozenset[str]], timing: Timing
    ) -> Finished:
        """A move that the checker faults is left out."""
        units = UnitWorking(timed_plan.scheduler, timed_plan.day)
        mover = Mover(units, self._ways(timed_plan.scheduler), barred, timing)
        mover.run()
        while True:
            found = self._with(timed_plan, units, mover.moves)
            findings = *found.verdict.violations, *found.verdict.warnings
            faulted = {name for each in findings if each.rule != "crews" for name in each.services}
            sound = {stint for stint in mover.moves if stint.id not in faulted}
            if len(sound) == len(mover.moves):
                return found
            mover.keep(sound)

    def _with(
        self, timed_plan: TimedPlan, units: UnitWorking, moves: dict[Stint, Move]
    ) -> Finished:
        in_order = tuple(sorted(moves.values(), key=lambda move: move.calls[0].departure or 0))
        fields: dict[str, object] = {"rotations": units.rotations(), "moves": in_order}
        fields["formations"] = units.formations()
        if crewed := timed_plan.crewed:
            if moving := [planned_movement(self._situation.case, move) for move in in_order]:
                crewed = crewed._replace(roster=crewed.roster.with_moves(moving))
            fields["duties"] = crewed.roster.duties()
        plan = units.plan.model_copy(update=fields)
        timed_plan = timed_plan._replace(day=units.with_capacities(), crewed=crewed)
        return Finished(timed_plan, units, moves, plan, self._checker.check(plan))
