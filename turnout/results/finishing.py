"""Gives a timed plan its units, its empty moves and their drivers, and checks the whole."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from turnout.model.locks import Ban
from turnout.model.movement import planned_movement
from turnout.model.plan import Move, Plan
from turnout.model.situation import Situation
from turnout.resources.ways import Ways
from turnout.rules.checker import Checker, Verdict
from turnout.search.evaluation import TimedPlan
from turnout.units.moves import Mover
from turnout.units.stints import Stint
from turnout.units.working import UnitWorking


class Finished(NamedTuple):
    timed_plan: TimedPlan
    """With the capacities that its trains come to have, and drivers for its moves."""
    units: UnitWorking
    moves: dict[Stint, Move]
    plan: Plan
    verdict: Verdict


class Finisher:
    def __init__(self, situation: Situation) -> None:
        self._situation, self._checker, self._ways = situation, Checker(situation), cache(Ways)

    def finish(self, timed_plan: TimedPlan, bans: Sequence[Ban] | None = None) -> Finished:
        """By default, under the situation's bans. A move that the checker faults is left out."""
        scheduler, bans = timed_plan.scheduler, self._situation.locks.bans if bans is None else bans
        units = UnitWorking(scheduler, timed_plan.day)
        barred = {frozenset(ban.stations) for ban in bans if ban.kind == "empty"}
        mover = Mover(units, self._ways(scheduler), barred)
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
