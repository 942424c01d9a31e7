"""The names of a result's recommended plans and baselines, and what its search has done."""

from contextlib import suppress
from dataclasses import dataclass

from turnout.model.result import Recommended, Result, ScoredPlan
from turnout.words import count, listed

_PROVED = 0.0005
"""A gap that would be shown as 0.0%."""
_WORTH_TELLING = 5
"""Per cent of a plan's loss. A bound below that tells a dispatcher nothing."""
_DIFFERENCES_ON_A_CARD = 2


@dataclass(frozen=True)
class Card:
    label: str
    plan: ScoredPlan
    reason: str = ""
    is_aside: bool = False
    """It is no recommendation, and is there to compare with."""
    unavoidable: int = 0
    """The per cent of its loss that no plan could avoid, if that is worth telling."""
    contingency: str = ""
    """How it differs from the contingency plan; for the baseline, why that is not followed."""


def recommendations(result: Result) -> list[Card]:
    return [
        Card(
            pick.label,
            result.plan(pick.plan),
            pick.reason,
            unavoidable=_share(result, pick),
            contingency=_differences(result, pick),
        )
        for pick in result.recommended
    ]


def _differences(result: Result, pick: Recommended) -> str:
    against = result.contingency and result.contingency.comparison(pick.plan)
    if not against:
        return ""
    shown = list(against.differences)
    if (more := len(shown) - _DIFFERENCES_ON_A_CARD) > 1:
        shown[_DIFFERENCES_ON_A_CARD:] = [f"And {more} more differences."]
    return " ".join([against.text, *shown])


def follows_contingency(result: Result) -> bool:
    return bool(result.contingency and result.contingency.followed)


def baseline_name(result: Result) -> str:
    """What `rule_of_thumb` is called."""
    followed = result.contingency.followed if result.contingency else ()
    return listed(followed) if followed else "Rule of thumb"


def _share(result: Result, pick: Recommended) -> int:
    """Rounded down, so that it stays true."""
    if pick.gap is None or not _least_hours(result):
        return 0
    percent = int(round(100 * (1 - pick.gap), 2))
    return percent if percent >= _WORTH_TELLING else 0


def _least_hours(result: Result) -> int:
    return int((result.least_passenger_minutes or 0) // 60)


def unavoidable(result: Result) -> str:
    """What the cards' shares are of. Nothing if none has one."""
    if not any(card.unavoidable for card in recommendations(result)):
        return ""
    lost = count(_least_hours(result), "passenger hour is", "passenger hours are")
    return f"At least {lost} lost whatever you do."


def baselines(result: Result) -> list[Card]:
    name, meaning = _unaided(result)
    hold = Card(name, result.hold, meaning, is_aside=True)
    if result.rule_of_thumb is None:
        return [hold]
    meaning = "What a control room would do unaided"
    meaning += ": choose trains, but retime none." if result.fleet else "."
    if follows_contingency(result):
        meaning = "The railway’s own contingency plan."
    aside = " ".join(result.contingency.set_aside if result.contingency else ())
    name = baseline_name(result)
    by_thumb = Card(name, result.rule_of_thumb, meaning, is_aside=True, contingency=aside)
    return [by_thumb, hold] if result.fleet else [hold, by_thumb]


def _unaided(result: Result) -> tuple[str, str]:
    """What `hold` is called, and what it means."""
    if result.carries_on:
        return "Carry on", "Keep the orders that stand, and give no new one."
    if result.fleet and result.passenger_model is None:  # stored before a cut was a rule
        return "Full timetable", "What there is no longer the means to run."
    if result.fleet and result.hold.scores.decisions:
        return "First come", "Run the first trains that can, and cancel the rest."
    if result.hold.scores.decisions:
        return "Fewest orders", "Give only the orders without which trains would be stuck."
    if result.rule_of_thumb is None:
        return "Do nothing", "Give no orders, and let the delay run out."
    return "Hold", "Give no orders: trains wait if they must, and go on in turn."


def _others_of_a_cut(result: Result) -> list[Card]:
    """A cut has no front to pick from, but so few plans that each can have a card."""
    if result.fleet is None:
        return []
    shown = [card.plan.scores for card in recommendations(result) + baselines(result)]
    others, fewest = [p for p in result.plans if p.scores not in shown], fewest_let_down(result)
    most_even = min([fewest, *result.plans], key=_longest_gap)
    names = {most_even.id: "Evenly spread", fewest.id: "Fewest let down"}
    return [
        Card(names.get(plan.id, f"Plan {plan.id}"), plan, f"{plan.summary}.", is_aside=True)
        for plan in others
    ]


def fewest_let_down(result: Result) -> ScoredPlan:
    return min(result.plans, key=lambda plan: plan.scores.inconvenience or 0)


def _longest_gap(plan: ScoredPlan) -> float:
    return plan.figures.fleet.longest_gap_minutes if plan.figures.fleet else 0


def cards(result: Result) -> list[Card]:
    return recommendations(result) + _others_of_a_cut(result) + baselines(result)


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
    return f"{count(result.search.evaluations, 'plan')} tried"


def proof(result: Result) -> str:
    """Of a cut. Nothing if its bound is trivial, as it is where there is other trouble too."""
    if result.fleet is None or result.fleet.gap >= 1:
        return ""
    within = f"within {result.fleet.gap:.1%} of " if result.fleet.gap >= _PROVED else ""
    return f"Fewest let down: proved {within}the best possible under the limits on retiming"
