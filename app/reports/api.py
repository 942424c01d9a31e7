"""Disruptions: reporting one, seeing what it hits, and scoring a plan for it."""

import datetime as dt
from functools import partial
from typing import Annotated, Any, Self

from fastapi import APIRouter, Response

from app.accounts.guards import FOR_DISPATCHERS, FOR_VIEWERS, Dispatcher
from app.jobs.api.jobs import accepted
from app.jobs.api.schemas import Job
from app.jobs.store.tables import JobRow
from app.live.railway import railway
from app.log.api import LogEntry
from app.log.store.state import state_of
from app.reports import ends, reports
from app.reports.reports import Filing
from app.reports.standing import DisruptionState, check_solvable, standing
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared.api.context import Id, IdFilter, locate, read_by, takes
from app.shared.api.idempotency import Once, TheOnce
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, Clock, Order, like, shown_as
from app.shared.dependencies import TheSettings, TheStore
from app.shared.roles import Caller
from app.shared.sandbox import messages
from app.shared.store import paging
from app.shared.store.database import Store
from app.shared.times import read_time
from turnout.evaluate import evaluate
from turnout.formats.disruptions import DisruptionFile
from turnout.formats.plans import parse_plan
from turnout.impact import impact
from turnout.model.plan import Plan
from turnout.model.result import Evaluation

router = APIRouter(tags=["Disruptions"])

_EXAMPLE = {
    "now": "07:05",
    "closures": [{"between": ["LAU", "REN"], "start": "07:05", "end": "08:20"}],
}
_DisruptionDocument = Annotated[Any, read_by(messages.disruption)]
_PlanDocument = Annotated[Any, read_by(messages.plan)]
_A_DISRUPTION = takes(DisruptionFile, _EXAMPLE)
_A_PLAN = takes(Plan, {"cancelled": ["S7-VEV-0609"], "services": []})


class Disruption(Answer):
    id: int = like(1)
    timetable_id: int = like(1)
    """The one that it was written for. It holds on every day and version that it reaches."""
    day: dt.date | None
    """The service day of its times. Null for a what-if that suits any."""
    place: str = like("Lausanne – Renens")
    period: str = like("07:05–08:20, sudden")
    content: DisruptionFile
    """As it was understood, with stations by code."""
    state: DisruptionState
    """It is `replaced` once it has been amended or its end moved, or by a later alert."""
    first_id: int | None = like(None)
    """Its first version, or null for that itself."""
    is_alert: bool
    """Whether live data raised it."""
    created_at: dt.datetime

    @classmethod
    def of(cls, store: Store, row: DisruptionRow) -> Self:
        own = {name: getattr(row, name) for name in cls.model_fields if name != "state"}
        return cls(**own, state=standing(state_of(store, row.timetable.network_id), row))


class Closing(Order):
    model_config = shown_as(now="08:40")

    now: Clock | None = None
    """When it was over, on a railway that has no clock."""


class Note(Order):
    text: str = like("Engineers on site; they expect to hand back by 09:00.")


class End(Order):
    model_config = shown_as(end="08:40")

    end: Clock | None = None
    """Later or earlier than it was, and with a date if it is not today. Without it, it ends now."""
    latest_end: Clock | None = None
    now: Clock | None = None
    """By default the railway's clock, or else the time of the working plan."""
    closure: int = 0
    """From 0, counting on through `no_stops`, `speed_limits`, `signal_failures` and `failures`."""


class Impact(Answer):
    """Those that a closure stands in the way of, a delay makes late, or a fleet cut is about."""

    trains: int = like(24)
    passengers: int = like(2310)


@router.get("/disruptions", dependencies=[FOR_VIEWERS])
def list_disruptions(
    store: TheStore, pager: ThePager, timetable_id: IdFilter = None
) -> Page[Disruption]:
    """The newest first. The entries of playbooks are left out."""
    having = {"timetable_id": timetable_id}
    fetch = partial(paging.newest, store, DisruptionRow, having, disruptions.IS_LISTED)
    return pager.newest(fetch, partial(Disruption.of, store))


@router.get("/disruptions/{disruption_id}", dependencies=[FOR_VIEWERS])
def get_disruption(store: TheStore, disruption_id: Id) -> Disruption:
    return Disruption.of(store, store.get(DisruptionRow, disruption_id))


@router.post("/timetables/{timetable_id}/disruptions", status_code=201, openapi_extra=_A_DISRUPTION)
def report_disruption(
    caller: Dispatcher,
    store: TheStore,
    once: TheOnce,
    response: Response,
    timetable_id: Id,
    document: _DisruptionDocument,
) -> Disruption:
    """It has happened, or will: everybody sees it, passengers are told, and every solve covers it.

    `POST /disruptions/{disruption_id}/solves` then looks for plans.
    """
    filing = Filing(reports.read(store, timetable_id, document), caller.name)
    return _filed(store, once, response, caller, filing)


