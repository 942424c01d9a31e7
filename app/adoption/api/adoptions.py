"""Adopting a plan, the log, and withdrawing."""

import datetime as dt
from functools import partial

from fastapi import APIRouter, Response

from app.accounts.guards import FOR_VIEWERS, Dispatcher
from app.adoption import working_plan
from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.networks.store.tables import NetworkRow
from app.shared.api.context import Id, locate
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.solves.api.results import PlanId, TheSolve
from turnout.model.result import ScoredPlan

router = APIRouter(tags=["Adopted plans"], dependencies=[FOR_VIEWERS])


class Adoption(Answer):
    id: int = like(1)
    network_id: int = like(1)
    day: dt.date
    job_id: int = like(1)
    plan_id: str = like("p1")
    summary: str = like("Turn S2 and S3 at Renens")
    disruption_ids: list[int]
    """All that the plan is about."""
    adopted_by: str = like("desk1")
    adopted_at: dt.datetime
    ended_by: str | None = like(None)
    ended_at: dt.datetime | None
    is_withdrawn: bool
    """Otherwise a plan ends when its disruptions are closed."""


@router.post("/jobs/{job_id}/plans/{plan_id}/adopt", status_code=201)
def adopt_plan(
    caller: Dispatcher, store: TheStore, response: Response, solve: TheSolve, plan_id: PlanId
) -> Adoption:
    """Makes it the working plan. It is 409 if the solve did not start from the one in force."""
    adoption = working_plan.adopt(store, solve, plan_id, caller.name)
    locate(response, f"/adoptions/{adoption.id}")
    return Adoption.model_validate(adoption)


@router.get("/networks/{network_id}/adoptions")
def list_adoptions(store: TheStore, pager: ThePager, network_id: Id) -> Page[Adoption]:
    """The newest first."""
    network = store.get(NetworkRow, network_id)
    return pager.newest(partial(adoptions.log, store, network.id), Adoption.model_validate)


@router.get("/adoptions/{adoption_id}")
def get_adoption(store: TheStore, adoption_id: Id) -> Adoption:
    return Adoption.model_validate(store.get(AdoptionRow, adoption_id))


@router.get("/adoptions/{adoption_id}/plan")
def get_adopted_plan(store: TheStore, adoption_id: Id) -> ScoredPlan:
    return adoptions.plan(store, store.get(AdoptionRow, adoption_id).id)


@router.post("/adoptions/{adoption_id}/withdraw")
def withdraw_plan(caller: Dispatcher, store: TheStore, adoption_id: Id) -> Adoption:
    """The plan before it is then the working plan again, or else the published timetable."""
    return Adoption.model_validate(working_plan.withdraw(store, adoption_id, caller.name))
