"""What a result says of its fleet cuts."""

import math
from collections.abc import Sequence

from turnout.model.action import Action
from turnout.model.lines import units_needed
from turnout.model.movement import movements
from turnout.model.plan import Plan
from turnout.model.result import FleetFigures, FleetResult, ScoredPlan, rounded_score
from turnout.scores.scorer import Scorer
from turnout.search.case_terms import gaps
from turnout.search.evaluation import TimedPlan
from turnout.search.task import FleetProof

_ROUNDING = 0.015


def fleet_result(
    scorer: Scorer, plans: Sequence[ScoredPlan], proof: FleetProof
) -> FleetResult | None:
    if (cut := scorer.situation.felt.fleet) is None:
        return None
    least = min(plan.scores.inconvenience or 0 for plan in plans)
    bound = rounded_score(max(proof.bound, -scorer.inconvenience.published))
    # A plan that moves trains further than the programs may can lie well below their bound.
    bound = least if math.isclose(bound, least, abs_tol=_ROUNDING) else bound
    return FleetResult(
        passengers=scorer.inconvenience.passengers,
        bound=bound,
        gap=round(max(0, least - bound) / least, 4) if least > 0 else 0,
        curve_by="trains" if cut.units is None else "units",
        curve=proof.curve,
    )


def fleet_figures(timed: TimedPlan, plan: Plan, actions: Sequence[Action]) -> FleetFigures | None:
    situation = timed.scheduler.situation
    if not (allowances := situation.felt_allowances):
        return None
    day = movements(situation.case, plan)
    kept = {m.train.id for each in allowances for m in each.covered(day) if m.train}
    worked = {m.id: m for each in allowances for m in each.with_its_units(day)}
    return FleetFigures(
        trains_kept=len(kept),
        trains_retimed=len({s.train for a in actions for s in a.steps if s.do == "retime"}),
        units=units_needed(situation.case, worked.values()),
        longest_gap_minutes=round(
            max((gap for gap, _ in gaps(timed.scheduler, timed.day)), default=0) / 60, 1
        ),
    )