@router.post("/timetables/{timetable_id}/what-ifs", status_code=201, openapi_extra=_A_DISRUPTION)
def try_disruption(
    caller: Dispatcher,
    store: TheStore,
    once: TheOnce,
    response: Response,
    timetable_id: Id,
    document: _DisruptionDocument,
) -> Disruption:
    """It affects nobody. It is solved on top of all that is open, and cannot be adopted."""
    filing = Filing(reports.read(store, timetable_id, document), caller.name, Purpose.WHAT_IF)
    return _filed(store, once, response, caller, filing)


def _filed(
    store: Store, once: Once, response: Response, caller: Caller, filing: Filing
) -> Disruption:
    content = filing.report.content(store.case(filing.report.timetable_id))
    disruption_id = once.create(caller, content, lambda: reports.file(store, filing)[0].id)
    locate(response, f"/disruptions/{disruption_id}")
    return get_disruption(store, disruption_id)


@router.post("/disruptions/{disruption_id}/report", status_code=202)
def report_what_if(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    response: Response,
    disruption_id: Id,
) -> Job:
    """Files a report that says the same as this what-if, and queues a solve. Its job names it."""
    job = reports.file_once(store, settings, reports.as_report(store, disruption_id, caller.name))
    assert job is not None
    return accepted(store, response, job.id)


_NO_SOLVE: dict[int | str, dict[str, Any]] = {
    204: {"description": "It meets no train any more, so there is nothing to solve."}
}


def _solving(store: Store, response: Response, job: JobRow | None) -> Job | Response:
    return accepted(store, response, job.id) if job else Response(status_code=204)


@router.post(
    "/disruptions/{disruption_id}/amend",
    status_code=202,
    response_model=Job,
    responses=_NO_SOLVE,
    openapi_extra=_A_DISRUPTION,
)
def amend_disruption(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    response: Response,
    disruption_id: Id,
    document: _DisruptionDocument,
) -> Job | Response:
    """Puts this in its place, and queues a solve. Its job names the new version.

    With no train left to plan for, it answers 204.
    """
    row = store.kept(DisruptionRow, disruption_id)
    now = railway(store, row.timetable.network_id)
    check_solvable(now.state, row)
    filing = Filing(reports.read(store, now.timetable.id, document), caller.name, row.purpose, row)
    return _solving(store, response, reports.file_and_solve(store, settings, filing))


@router.post("/disruptions/{disruption_id}/notes", status_code=201)
def add_note(caller: Dispatcher, store: TheStore, disruption_id: Id, note: Note) -> LogEntry:
    """For the log. It can also be added once the disruption is closed."""
    return LogEntry.of(store, ends.add_note(store, disruption_id, caller.name, note.text))


@router.post(
    "/disruptions/{disruption_id}/end", status_code=202, response_model=Job, responses=_NO_SOLVE
)
def move_end(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    response: Response,
    disruption_id: Id,
    end: End,
) -> Job | Response:
    """Extends a closure or ends it early, and queues a solve. Its job names the new version.

    With no train left to plan for, it answers 204.
    """
    job = ends.move_end(store, settings, disruption_id, caller.name, **end.model_dump())
    return _solving(store, response, job)


@router.post("/disruptions/{disruption_id}/close")
def close_disruption(
    caller: Dispatcher, store: TheStore, disruption_id: Id, closing: Closing | None = None
) -> Disruption:
    """It is over, or an alert is dismissed. With its last disruption, a working plan ends."""
    time = read_time(closing.now, "now") if closing and closing.now else None
    return Disruption.of(store, ends.close(store, disruption_id, caller.name, time))


@router.post(
    "/timetables/{timetable_id}/impact", dependencies=[FOR_DISPATCHERS], openapi_extra=_A_DISRUPTION
)
def preview_impact(store: TheStore, timetable_id: Id, document: _DisruptionDocument) -> Impact:
    """What a disruption would hit. Nothing is stored."""
    return Impact.model_validate(impact(reports.read(store, timetable_id, document).alone(store)))


@router.post(
    "/disruptions/{disruption_id}/evaluate", dependencies=[FOR_DISPATCHERS], openapi_extra=_A_PLAN
)
def evaluate_plan(store: TheStore, disruption_id: Id, document: _PlanDocument) -> Evaluation:
    """Checks your own plan against every rule, and scores it. Nothing is stored.

    A plan that breaks a rule is scored too, and has `feasible` false.
    """
    situation = disruptions.situation(store, store.get(DisruptionRow, disruption_id))
    return evaluate(situation, parse_plan(document, situation.case))
