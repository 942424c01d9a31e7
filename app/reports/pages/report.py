"""Report: say what has gone wrong, see what that hits, and have it solved."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.guards import Dispatcher, requires
from app.live.railway import railway
from app.networks.store.tables import TimetableRow
from app.reports import reports
from app.reports.form.delays import DelayFields
from app.reports.form.failures import FailureFields
from app.reports.form.form import TROUBLES, ReportForm, Trouble
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared.charts.network_map import network_map
from app.shared.dependencies import TheSettings, TheStore
from app.shared.pages.inputs import typed_names
from app.shared.pages.responses import go_to, page, part, status_of
from app.shared.roles import Role
from app.shared.store.database import Store
from turnout.errors import InputError, Problem
from turnout.impact import impact
from turnout.model.situation import Situation

router = APIRouter(dependencies=[Depends(requires(Role.DISPATCHER))])


async def _sent_form(request: Request) -> ReportForm:
    return ReportForm.read(await request.form())


SentForm = Annotated[ReportForm, Depends(_sent_form)]


@router.get("/networks/{network_id}/report")
def new_report(
    request: Request,
    store: TheStore,
    network_id: int,
    kind: Trouble = "blockage",
    like: int | None = None,
    time: Annotated[str, Query(alias="now")] = "",
    first: Annotated[str, Query(alias="from")] = "",
    last: Annotated[str, Query(alias="to")] = "",
) -> Response:
    now = railway(store, network_id)
    if like is None:
        clock, names = ReportForm(now=time).clock, typed_names(now.case.network)
        if clock is None:
            clock = now.time_to_report
        form = ReportForm.new(kind, clock, names.get(first, ""), names.get(last, ""))
    else:
        earlier = disruptions.situation(store, store.get(DisruptionRow, like))
        form = ReportForm.like(earlier.disruption, earlier.case)
    return _form(request, store, now.timetable, form)


@router.post("/networks/{network_id}/report")
def send_report(
    request: Request,
    store: TheStore,
    settings: TheSettings,
    caller: Dispatcher,
    network_id: int,
    form: SentForm,
    like: int | None = None,
) -> Response:
    now = railway(store, network_id)
    try:
        job = reports.report_now(now, settings, form.disruption(now.case), caller.name, like)
    except InputError as error:
        return _form(request, store, now.timetable, form, error.problems, status_of(error))
    return go_to(request, f"/solves/{job.id}")


@router.post("/parts/networks/{network_id}/impact")
def preview(request: Request, store: TheStore, network_id: int, form: SentForm) -> Response:
    case = store.case(railway(store, network_id).timetable.id)
    if form.is_blank:
        return part(request, "reports/impact.html", form=form)
    try:
        situation = Situation(case, form.disruption(case))
        return part(request, "reports/impact.html", situation=situation, impact=impact(situation))
    except InputError as error:
        return part(request, "reports/impact.html", faults=error.problems)


@router.post("/parts/networks/{network_id}/departures")
def departures(
    request: Request, store: TheStore, network_id: int, form: SentForm, failed: bool = False
) -> Response:
    """The trains to choose from, for the one late or failed train that is sent."""
    case = store.case(railway(store, network_id).timetable.id)
    fields = (*form.failures, FailureFields())[0] if failed else (*form.delays, DelayFields())[0]
    options = fields.choices(case, form.clock)
    return part(request, "reports/departures.html", options=options, chosen=fields.train)


def _form(
    request: Request,
    store: Store,
    timetable: TimetableRow,
    form: ReportForm,
    problems: Sequence[Problem] = (),
    status: int = 200,
) -> Response:
    case = store.case(timetable.id)
    return page(
        request,
        "reports/form.html",
        status,
        timetable=timetable,
        case=case,
        map=network_map(case.network),
        names=typed_names(case.network),
        no_delay=DelayFields(),
        troubles=TROUBLES,
        form=form,
        problems=problems,
        like=request.query_params.get("like"),
    )
