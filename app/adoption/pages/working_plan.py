"""Adopting and withdrawing a plan."""

from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from app.accounts.guards import Dispatcher
from app.adoption import working_plan
from app.adoption.store.tables import AdoptionRow
from app.live.pages.now import attempt
from app.live.railway import railway
from app.reports.pages.ends import _railway_of
from app.shared.dependencies import TheStore
from app.solves.pages.context import TheSolve

router = APIRouter()


@router.post("/solves/{job_id}/plans/{plan_id}/adopt")
def adopt(
    request: Request, store: TheStore, caller: Dispatcher, solve: TheSolve, plan_id: str
) -> Response:
    def act() -> str:
        adoption = working_plan.adopt(store, solve, plan_id, caller.name)
        return f"/solves/{adoption.job_id}/plans/{quote(adoption.plan_id, safe='')}/tell"

    now = _railway_of(store, solve.disruption.id)
    return attempt(request, now, "adopt", {"disruption": solve.disruption}, act)


@router.post("/adoptions/{adoption_id}/withdraw")
def withdraw(request: Request, store: TheStore, caller: Dispatcher, adoption_id: int) -> Response:
    def act() -> None:
        working_plan.withdraw(store, adoption_id, caller.name)

    now = railway(store, store.get(AdoptionRow, adoption_id).network_id)
    return attempt(request, now, "withdraw", {}, act)
