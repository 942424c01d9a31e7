"""The names of a result's recommended plans and baselines, and what its search has done."""

from contextlib import suppress
from dataclasses import dataclass

from turnout.model.result import Result, ScoredPlan
from turnout.troubles.disruption import Kind
from turnout.words import count

_BASELINES: dict[Kind, dict[str, tuple[str, str]]] = {
    "blockage": {
        "hold": ("Hold", "Give no orders: trains wait if they must, and go on in turn."),
        "rule_of_thumb": ("Rule of thumb", "What a control room would do unaided."),
    },
    "delay": {"hold": ("Do nothing", "Give no orders, and let the delay run out.")},
    "fleet": {
        "rule_of_thumb": ("Rule of thumb", "The best choice of trains, with no change of times."),
        "hold": ("Full timetable", "What there is no longer the means to run."),
    },
}


@dataclass(frozen=True)
class Card:
    label: str
    plan: ScoredPlan
    reason: str = ""
    is_baseline: bool = False


def recommendations(result: Result) -> list[Card]:
    return [Card(pick.label, result.plan(pick.plan), pick.reason) for pick in result.recommended]


def baselines(result: Result) -> list[Card]:
    named = _BASELINES[result.kind]
    if result.carries_on:
        named = named | {"hold": ("Carry on", "Keep the orders that stand, and give no new one.")}
    return [
        Card(name, result.plan(plan_id), meaning, is_baseline=True)
        for plan_id, (name, meaning) in named.items()
    ]


def cards(result: Result) -> list[Card]:
    return recommendations(result) + baselines(result)


def label(result: Result, plan: ScoredPlan) -> str:
    return "Your plan" if plan.changed else _name(result, plan.id)


def origin(result: Result, plan: ScoredPlan) -> Card | None:
    """What a changed plan was made from, while the search still lists that."""
    with suppress(KeyError):
        if plan.changed:
            return Card(_name(result, plan.changed.origin), result.plan(plan.changed.origin))
    return None


def _name(result: Result, plan_id: str) -> str:
    labels = (card.label for card in cards(result) if card.plan.id == plan_id)
    return next(labels, f"Plan {plan_id}")


def effort(result: Result) -> str:
    """What a search has done."""
    if result.fleet is None:
        return f"{count(result.search.evaluations, 'plan')} tried"
    gap = result.fleet.gap
    return (
        f"proved within {gap:.1%} of the best possible"
        if gap >= 0.0005
        else "proved the best possible"
    )
