"""The moves of a working plan, as far as a later plan must count with them."""

from collections.abc import Sequence
from itertools import count

from turnout.model.action import Action, Step
from turnout.model.locks import Ban
from turnout.model.plan import Move, Plan, Service
from turnout.model.result import ScoredPlan
from turnout.model.situation import Situation


def with_moves_ordered(plan: Plan, alone: Situation, refused: Sequence[Ban]) -> Plan:
    """One that has left, is about to, or is for a train of the new window becomes an action.

    The next plan works out the others afresh. `alone` is the situation without any plan.
    """
    soon = alone.start + alone.case.settings.operations.lead
    barred = [set(ban.stations) for ban in refused if ban.kind == "empty"]
    kept = [
        move
        for move in plan.moves
        if _leaves(move) < soon or (move.needed_at is not None and move.needed_at <= alone.until)
        if {move.calls[0].station, move.calls[-1].station} not in barred
    ]
    taken = {each.id for each in plan.actions} | {each.id for each in plan.services}
    ids = (name for n in count(1) if (name := f"m{n}") not in taken)
    named = list(zip(ids, kept, strict=False))
    services = (Service.model_validate({**dict(move), "id": name}) for name, move in named)
    fields = {
        "actions": (*plan.actions, *(_action(plan, move, name) for name, move in named)),
        "services": (*plan.services, *services),
        "moves": (),
    }
    return plan.model_copy(update=fields)


def _leaves(move: Move) -> int:
    return move.calls[0].departure or 0


def _action(plan: Plan, move: Move, name: str) -> Action:
    """In the words in which it was ordered."""
    route, leaves = tuple(call.station for call in move.calls), _leaves(move)
    follow_ups = plan.follow_ups if isinstance(plan, ScoredPlan) else ()
    alike = (each for each in follow_ups if each.kind == "move_unit" and each.start == leaves)
    order = next((each for each in alike if each.instructions[0].stations[0] == route[0]), None)
    return Action(
        id=name,
        kind="empty",
        stations=route,
        decide_by=leaves,
        steps=(Step(do="add", service="empty", time=leaves, route=route, line=move.line),),
        text=order.text if order else "Move a unit empty",
        instructions=order.instructions if order else (),
        given=True,
    )
