"""How far a plan's passenger figure can be trusted, in words."""

from app.solves.cards import follows_contingency
from turnout.model.result import Result, ScoredPlan


def sentences(result: Result, plan: ScoredPlan) -> list[str]:
    """None for a plan that was not scored again, or that costs passengers nothing."""
    own, rule = plan.cross_check, result.rule_of_thumb and result.rule_of_thumb.cross_check
    if own is None or not any((*own.in_other_orders, own.by_boarding)):
        return []
    figures = {
        f"If other people get the places ({len(own.in_other_orders)} trials)": (
            own.in_other_orders,
            rule.in_other_orders if rule else (),
        ),
        "If nobody knows that a train is full until it comes": (
            (own.by_boarding,),
            (rule.by_boarding,) if rule else (),
        ),
    }
    other = "contingency plan" if follows_contingency(result) else "rule of thumb"
    return [
        f"{how}, passengers lose {_span(ours, 1 / 60)} hours{_against(ours, theirs, other)}."
        for how, (ours, theirs) in figures.items()
    ]


def _against(ours: tuple[float, ...], theirs: tuple[float, ...], name: str) -> str:
    if not theirs or min(theirs) <= 0 or ours == theirs:
        return ""
    changes = tuple(own / other - 1 for own, other in zip(ours, theirs, strict=True))
    if min(changes) < 0 < max(changes):
        return f": from {-min(changes):.0%} less to {max(changes):.0%} more than by the {name}"
    way = "less" if min(changes) < 0 else "more"
    return f": {_span(tuple(map(abs, changes)), 100)}% {way} than by the {name}"


def _span(values: tuple[float, ...], factor: float) -> str:
    return " to ".join(dict.fromkeys(f"{factor * end(values):,.0f}" for end in (min, max)))
