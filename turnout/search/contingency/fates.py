"""What a plan does with each train that meets the trouble, in the terms of standing orders."""

from typing import NamedTuple

from turnout.model.contingency import ContingencyOrder
from turnout.model.plan import Plan
from turnout.model.precedent import Handling
from turnout.search.crossings import Crossing
from turnout.search.proposers.precedents import pattern_of
from turnout.search.space import SearchSpace

WAITS = ContingencyOrder(do="hold")


class Fate(NamedTuple):
    crossing: Crossing
    line: str
    hop: tuple[str, str]
    order: ContingencyOrder
    """For any line and side."""


def fates(space: SearchSpace, plan: Plan) -> list[Fate]:
    pattern = pattern_of(space, space.scheduler.steps(plan.actions))
    return [
        Fate(crossing, handling.line, handling.hop, _order(space, crossing, handling))
        for crossing, handling in zip(space.crossings, pattern, strict=True)
    ]


def _order(space: SearchSpace, crossing: Crossing, handling: Handling) -> ContingencyOrder:
    if handling.detour:
        return ContingencyOrder(do="divert", via=handling.detour[1:-1])
    if handling.waits:
        return WAITS
    terminus = space.index.case.trains[crossing.train].calls[-1].station
    restart = None if handling.resumes_at == terminus else handling.resumes_at
    if not handling.turns:
        return ContingencyOrder(do="cancel", restart_at=restart)
    return ContingencyOrder(
        do="turn", at=handling.ends_at, restart_at=restart, cancel_rest=restart is None
    )


def bus_trips(plan: Plan) -> list[tuple[tuple[str, str], int]]:
    """The two ends of each, and when it is ordered to leave."""
    steps = (step for action in plan.actions for step in action.steps if step.service == "bus")
    return [((step.route[0], step.route[-1]), step.time or 0) for step in steps]
