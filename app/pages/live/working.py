"""Adopting and withdrawing a plan, and moving or closing a disruption."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Form, Request, Response

from app.access.guards import Dispatcher
from app.dependencies import TheSettings, TheStore
from app.desk.live import adopting, ending
from app.desk.live.railway import Railway, railway
from app.pages.context import Text, TheSolve
from app.pages.live.showing import attempt
from app.pages.typed import typed_time
from app.store.database import Store
from app.store.live_tables import AdoptionRow
from app.store.tables import DisruptionRow

router = APIRouter()


def _railway_of(store: Store, disruption_id: int) -> Railway:
    return railway(store, store.get(DisruptionRow, disruption_id).timetable.network_id)


@router.post("/solves/{job_id}/plans/{plan_id}/adopt")
def adopt(
    request: Request, store: TheStore, caller: Dispatcher, solve: TheSolve, plan_id: str
) -> Response:
    def act() -> str:
        adoption = adopting.adopt(store, solve, plan_id, caller.name)
        return f"/solves/{adoption.job_id}/plans/{quote(adoption.plan_id, safe='')}/tell"

    now = _railway_of(store, solve.disruption.id)
    return attempt(request, now, "adopt", {"disruption": solve.disruption}, act)


@router.post("/adoptions/{adoption_id}/withdraw")
def withdraw(request: Request, store: TheStore, caller: Dispatcher, adoption_id: int) -> Response:
    def act() -> None:
        adopting.withdraw(store, adoption_id, caller.name)

    now = railway(store, store.get(AdoptionRow, adoption_id).network_id)
    return attempt(request, now, "withdraw", {}, act)


@router.post("/disruptions/{disruption_id}/end")
def move_end(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    disruption_id: int,
    closure: Annotated[int, Form()] = 0,
    end: Text = "",
    latest_end: Text = "",
    now: Text = "",
    reopen: Annotated[bool, Form()] = False,
) -> Response:
    def act() -> str:
        job = ending.move_end(
            store,
            settings,
            disruption_id,
            caller.name,
            end=None if reopen else typed_time(end),
            latest_end=None if reopen else typed_time(latest_end),
            now=typed_time(now),
            closure=closure,
        )
        return f"/solves/{job.id}"

    form, typed = f"end-{disruption_id}-{closure}", {"end": end, "latest_end": latest_end}
    return attempt(request, _railway_of(store, disruption_id), form, typed | {"now": now}, act)


@router.post("/disruptions/{disruption_id}/close")
def close(request: Request, store: TheStore, caller: Dispatcher, disruption_id: int) -> Response:
    def act() -> None:
        ending.close(store, disruption_id, caller.name)

    return attempt(request, _railway_of(store, disruption_id), "close", {}, act)
