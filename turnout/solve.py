"""The one way in: a situation and a budget, to a result."""

from collections.abc import Callable, Sequence

from turnout.errors import InputError, Problem
from turnout.model.budget import Budget, Progress
from turnout.model.result import Result
from turnout.model.situation import Situation
from turnout.solving import fleet, searching
from turnout.troubles.disruption import Kind
from turnout.warming import warm_up

__all__ = ["check_solvable", "merge", "solve", "strategies", "warm_up"]

_FOR = {"blockage": "a closure", "delay": "delays", "fleet": "a fleet cut"}


def solve(
    situation: Situation,
    budget: Budget | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Searches for plans, and recommends one to three. Each has passed the checker.

    `on_progress` is called from this thread, several times a second while the search runs.
    """
    budget = budget or Budget()
    check_solvable(situation, budget)
    warm_up()
    search = fleet.search if situation.disruption.fleet else searching.search
    return search(situation, budget, on_progress)


def merge(situation: Situation, results: Sequence[Result]) -> Result:
    """One result from those of several seeds: their joint front, and a new choice from it."""
    if situation.disruption.fleet:
        return fleet.merge(results)
    warm_up()
    return searching.merge(situation, results)


def strategies(kind: Kind) -> tuple[str, ...]:
    return ("default",) if kind == "fleet" else searching.strategies(kind)


def check_solvable(situation: Situation, budget: Budget) -> None:
    kind = situation.disruption.kind
    if budget.strategy not in strategies(kind):
        known = ", ".join(strategies(kind))
        cause = f"There is no strategy {budget.strategy!r} for {_FOR[kind]}; use {known}."
        raise InputError(Problem(cause, field="strategy"))
    has_start = situation.working or situation.own_plan is not None
    if has_start and kind == "blockage" and budget.strategy != "default":
        cause = "A paper's search cannot start from an adopted plan, or yours. Use the default."
        raise InputError(Problem(cause, field="strategy"))
    is_plain = situation.disruption.closures == situation.disruption.restrictions
    if kind == "blockage" and budget.strategy != "default" and not is_plain:
        cause = "A paper's search is only for closed track. Use the default."
        raise InputError(Problem(cause, field="strategy"))
    if kind != "blockage" and (budget.bounds or budget.first):
        cause = "Bounds, and a score put first, are only for a closure."
        raise InputError(Problem(cause, field="bounds" if budget.bounds else "first"))
