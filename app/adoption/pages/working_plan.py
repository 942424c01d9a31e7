"""Adopting and withdrawing a plan."""

from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from app.accounts.guards import Dispatcher
from app.adoption import working_plan
from app.adoption.store.tables import AdoptionRow
from app.changes import own_plans
from app.live.pages.now import attempt
from app.live.railway import railway
from app.shared.dependencies import TheSettings, TheStore
from app.solves.pages.context import TheSolve

router = APIRouter()


@router.post("/solves/{job_id}/plans/{plan_id}/adopt")
def adopt(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    solve: TheSolve,
    plan_id: str,
) -> Response:
    """One that is out of date is re-timed, for the dispatcher to look at again."""

    def act() -> str:
        try:
            adoption = working_plan.adopt(store, solve, plan_id, caller.name)
        except working_plan.OutOfDateError:
            return f"/solves/{own_plans.retime(store, settings, solve, plan_id, caller.name).id}"
        return f"/solves/{adoption.job_id}/plans/{quote(adoption.plan_id, safe='')}/tell"

    return attempt(
        request, railway(store, solve.timetable.network_id), "adopt", {"solve": solve}, act
    )


@router.post("/adoptions/{adoption_id}/withdraw")
def withdraw(request: Request, store: TheStore, caller: Dispatcher, adoption_id: int) -> Response:
    def act() -> None:
        working_plan.withdraw(store, adoption_id, caller.name)

    now = railway(store, store.get(AdoptionRow, adoption_id).network_id)
    return attempt(request, now, "withdraw", {}, act)
