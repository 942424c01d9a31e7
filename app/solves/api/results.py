"""What a solve has found: the result, its plans and its front."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Response

from app.accounts.guards import FOR_VIEWERS
from app.shared.api.context import Id
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.shared.downloads import CsvResponse, timetable_file
from app.solves import fleet, solves
from app.solves.cards import Card, cards
from app.solves.front import MEASURES, Measure, bounded_front
from app.solves.store import results
from turnout.model.result import Figures, Result, ScoredPlan, Scores

router = APIRouter(tags=["Results"], dependencies=[FOR_VIEWERS])

Bound = Annotated[float | None, Query(allow_inf_nan=False)]


@dataclass(frozen=True)
class Bounds:
    max_passenger_hours: Bound = None
    max_cost: Bound = None
    max_deviation: Bound = None
    max_recovery_minutes: Bound = None
    max_orders: Bound = None

    def by_measure(self) -> dict[Measure, float]:
        given = {measure: getattr(self, measure.bound) for measure in MEASURES.values()}
        return {measure: most for measure, most in given.items() if most is not None}


class PlanSummary(Answer):
    id: str = like("p1")
    label: str | None = like("Balanced")
    """Of a recommended plan, a baseline or any plan of a fleet cut; else null."""
    reason: str | None = like("It loses the fewest passenger hours.")
    on_front: bool
    summary: str = like("Turn 4 trains at Renens and Lausanne")
    scores: Scores
    figures: Figures


class Front(Answer):
    within: list[PlanSummary]
    """The plans of the front that keep every bound, the best for passengers first."""
    nearest: str | None = like("p7")
    """Of those, the nearest to the published day."""


def _solve(store: TheStore, job_id: Id) -> solves.Solve:
    return solves.find_solve(store, job_id)


TheSolve = Annotated[solves.Solve, Depends(_solve)]
TheBounds = Annotated[Bounds, Depends()]
PlanId = Annotated[str, Path(pattern=r"^[\w-]+$", examples=["rule_of_thumb"])]


@router.get("/jobs/{job_id}/result")
def get_result(store: TheStore, solve: TheSolve) -> Result:
    """What `turnout solve` writes, with every plan in full. It can be megabytes long.

    While the search runs this is its best so far, and `search.stopped_by` is null.
    It is 404 until the job has a `result_revision`.
    """
    return results.whole(store, solve.job.id)


@router.get("/jobs/{job_id}/plans")
def list_plans(solve: TheSolve, pager: ThePager) -> Page[PlanSummary]:
    """Without their timetables: those that have a label, the recommended first, then the rest."""
    named = cards(solve.result)
    plans = {plan.id: plan for plan in (*(card.plan for card in named), *solve.result.plans)}
    return pager.among(list(plans.values()), partial(_summary, named))


@router.get("/jobs/{job_id}/plans/{plan_id}")
def get_plan(store: TheStore, solve: TheSolve, plan_id: PlanId) -> ScoredPlan:
    """With its orders and timetable. The baselines are `hold` and `rule_of_thumb`."""
    return results.plan(store, solve.job.id, plan_id)


@router.get("/jobs/{job_id}/plans/{plan_id}/timetable.csv", response_class=CsvResponse)
def get_public_timetable(store: TheStore, solve: TheSolve, plan_id: PlanId) -> Response:
    """For a fleet cut: every stop of its trains, with the new time and the published one."""
    return timetable_file(fleet.timetable_csv(store, solve, plan_id))


@router.get("/jobs/{job_id}/front")
def get_front(solve: TheSolve, bounds: TheBounds) -> Front:
    """The front, narrowed by bounds. They apply to scores as the pages round them."""
    front, named = bounded_front(solve.result, bounds.by_measure()), cards(solve.result)
    return Front(
        within=[_summary(named, plan) for plan in front.within],
        nearest=front.nearest.id if front.nearest else None,
    )


def _summary(named: list[Card], plan: ScoredPlan) -> PlanSummary:
    card = next((card for card in named if card.plan.id == plan.id), None)
    return PlanSummary(
        id=plan.id,
        label=card.label if card else None,
        reason=card.reason if card else None,
        on_front=plan.on_front,
        summary=plan.summary,
        scores=plan.scores,
        figures=plan.figures,
    )
