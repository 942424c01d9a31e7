"""Report: say what has gone wrong, see what that hits, and have it solved."""

from collections.abc import Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from starlette.datastructures import FormData

from app.accounts.guards import Dispatcher, requires
from app.live.pages.context import TheRailway
from app.live.railway import Railway
from app.reports import reports
from app.reports.form.report_form import KINDS, ReportForm, blank_part, clock_of
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared.charts.network_map import network_map
from app.shared.dependencies import TheSettings, TheStore
from app.shared.pages.inputs import typed_names
from app.shared.pages.responses import go_to, page, part, status_of
from app.shared.roles import Role
from app.shared.store.database import NotFoundError
from turnout.errors import InputError, Problem
from turnout.impact import impact
from turnout.model.situation import Situation
from turnout.troubles.closure import Closure

router = APIRouter(dependencies=[Depends(requires(Role.DISPATCHER))])


async def _sent(request: Request) -> FormData:
    return await request.form()


def _sent_form(now: TheRailway, sent: Annotated[FormData, Depends(_sent)]) -> ReportForm:
    return ReportForm.read(sent.multi_items(), now.case)


SentForm = Annotated[ReportForm, Depends(_sent_form)]


@router.get("/networks/{network_id}/report")
def new_report(
    request: Request,
    store: TheStore,
    now: TheRailway,
    kind: str = Closure.KEY,
    like: int | None = None,
    time: Annotated[str, Query(alias="now")] = "",
    first: Annotated[str, Query(alias="from")] = "",
    last: Annotated[str, Query(alias="to")] = "",
) -> Response:
    if like is not None:
        earlier = disruptions.situation(store, store.get(DisruptionRow, like))
        return _form(request, now, ReportForm.like(earlier.disruption, earlier.case))
    if kind not in KINDS:
        raise NotFoundError(f"There is no kind of trouble {kind!r}.")
    clock, names = clock_of(time), typed_names(now.case.network)
    clock = now.time_to_report if clock is None else clock
    stations = [names.get(code, "") for code in (first, last)]
    return _form(request, now, ReportForm.new(KINDS[kind], now.case, clock, stations))


@router.post("/networks/{network_id}/report")
def send_report(
    request: Request,
    settings: TheSettings,
    caller: Dispatcher,
    now: TheRailway,
    form: SentForm,
    like: int | None = None,
) -> Response:
    try:
        job = reports.report_now(now, settings, form.disruption(), caller.name, like)
    except InputError as error:
        return _form(request, now, form, error.problems, status_of(error))
    return go_to(request, f"/solves/{job.id}")


@router.post("/parts/networks/{network_id}/impact")
def preview(request: Request, form: SentForm) -> Response:
    shown: dict[str, Any] = {}
    try:
        if not form.is_blank:
            situation = Situation(form.case, form.disruption())
            shown = {"situation": situation, "impact": impact(situation)}
    except InputError as error:
        shown = {"faults": error.problems}
    return part(request, "reports/impact.html", form=form, **shown)


@router.post("/parts/networks/{network_id}/departures")
def departures(request: Request, form: SentForm, of: str) -> Response:
    """The options of the list of trains that has this id."""
    if sent := form.part_with(of):
        for asked in sent.inputs:
            if sent.id_of(asked.name) == of:
                options, chosen = asked.options, sent.text(asked.name)
                return part(request, "reports/departures.html", options=options, chosen=chosen)
    raise NotFoundError("The form has no such list of trains.")


def _form(
    request: Request,
    now: Railway,
    form: ReportForm,
    problems: Sequence[Problem] = (),
    status: int = 200,
) -> Response:
    return page(
        request,
        "reports/form.html",
        status,
        timetable=now.timetable,
        map=network_map(now.case.network),
        names=typed_names(now.case.network),
        blanks=[blank_part(kind, now.case) for kind in KINDS.values()],
        form=form,
        problems=problems,
        like=request.query_params.get("like"),
    )
