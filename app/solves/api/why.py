"""Why a plan scores as it does."""

from fastapi import APIRouter

from app.accounts.guards import FOR_VIEWERS
from app.shared.dependencies import TheStore
from app.solves import why
from app.solves.api.results import PlanId, TheSolve
from turnout.model.explanation import Explanation

router = APIRouter(
    prefix="/jobs/{job_id}/plans/{plan_id}", tags=["Why and Tell"], dependencies=[FOR_VIEWERS]
)


@router.get("/why")
def explain_plan(store: TheStore, solve: TheSolve, plan_id: PlanId) -> Explanation:
    """Who loses, what is full, who is left behind, the platforms that turns hold, and the units."""
    return why.explanation(store, solve, plan_id)
