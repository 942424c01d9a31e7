"""How the railway stands, and sending it live data."""

import datetime as dt
from typing import Annotated, Self

from fastapi import APIRouter, Depends, Request

from app.accounts.guards import FOR_VIEWERS, Dispatcher
from app.adoption.api.adoptions import Adoption
from app.live import feeds
from app.live.alerts import open_alert
from app.live.api.sources import LiveData, data_of
from app.live.moment import Moment
from app.live.railway import Railway, railway
from app.shared.api.context import Id, TheDate
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.solves.api.results import TheSolve
from app.solves.store.starts import Start
from turnout.formats.disruptions import DisruptionFile, disruption_to_json
from turnout.model.clock import Time

router = APIRouter(tags=["Live data"])

_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


def _railway(store: TheStore, network_id: Id) -> Railway:
    return railway(store, network_id)


async def _body(request: Request) -> bytes:
    return await request.body()


def _day(store: TheStore, network_id: Id, day: TheDate = None) -> Railway:
    return railway(store, network_id, day)


TheRailway = Annotated[Railway, Depends(_railway)]
TheDay = Annotated[Railway, Depends(_day)]


class Alert(Answer):
    disruption_id: int
    job_id: int | None


class AssumedEnd(Answer):
    """Of trouble with no end. It is near or past, and the trouble stays until somebody ends it."""

    disruption_id: int = like(3)
    closure: int = like(0)
    end: Time


class SolveStart(Answer):
    disruption: DisruptionFile
    """All that was planned for, with the live delays, and the present as `now`."""
    cancelled: tuple[str, ...]
    """The trains that live data had cancelled."""
    live_at: dt.datetime | None
    """When the live data was made, if any was used."""
    adoption_id: int | None
    """The working plan."""


class LiveState(Answer):
    timetable_id: int = like(1)
    """The one to report on."""
    day: dt.date
    """The service day that is running."""
    no_timetable: str | None = like(None)
    """Why the network has not moved to the day that has come."""
    clock: Time | None
    """The present on the railway, or null if the timetable's day is not running."""
    data: LiveData | None
    is_stale: bool
    failure: str | None
    """Why the last poll failed."""
    alert: Alert | None
    working: Adoption | None
    out_of_date: list[str] = like(["Live data has 3 trains behind it."])
    """Why the working plan no longer fits. `POST /networks/{network_id}/solves` plans again."""
    ends_to_confirm: list[AssumedEnd]
    rehearsal_speed: float | None
    """Null for a real network."""

    @classmethod
    def of(cls, now: Railway) -> Self:
        alert, moment = None, Moment(now)
        if raised := open_alert(now):
            disruption, job = raised
            alert = Alert(disruption_id=disruption.id, job_id=job.id if job else None)
        return cls(
            timetable_id=now.timetable.id,
            day=now.day,
            no_timetable=now.state.missing.text if now.state.missing else None,
            clock=now.clock,
            data=data_of(now),
            is_stale=now.data.is_stale,
            failure=now.source.failure if now.source else None,
            alert=alert,
            working=Adoption.of(now.store, now.working) if now.working else None,
            out_of_date=moment.gaps,
            ends_to_confirm=[
                AssumedEnd(disruption_id=each.reported.row.id, closure=each.number, end=each.end)
                for each in moment.questions
            ],
            rehearsal_speed=now.rehearsal.speed if now.rehearsal else None,
        )


@router.get("/networks/{network_id}/live", dependencies=[FOR_VIEWERS])
def get_live_state(now: TheRailway) -> LiveState:
    return LiveState.of(now)


@router.post(
    "/networks/{network_id}/live",
    openapi_extra={"requestBody": {"required": True, "content": _BYTES}},
)
def send_live_data(
    caller: Dispatcher, store: TheStore, network_id: Id, content: Annotated[bytes, Depends(_body)]
) -> LiveState:
    """The body is a whole GTFS-Realtime feed. One that is older than the last is dropped."""
    feeds.send(store, network_id, content, caller.name)
    return LiveState.of(railway(store, network_id))


@router.delete("/networks/{network_id}/live", status_code=204)
def forget_live_data(caller: Dispatcher, store: TheStore, network_id: Id) -> None:
    """Solves then start from the timetable, until another feed comes."""
    feeds.forget(store, network_id, caller.name)


@router.get("/jobs/{job_id}/start", dependencies=[FOR_VIEWERS])
def get_solve_start(solve: TheSolve) -> SolveStart:
    """What a solve started from."""
    disruption = solve.situation.disruption
    start = solve.start or Start(disruption=disruption)
    return SolveStart(
        disruption=disruption_to_json(disruption, solve.situation.case),
        cancelled=start.cancelled,
        live_at=start.live_at,
        adoption_id=start.adoption_id,
    )
