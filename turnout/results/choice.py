"""Chooses among plans that are scored in full, by the user's wishes and the risk of an overrun."""

from typing import Protocol

from turnout.engines.offer import Offer, Proposal
from turnout.model.locks import Locks
from turnout.model.result import Label, OtherEnd, ScoredPlan, Search
from turnout.results.reasons import LEAST
from turnout.results.recommend import least, recommend
from turnout.search.merits import Merits

_CLEARLY = 0.03
Briefed = tuple[Proposal, ScoredPlan]


class Ends(Protocol):
    """What a plan comes to if a closure does not end when it was to."""

    def overrun(self, plan: ScoredPlan) -> OtherEnd | None: ...

    def early_end(self, plan: ScoredPlan) -> OtherEnd | None: ...


def choose(shortlist: list[Briefed], offer: Offer, search: Search) -> dict[Label, Briefed]:
    """The plan for a score that is put first leads, and Balanced follows if it is clearly so."""
    merits = [_exact(*each) for each in shortlist]
    numbers = recommend(merits, offer.scale)
    if offer.first and search.first:
        first, balanced = least(merits, offer.scale, offer.first), numbers["Balanced"]
        numbers = {LEAST[search.first]: first}
        if offer.scale.balanced(merits[first]) - offer.scale.balanced(merits[balanced]) > _CLEARLY:
            numbers["Balanced"] = balanced
    return {label: shortlist[number] for label, number in numbers.items()}


def at_risk(plans: list[Briefed], ends: Ends, chance: float) -> list[Briefed]:
    """One that cannot be planned again at all is taken to fare as badly as the worst."""
    distinct = list({plan.id: (proposal, plan) for proposal, plan in plans}.values())
    overruns = [ends.overrun(plan) for _, plan in distinct]
    worst = max((each.passenger_minutes for each in overruns if each), default=0)
    found = []
    for (proposal, plan), overrun in zip(distinct, overruns, strict=True):
        merits = proposal.merits._replace(
            risk=chance * (overrun.passenger_minutes if overrun else worst)
        )
        found.append(
            (proposal._replace(merits=merits), plan.model_copy(update={"overrun": overrun}))
        )
    return found


def as_baseline(plan: ScoredPlan, name: str, *, on_front: bool) -> ScoredPlan:
    """What would be done unaided lacks the steps that the dispatcher has locked."""
    locks = Locks(bans=plan.locks.bans)
    return plan.model_copy(update={"id": name, "on_front": on_front, "locks": locks})


def competes(proposal: Proposal, plan: ScoredPlan, search: Search) -> bool:
    return not proposal.merits.minutes_too_late and keeps_bounds(plan, search)


def keeps_bounds(plan: ScoredPlan, search: Search) -> bool:
    return all(getattr(plan.scores, score) <= most for score, most in search.bounds.items())


def _exact(proposal: Proposal, plan: ScoredPlan) -> Merits:
    return proposal.merits._replace(passenger_minutes=plan.scores.passenger_minutes)
