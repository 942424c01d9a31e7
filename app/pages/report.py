"""Report: say what is closed, see what that hits, and have it solved."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from app.access.guards import Dispatcher, requires
from app.access.roles import Role
from app.charts.network_map import network_map
from app.dependencies import TheSettings, TheStore
from app.desk import reporting
from app.pages.errors import status_of
from app.pages.rendering import go_to, page, part
from app.pages.report_form import ReportForm, typed_names
from app.store import audit, disruptions, networks
from app.store.database import Store
from app.store.tables import DisruptionRow, TimetableRow
from turnout.errors import InputError, Problem
from turnout.impact import impact
from turnout.model.clock import format_minute
from turnout.model.situation import Situation

router = APIRouter(dependencies=[Depends(requires(Role.DISPATCHER))])


async def _sent_form(request: Request) -> ReportForm:
    return ReportForm.read(await request.form())


SentForm = Annotated[ReportForm, Depends(_sent_form)]


@router.get("/networks/{network_id}/report")
def new_report(
    request: Request, store: TheStore, network_id: int, like: int | None = None
) -> Response:
    timetable = networks.current_timetable(store, network_id)
    if like is None:
        form = ReportForm(now=format_minute(reporting.clock(store.case(timetable.id))))
    else:
        earlier = disruptions.situation(store, store.get(DisruptionRow, like))
        form = ReportForm.like(earlier.disruption, earlier.case.network)
    return _form(request, store, timetable, form)


@router.post("/networks/{network_id}/report")
def send_report(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    network_id: int,
    form: SentForm,
) -> Response:
    timetable = networks.current_timetable(store, network_id)
    try:
        disruption = form.disruption(store.case(timetable.id))
        job = reporting.report(store, settings, timetable.id, disruption)
    except InputError as error:
        return _form(request, store, timetable, form, error.problems, status_of(error))
    audit.record(store, caller.name, "disruption.report", f"disruption {job.disruption_id}")
    audit.record(
        store, caller.name, "solve.start", f"job {job.id}, for disruption {job.disruption_id}"
    )
    return go_to(request, f"/solves/{job.id}")


@router.post("/parts/networks/{network_id}/impact")
def preview(request: Request, store: TheStore, network_id: int, form: SentForm) -> Response:
    case = store.case(networks.current_timetable(store, network_id).id)
    if form.is_blank:
        return part(request, "report/impact.html")
    try:
        situation = Situation(case, form.disruption(case))
        return part(request, "report/impact.html", situation=situation, impact=impact(situation))
    except InputError as error:
        return part(request, "report/impact.html", faults=error.problems)


def _form(
    request: Request,
    store: Store,
    timetable: TimetableRow,
    form: ReportForm,
    problems: Sequence[Problem] = (),
    status: int = 200,
) -> Response:
    network = store.case(timetable.id).network
    return page(
        request,
        "report/form.html",
        status,
        timetable=timetable,
        map=network_map(network),
        names=typed_names(network),
        form=form,
        problems=problems,
    )
