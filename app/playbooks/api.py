"""Playbooks: a closure of every section, solved ahead of need."""

import datetime as dt
from typing import Self

from fastapi import APIRouter, Response
from pydantic import ConfigDict, Field

from app.accounts.guards import FOR_VIEWERS, Dispatcher
from app.jobs.store import jobs
from app.networks.store import networks
from app.playbooks import playbooks
from app.playbooks.store import playbooks as stored
from app.playbooks.store.outcomes import Outcome
from app.shared.api.context import Id, locate
from app.shared.api.idempotency import TheOnce
from app.shared.api.paging import Page, ThePager
from app.shared.api.problems import Fault
from app.shared.api.schema import Answer, Clock, Order, like
from app.shared.dependencies import TheSettings, TheStore
from app.solves import solve_order
from turnout.model.clock import format_minute

router = APIRouter(tags=["Playbooks"])


class NewPlaybook(Order):
    model_config = ConfigDict(strict=True, json_schema_extra={"examples": [{"seconds": 5}]})

    start: Clock | None = None
    """When each section closes. By default, at the start of the busiest hour."""
    minutes: int = Field(default=playbooks.USUAL_MINUTES, ge=1, le=playbooks.MOST_MINUTES)
    seconds: float | None = Field(default=None, gt=0)
    """For each section's search. By default, the server's usual time."""
    evaluations: int | None = Field(default=None, ge=1, le=solve_order.MOST_EVALUATIONS)
    """In place of `seconds`."""


class Playbook(Answer):
    id: int = like(1)
    timetable_id: int = like(1)
    out_of_date: bool = like(False)
    """Its network has a later version of the timetable."""
    start: str = like("07:00")
    end: str = like("08:00")
    state: playbooks.State
    progress: float = like(0.5)
    counts: dict[stored.EntryState, int] = like({"done": 7, "running": 2, "waiting": 5})
    """Of its entries, by state."""
    created_at: dt.datetime

    @classmethod
    def of(cls, playbook: playbooks.Playbook) -> Self:
        row = playbook.row
        return cls(
            id=row.id,
            timetable_id=row.timetable_id,
            out_of_date=playbook.is_out_of_date,
            start=format_minute(row.start),
            end=format_minute(row.end),
            state=playbook.state,
            progress=playbook.progress,
            counts=playbook.counts,
            created_at=row.created_at,
        )


class PlaybookEntry(Answer):
    id: int = like(3)
    rank: int | None = like(1)
    """By the passenger minutes that are lost under its plan, among those that are done."""
    stations: tuple[str, ...] = like(["LAU", "REN"])
    place: str = like("Lausanne – Renens")
    state: stored.EntryState = like("done")
    job_id: int | None = like(12)
    """The solve that has its whole result. Null until its turn comes."""
    errors: list[Fault] = like([])
    outcome: Outcome | None

    @classmethod
    def of(cls, entry: stored.Entry, rank: int | None) -> Self:
        job = entry.job
        return cls(
            id=entry.id,
            rank=rank,
            stations=entry.stations,
            place=entry.place,
            state=entry.state,
            job_id=job.id if job else None,
            errors=[Fault.of(problem) for problem in jobs.problems_of(job)] if job else [],
            outcome=entry.outcome,
        )


@router.post("/networks/{network_id}/playbooks", status_code=202)
def start_playbook(
    caller: Dispatcher,
    store: TheStore,
    settings: TheSettings,
    once: TheOnce,
    response: Response,
    network_id: Id,
    order: NewPlaybook | None = None,
) -> Playbook:
    """Solves a sudden closure of each section, as batch jobs. A network makes one at a time."""
    terms = (order or NewPlaybook()).model_dump()

    def create() -> int:
        asked = playbooks.PlaybookOrder(**terms)
        return playbooks.start(store, settings, network_id, asked, caller.name)

    playbook_id = once.create(caller, terms, create)
    locate(response, f"/playbooks/{playbook_id}")
    return get_playbook(store, playbook_id)


@router.get("/networks/{network_id}/playbooks", dependencies=[FOR_VIEWERS])
def list_playbooks(store: TheStore, pager: ThePager, network_id: Id) -> Page[Playbook]:
    """The newest first."""
    rows = stored.of_network(store, networks.current_timetable(store, network_id).network_id)
    return pager.among(rows, lambda row: Playbook.of(playbooks.read(store, row)))


@router.get("/playbooks/{playbook_id}", dependencies=[FOR_VIEWERS])
def get_playbook(store: TheStore, playbook_id: Id) -> Playbook:
    return Playbook.of(playbooks.find(store, playbook_id))


@router.get("/playbooks/{playbook_id}/entries", dependencies=[FOR_VIEWERS])
def list_playbook_entries(store: TheStore, pager: ThePager, playbook_id: Id) -> Page[PlaybookEntry]:
    """The most harmful first, and then those that are not done."""
    playbook = playbooks.find(store, playbook_id)
    return pager.among(playbook.entries, lambda e: PlaybookEntry.of(e, playbook.ranks.get(e.id)))


@router.post("/playbooks/{playbook_id}/stop")
def stop_playbook(caller: Dispatcher, store: TheStore, playbook_id: Id) -> Playbook:
    """The entries that are done stay."""
    playbooks.stop(store, playbook_id, caller.name)
    return get_playbook(store, playbook_id)


@router.post("/playbooks/{playbook_id}/retry")
def retry_playbook(caller: Dispatcher, store: TheStore, playbook_id: Id) -> Playbook:
    """Solves the entries that failed or were stopped."""
    playbooks.retry(store, playbook_id, caller.name)
    return get_playbook(store, playbook_id)
