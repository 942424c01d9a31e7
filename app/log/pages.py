"""The log, and an incident's report to print."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.guards import Dispatcher, requires
from app.adoption.store import adoptions
from app.adoption.store.tables import AdoptionRow
from app.live.pages.context import TheRailway
from app.log.incident import incident_report
from app.log.looking_back import is_real_time
from app.log.store import events
from app.networks.pages import about
from app.reports import ends
from app.reports.store.tables import DisruptionRow
from app.shared.charts.diagram import diagram
from app.shared.charts.scenes import plan_scene
from app.shared.charts.view import TheView
from app.shared.dependencies import TheStore
from app.shared.pages.context import Text
from app.shared.pages.responses import FigureResponse, go_to, page
from app.shared.roles import Role
from app.shared.store.database import LARGEST_ID
from app.solves import solves

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

_ON_A_PAGE = 200


@router.get("/networks/{network_id}/log")
def log(
    request: Request,
    now: TheRailway,
    before: Annotated[int | None, Query(ge=0, le=LARGEST_ID)] = None,
) -> Response:
    store = now.store
    entries = events.newest(store, now.network_id, before=before, limit=_ON_A_PAGE + 1)
    shown = entries[:_ON_A_PAGE]
    ids = sorted({each.incident_id for each in shown if each.incident_id}, reverse=True)
    incidents = [now.state.incidents[each] for each in ids if each in now.state.incidents]
    return page(
        request,
        "log/page.html",
        **about(store, now.timetable),
        now=now,
        entries=shown,
        has_older=len(entries) > len(shown),
        incidents=[(each, store.kept(DisruptionRow, each.version_id)) for each in incidents],
        is_real_time=is_real_time,
    )


@router.get("/incidents/{disruption_id}")
def incident(request: Request, store: TheStore, disruption_id: int, view: TheView) -> Response:
    found, controls = incident_report(store, disruption_id), None
    if found.days:
        situation = solves.situation_of(store, found.days[0].adoption.job_id)
        controls = view.controls(situation.case, situation.disruption)
    return page(
        request,
        "log/incident.html",
        **about(store, found.now.timetable),
        now=found.now,
        found=found,
        controls=controls,
        is_real_time=is_real_time,
    )


@router.post("/incidents/{disruption_id}/notes")
def add_note(
    request: Request, store: TheStore, caller: Dispatcher, disruption_id: int, text: Text = ""
) -> Response:
    ends.add_note(store, disruption_id, caller.name, text.replace("\r\n", "\n"))
    return go_to(request, f"/incidents/{disruption_id}")


@router.get("/parts/adoptions/{adoption_id}/diagram")
def adopted_diagram(store: TheStore, adoption_id: int, view: TheView) -> FigureResponse:
    """From when its trouble began, whichever plan was in force then."""
    adoption = store.get(AdoptionRow, adoption_id)
    situation = solves.situation_of(store, adoption.job_id).for_passengers
    scene = plan_scene(situation, adoptions.plan(store, adoption.id))
    scene = replace(scene, disruption=replace(scene.disruption, now=None))
    return FigureResponse(diagram(scene, view.options(situation.case, situation.disruption)))
