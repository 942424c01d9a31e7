"""Adopting a plan, the log, and withdrawing."""

import datetime as dt
from functools import partial
from typing import Self

from fastapi import APIRouter, Response

from app.accounts.guards import FOR_VIEWERS, Dispatcher
from app.adoption import working_plan
from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.log.store.state import PlanState, state_of
from app.networks.store.tables import NetworkRow
from app.shared.api.context import Id, locate
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.shared.store import paging
from app.shared.store.database import Store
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
    state: PlanState
    ended_by: str | None = like(None)
    ended_at: dt.datetime | None
    """When it ceased to be in force, in whichever way."""
    is_withdrawn: bool

    @classmethod
    def of(cls, store: Store, row: AdoptionRow) -> Self:
        tenure = state_of(store, row.network_id).tenures[row.id]
        return cls(
            **{name: getattr(row, name) for name in cls.model_fields if hasattr(row, name)},
            state=tenure.state,
            ended_by=tenure.ended.actor if tenure.ended else None,
            ended_at=tenure.ended.at if tenure.ended else None,
            is_withdrawn=tenure.state == PlanState.WITHDRAWN,
        )


@router.post("/jobs/{job_id}/plans/{plan_id}/adopt", status_code=201)
def adopt_plan(
    caller: Dispatcher, store: TheStore, response: Response, solve: TheSolve, plan_id: PlanId
) -> Adoption:
    """Makes it the working plan of its day.

    It is 409 if it does not start from the one in force, or is out of date: then re-time it.
    """
    adoption = working_plan.adopt(store, solve, plan_id, caller.name)
    locate(response, f"/adoptions/{adoption.id}")
    return Adoption.of(store, adoption)


@router.get("/networks/{network_id}/adoptions")
def list_adoptions(store: TheStore, pager: ThePager, network_id: Id) -> Page[Adoption]:
    """The newest first."""
    network = store.get(NetworkRow, network_id)
    return pager.newest(
        partial(paging.newest, store, AdoptionRow, {"network_id": network.id}),
        partial(Adoption.of, store),
    )


@router.get("/adoptions/{adoption_id}")
def get_adoption(store: TheStore, adoption_id: Id) -> Adoption:
    return Adoption.of(store, store.get(AdoptionRow, adoption_id))


@router.get("/adoptions/{adoption_id}/plan")
def get_adopted_plan(store: TheStore, adoption_id: Id) -> ScoredPlan:
    return adoptions.plan(store, store.get(AdoptionRow, adoption_id).id)


@router.post("/adoptions/{adoption_id}/withdraw")
def withdraw_plan(caller: Dispatcher, store: TheStore, adoption_id: Id) -> Adoption:
    """The plan before it is in force again if its trouble is open, or else the published day."""
    return Adoption.of(store, working_plan.withdraw(store, adoption_id, caller.name))
