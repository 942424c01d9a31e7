"""Disruptions: reporting one, seeing what it hits, and scoring a plan for it."""

import datetime as dt
from functools import partial

from fastapi import APIRouter, Response

from app.accounts.guards import FOR_DISPATCHERS, FOR_VIEWERS, Dispatcher
from app.jobs.api.jobs import accepted
from app.jobs.api.schemas import Job
from app.networks.api.timetables import TheCase
from app.reports import ends, reports
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, DisruptionState
from app.shared.api.context import Document, Id, IdFilter, locate, takes
from app.shared.api.idempotency import TheOnce
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, Clock, Order, like
from app.shared.dependencies import TheSettings, TheStore
from app.shared.store import paging
from turnout.evaluate import evaluate
from turnout.formats.disruptions import DisruptionFile, disruption_to_json, parse_disruption
from turnout.formats.plans import parse_plan
from turnout.impact import impact
from turnout.model.plan import Plan
from turnout.model.result import Evaluation
from turnout.model.situation import Situation

router = APIRouter(tags=["Disruptions"])

_EXAMPLE = {
    "now": "07:05",
    "closures": [{"between": ["LAU", "REN"], "start": "07:05", "end": "08:20"}],
}
_A_DISRUPTION = takes(DisruptionFile, _EXAMPLE)
_A_PLAN = takes(Plan, {"cancelled": ["S7-VEV-0609"], "services": []})


class Disruption(Answer):
    id: int = like(1)
    timetable_id: int = like(1)
    place: str = like("Lausanne – Renens")
    period: str = like("07:05–08:20, sudden")
    content: DisruptionFile
    """As it was understood, with stations by code."""
    state: DisruptionState
    """It is `replaced` once its end has been moved, or by a later alert."""
    first_id: int | None = like(None)
    """Its first version, or null for that itself."""
    is_alert: bool
    """Whether live data raised it."""
    created_at: dt.datetime


class End(Order):
    end: Clock | None = None
    """Later or earlier than it was. Without it, the line reopens now."""
    latest_end: Clock | None = None
    now: Clock | None = None
    """By default the railway's clock, or else the time of the working plan."""
    closure: int = 0
    """Which of its closures, from 0."""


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
    fetch = partial(paging.newest, store, DisruptionRow, having, disruptions.IS_REAL)
    return pager.newest(fetch, Disruption.model_validate)


@router.get("/disruptions/{disruption_id}", dependencies=[FOR_VIEWERS])
def get_disruption(store: TheStore, disruption_id: Id) -> Disruption:
    return Disruption.model_validate(store.get(DisruptionRow, disruption_id))


@router.post("/timetables/{timetable_id}/disruptions", status_code=201, openapi_extra=_A_DISRUPTION)
def report_disruption(
    caller: Dispatcher,
    store: TheStore,
    once: TheOnce,
    response: Response,
    timetable_id: Id,
    case: TheCase,
    document: Document,
) -> Disruption:
    """Stores it. `POST /disruptions/{disruption_id}/solves` then looks for plans."""
    disruption = parse_disruption(document, case)

    def create() -> int:
        return reports.report_unsolved(store, timetable_id, disruption, caller.name)

    disruption_id = once.create(caller, disruption_to_json(disruption, case), create)
    locate(response, f"/disruptions/{disruption_id}")
    return get_disruption(store, disruption_id)


@router.post("/disruptions/{disruption_id}/end", status_code=202)
def move_end(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    response: Response,
    disruption_id: Id,
    end: End,
) -> Job:
    """Extends a closure or ends it early, and queues a solve. Its job names the new version."""
    job = ends.move_end(store, settings, disruption_id, caller.name, **end.model_dump())
    return accepted(store, response, job.id)


@router.post("/disruptions/{disruption_id}/close")
def close_disruption(caller: Dispatcher, store: TheStore, disruption_id: Id) -> Disruption:
    """It is over, or an alert is dismissed. With its last disruption, a working plan ends."""
    return Disruption.model_validate(ends.close(store, disruption_id, caller.name))


@router.post(
    "/timetables/{timetable_id}/impact", dependencies=[FOR_DISPATCHERS], openapi_extra=_A_DISRUPTION
)
def preview_impact(case: TheCase, document: Document) -> Impact:
    """What a disruption would hit. Nothing is stored."""
    return Impact.model_validate(impact(Situation(case, parse_disruption(document, case))))


@router.post(
    "/disruptions/{disruption_id}/evaluate", dependencies=[FOR_DISPATCHERS], openapi_extra=_A_PLAN
)
def evaluate_plan(store: TheStore, disruption_id: Id, document: Document) -> Evaluation:
    """Checks your own plan against every rule, and scores it. Nothing is stored.

    A plan that breaks a rule is scored too, and has `feasible` false.
    """
    situation = disruptions.situation(store, store.get(DisruptionRow, disruption_id))
    return evaluate(situation, parse_plan(document, situation.case))
