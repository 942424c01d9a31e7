"""Changing a plan, and searching on from it."""

from typing import Annotated

from fastapi import APIRouter, Body, Path, Response

from app.accounts.guards import FOR_VIEWERS, Dispatcher
from app.changes import own_plans
from app.jobs.api.jobs import accepted
from app.jobs.api.schemas import Budget, Job
from app.shared.api.context import IdFilter, locate
from app.shared.api.idempotency import TheOnce
from app.shared.dependencies import TheSettings, TheStore
from app.solves import solve_order
from app.solves.api.results import PlanId, TheSolve
from turnout.model.change import Change
from turnout.model.result import LeftOut, ScoredPlan

router = APIRouter(tags=["Changes"], dependencies=[FOR_VIEWERS])

_EXAMPLE = {"do": "hold", "train": "S2-VAL-0710", "call": 1, "minutes": 3}


@router.post("/jobs/{job_id}/plans/{plan_id}/changes", status_code=201)
def change_plan(
    caller: Dispatcher,
    store: TheStore,
    response: Response,
    solve: TheSolve,
    plan_id: PlanId,
    change: Annotated[Change, Body(examples=[_EXAMPLE])],
) -> ScoredPlan:
    """A new plan of the same job, timed, checked and scored. The old one stays, for an undo.

    The same change to the same plan gives the same id. One with `violations` cannot be adopted.
    """
    plan = own_plans.change(store, solve, plan_id, change, caller.name)
    locate(response, f"/jobs/{solve.job.id}/plans/{plan.id}")
    return plan


@router.post("/jobs/{job_id}/plans/{plan_id}/search-on", status_code=202)
def search_on(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    once: TheOnce,
    response: Response,
    solve: TheSolve,
    plan_id: PlanId,
    budget: Budget | None = None,
) -> Job:
    """Queues a search that starts from this plan, and keeps its `locks`."""
    terms = (budget or Budget()).model_dump()

    def create() -> int:
        order = solve_order.SolveOrder(**terms)
        return own_plans.search_on(store, settings, solve, plan_id, order, caller.name).id

    return accepted(store, response, once.create(caller, terms, create))


@router.post("/jobs/{job_id}/plans/{plan_id}/retime", status_code=202)
def retime_plan(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    response: Response,
    solve: TheSolve,
    plan_id: PlanId,
    disruption_id: IdFilter = None,
) -> Job:
    """Queues a short solve, whose first recommendation is this plan as it can be run from now.

    With `disruption_id` it is for that disruption, such as the report that a what-if has become.
    """
    return accepted(
        store,
        response,
        own_plans.retime(store, settings, solve, plan_id, caller.name, disruption_id).id,
    )


@router.get("/jobs/{job_id}/plans/{plan_id}/actions/{action_id}/left-out")
def get_left_out(
    store: TheStore,
    solve: TheSolve,
    plan_id: PlanId,
    action_id: Annotated[str, Path(examples=["a1"])],
) -> LeftOut:
    """What it would cost to leave the action out."""
    return own_plans.left_out(store, solve, plan_id, action_id)
