"""Makes a result of a fleet cut's plans."""

from typing import NamedTuple

from turnout.model.lines import directions, longest_gap, passing_times, units_needed
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.model.result import (
    CurvePoint,
    FleetFigures,
    FleetResult,
    Label,
    Recommended,
    Result,
    ScoredPlan,
    Search,
    rounded_score,
)
from turnout.model.situation import Situation
from turnout.results import caveats
from turnout.results.choice import as_baseline
from turnout.scores.scorer import Scorer
from turnout.troubles.fleet_cut import FleetCut
from turnout.words import count


class Found(NamedTuple):
    hold: ScoredPlan
    rule_of_thumb: ScoredPlan
    best: ScoredPlan
    evenly_spread: ScoredPlan | None
    bound: float
    curve: tuple[CurvePoint, ...]


def result_of(found: Found, scorer: Scorer, search: Search) -> Result:
    situation, published = scorer.situation, scorer.published()
    disruption, by_thumb = situation.disruption, found.rule_of_thumb
    best = min(found.best, by_thumb, key=_let_down).model_copy(update={"on_front": True})
    passengers, even = scorer.inconvenience.passengers, found.evenly_spread
    why = _why(best, by_thumb, passengers)
    picks: dict[Label, tuple[ScoredPlan, str]] = {"Balanced": (best, why)}
    if even and _gap(even) < _gap(best):
        picks["Balanced"] = best, f"{why} But it leaves a gap of {_gap(best):.0f} minutes."
        picks["Evenly spread"] = even, _why_even(even, best)
    assumed, bound = caveats.assumptions(situation, published.left_out), found.bound
    if disruption.restrictions or disruption.delays:
        assumed += (
            "The trains are chosen for the cut alone, and then wait for the other trouble.",
        )
        bound = -scorer.inconvenience.published
    by = "trains" if _cut(situation).units is None else "units"
    result = Result(
        kind="fleet",
        objectives=("inconvenience",),
        published=published,
        plans=tuple(plan for plan, _ in picks.values()),
        hold=as_baseline(found.hold, "hold", on_front=False),
        rule_of_thumb=by_thumb.model_copy(
            update={"id": "rule_of_thumb", "on_front": by_thumb.id == best.id}
        ),
        recommended=tuple(
            Recommended(plan=plan.id, label=label, reason=reason)
            for label, (plan, reason) in picks.items()
        ),
        search=search,
        demand_estimated=situation.case.demand_is_estimated,
        assumptions=assumed,
        not_checked=caveats.not_checked(situation),
        fleet=FleetResult(passengers=passengers, bound=0, gap=0, curve_by=by, curve=found.curve),
    )
    return with_bound(result, bound)


def with_bound(result: Result, bound: float) -> Result:
    assert result.fleet is not None
    least = _let_down(result.plans[0])
    bound = rounded_score(min(bound, least))
    gap = round((least - bound) / least, 4) if least > 0 else 0
    return result.model_copy(
        update={"fleet": result.fleet.model_copy(update={"bound": bound, "gap": gap})}
    )


def figures(situation: Situation, plan: Plan, retimed: int) -> FleetFigures:
    case, cut = situation.case, _cut(situation)
    moving = situation.allowances[0].covered(m for m in movements(case, plan) if m.kind == "train")
    shifts = {m.train.id: m.visits[0].departure - m.train.departure for m in moving if m.train}
    gaps = []
    for way in map(passing_times, directions(cut.trains(case))):
        kept = (time + shifts[train.id] for time, train in way if train.id in shifts)
        gaps.append(longest_gap([time for time, _ in way], kept))
    return FleetFigures(
        trains_kept=len(shifts),
        trains_retimed=retimed,
        units=units_needed(case, moving),
        longest_gap_minutes=round(max(gaps, default=0) / 60, 1),
    )


def _why(plan: ScoredPlan, by_thumb: ScoredPlan, passengers: int) -> str:
    own, theirs = round(_let_down(plan)), round(_let_down(by_thumb))
    text = f"It lets the fewest down: {own:,} of {count(passengers, 'passenger')}"
    if own < theirs:
        return f"{text}, {theirs - own:,} fewer than by cancelling alone."
    return f"{text}. No change of times was found that helps."


def _why_even(plan: ScoredPlan, best: ScoredPlan) -> str:
    more = round(_let_down(plan)) - round(_let_down(best))
    text = (
        f"The longest gap is {_gap(plan):.0f} minutes, not {_gap(best):.0f}, "
        f"but it lets down {count(more, 'more passenger')}."
    )
    own, theirs = plan.scores.passenger_minutes, best.scores.passenger_minutes
    return text + (
        f" In all, they lose {1 - own / theirs:.0%} less time." if 0 <= own < theirs else ""
    )


def _cut(situation: Situation) -> FleetCut:
    assert situation.disruption.fleet is not None
    return situation.disruption.fleet


def _let_down(plan: ScoredPlan) -> float:
    return plan.scores.inconvenience or 0


def _gap(plan: ScoredPlan) -> float:
    return plan.figures.fleet.longest_gap_minutes if plan.figures.fleet else 0
