"""Makes a result of what an engine offers."""

from collections.abc import Iterable
from operator import attrgetter

from turnout.engines.offer import Offer, Proposal
from turnout.model.result import Label, Recommended, Result, ScoredPlan, Search
from turnout.results import caveats
from turnout.results.choice import (
    Briefed,
    Ends,
    as_baseline,
    at_risk,
    choose,
    competes,
    keeps_bounds,
)
from turnout.results.plans import Briefer
from turnout.results.reasons import reason, ruled_out
from turnout.scores.cross_check import CrossChecker
from turnout.scores.scorer import Scorer
from turnout.search.archive import Archive

_OBJECTIVES = {
    "blockage": ("passenger_minutes", "cost", "deviation"),
    "delay": ("passenger_minutes", "recovery_minutes", "decisions"),
}


def result_of(
    offer: Offer, scorer: Scorer, briefer: Briefer, search: Search, ends: Ends | None = None
) -> Result:
    situation, published = scorer.situation, scorer.published()
    hold = briefer.brief(offer.hold)
    if hold is None:
        raise RuntimeError("The plan with no decision breaks a rule. Please report this case.")
    by_thumb = offer.rule_of_thumb and (briefer.brief(offer.rule_of_thumb) or hold)
    baselines = filter(None, [offer.rule_of_thumb, offer.hold])
    shortlist = _passed(briefer, offer.shortlist) or _passed(briefer, baselines)
    names = _OBJECTIVES[situation.disruption.kind]
    objectives = attrgetter(*(f"scores.{name}" for name in names))
    shortlist = [each for each in shortlist if keeps_bounds(each[1], search)] or shortlist
    candidates = shortlist
    if ends:
        thumb = [
            each
            for each in _passed(briefer, filter(None, [offer.rule_of_thumb]))
            if competes(*each, search) and not situation.locks
        ]
        candidates = at_risk(
            shortlist + thumb, ends, situation.case.settings.recommendation.overrun_chance
        )
    picks = choose(candidates, offer, search)
    if ends:
        picks = {
            label: (proposal, plan.model_copy(update={"early_end": ends.early_end(plan)}))
            for label, (proposal, plan) in picks.items()
        }
    chosen = {label: plan for label, (_, plan) in picks.items()}
    if situation.disruption.kind == "blockage" and search.stopped_by:
        chosen, by_thumb = _cross_checked(scorer, picks, offer, by_thumb)
    found = [plan for _, plan in shortlist + _passed(briefer, offer.front)]
    found = [plan for plan in found if keeps_bounds(plan, search)] or found
    # Scored in full, a plan may turn out to be beaten by another.
    front = {plan.id: plan for plan in Archive(objectives, [*chosen.values(), *found]).items}
    plans = [plan.model_copy(update={"on_front": True}) for plan in front.values()]
    plans += [plan for plan in chosen.values() if plan.id not in front]
    leader = next(iter(chosen))
    assumed = caveats.assumptions(situation, published.left_out)
    limit = situation.case.settings.operations.max_delay_minutes
    too_late = {"holding": hold} if offer.hold.merits.minutes_too_late else {}
    is_too_late = offer.rule_of_thumb and offer.rule_of_thumb.merits.minutes_too_late
    if by_thumb and is_too_late and by_thumb is not hold:
        too_late["the rule of thumb"] = by_thumb
    if any(proposal.merits.minutes_too_late for proposal, _ in shortlist):
        assumed += (f"No plan was found that keeps every train within {limit:g} minutes.",)
    if situation.locks and not _passed(briefer, offer.shortlist):
        assumed += ("No plan was found that keeps the locks.",)
    if not keeps_bounds(chosen[leader], search):
        assumed += ("No plan was found within the bounds. These come nearest.",)
    return Result(
        kind=situation.disruption.kind,
        objectives=names,
        published=published,
        plans=tuple(sorted(plans, key=objectives)),
        hold=as_baseline(hold, "hold", on_front=hold.id in front),
        rule_of_thumb=by_thumb
        and as_baseline(by_thumb, "rule_of_thumb", on_front=by_thumb.id in front),
        recommended=tuple(
            Recommended(
                plan=plan.id,
                label=label,
                reason=reason(label, plan, chosen.get("Balanced", plan), hold, by_thumb)
                + (ruled_out(plan, too_late, limit) if label == leader else ""),
            )
            for label, plan in chosen.items()
        ),
        search=search,
        demand_estimated=situation.case.demand_is_estimated,
        assumptions=assumed,
        not_checked=caveats.not_checked(situation),
        carries_on=bool(situation.standing) and not offer.hold.decisions,
    )


def _cross_checked(
    scorer: Scorer, picks: dict[Label, Briefed], offer: Offer, by_thumb: ScoredPlan | None
) -> tuple[dict[Label, ScoredPlan], ScoredPlan | None]:
    checker = CrossChecker(scorer)

    def checked(proposal: Proposal, plan: ScoredPlan) -> ScoredPlan:
        check = checker.check(proposal.day, plan.scores.passenger_minutes)
        return plan.model_copy(update={"cross_check": check})

    if by_thumb and offer.rule_of_thumb and by_thumb.id == offer.rule_of_thumb.id:
        by_thumb = checked(offer.rule_of_thumb, by_thumb)
    return {label: checked(*pick) for label, pick in picks.items()}, by_thumb


def _passed(briefer: Briefer, proposals: Iterable[Proposal]) -> list[Briefed]:
    return [(proposal, plan) for proposal in proposals if (plan := briefer.brief(proposal))]
