"""Report: say what has gone wrong, see what that hits, and have it solved."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response
from starlette.datastructures import FormData

from app.accounts.guards import Dispatcher, requires
from app.live.pages.context import TheRailway
from app.live.railway import Railway, Reported
from app.reports import reports, titles
from app.reports.form.report_form import KINDS, ReportForm, blank_part, clock_of, kinds_for
from app.reports.report import Report, report_of
from app.reports.reports import Filing
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared.charts.network_map import network_map
from app.shared.dependencies import TheSettings, TheStore
from app.shared.pages.inputs import typed_names
from app.shared.pages.responses import go_to, page, part, status_of
from app.shared.roles import Role
from app.shared.store.database import ConflictError, NotFoundError
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import needs_dates
from turnout.impact import impact
from turnout.troubles.closure import Closure
from turnout.troubles.failure import Failure

router = APIRouter(dependencies=[Depends(requires(Role.DISPATCHER))])


async def _sent(request: Request) -> FormData:
    return await request.form()


def _sent_form(now: TheRailway, sent: Annotated[FormData, Depends(_sent)]) -> ReportForm:
    return ReportForm.read(sent.multi_items(), now.case)


SentForm = Annotated[ReportForm, Depends(_sent_form)]


@router.get("/networks/{network_id}/report")
def new_report(
    request: Request,
    now: TheRailway,
    kind: str = Closure.KEY,
    like: int | None = None,
    time: Annotated[str, Query(alias="now")] = "",
    first: Annotated[str, Query(alias="from")] = "",
    last: Annotated[str, Query(alias="to")] = "",
    day: dt.date | None = None,
) -> Response:
    if like is not None:
        return _form(request, now, _filled_in(now, _earlier(now, like)))
    if kind not in KINDS:
        raise NotFoundError(f"There is no kind of trouble {kind!r}.")
    clock, names = clock_of(time), typed_names(now.case.network)
    clock = now.time_to_report if clock is None else clock
    stations = [names.get(code, "") for code in (first, last)]
    form = ReportForm.new(KINDS[kind], now.case, clock, stations)
    return _form(request, now, form.ahead_on(day) if day and day != now.day else form)


def _earlier(now: Railway, disruption_id: int) -> DisruptionRow:
    row = now.store.kept(DisruptionRow, disruption_id)
    if row.timetable.network_id != now.network_id:
        raise NotFoundError(f"This network has no disruption {disruption_id}.")
    if incident := now.state.open.get(row.incident_id):
        _check_nothing_is_lost(now, now.reported(incident))
    return row


def _check_nothing_is_lost(now: Railway, reported: Reported) -> None:
    """The form can only hold the track of the running day."""
    for each in reported.placed.parts if (reported.report.day or now.day) <= now.day else ():
        own = each.restriction
        goes_on = own.end_assumed or own.end > (now.minute or 0)
        if goes_on and not each.is_placed and not isinstance(own, Failure):
            raise ConflictError(
                f"Today’s timetable does not have {each.place}, so this form would drop it from "
                "the report. Change the ends on Now, or add a note. It can be amended once that "
                "part is over, or on a day when trains run there."
            )


def _filled_in(now: Railway, row: DisruptionRow) -> ReportForm:
    """From an open report's latest version, with the time now as the railway has it."""
    incident = now.state.open.get(row.incident_id)
    report = report_of(now.store, incident.version_id if incident else row.id)
    day, case = report.day or now.day, now.store.case(report.timetable_id)
    disruption, has_dates = report.disruption, day > now.day
    if day == now.day or (incident and day < now.day):
        day, case = now.day, now.case
        disruption = report.on(now.store, now.timetable.id, day).whole
        if disruption.now is not None and (now.is_on_the_clock or disruption.now < 0):
            disruption = replace(disruption, now=now.time_to_report)
    form = ReportForm.like(
        disruption, case, day if has_dates or needs_dates(disruption, case) else None
    )
    return replace(form, cause=report.cause, notes=report.notes)


@router.post("/networks/{network_id}/report")
def send_report(
    request: Request,
    settings: TheSettings,
    caller: Dispatcher,
    now: TheRailway,
    form: SentForm,
    like: int | None = None,
) -> Response:
    earlier = None if like is None else _earlier(now, like)
    purpose = Purpose.WHAT_IF if form.is_what_if else Purpose.REPORT
    amends = earlier if earlier and _is_amended(now, earlier) else None
    try:
        filing = Filing(_report(now, form), caller.name, purpose, amends)
        job = reports.file_once(now.store, settings, filing)
    except InputError as error:
        return _form(request, now, form, error.problems, status_of(error))
    return go_to(request, f"/solves/{job.id}" if job else f"/networks/{now.network_id}")


def _is_amended(now: Railway, row: DisruptionRow) -> bool:
    """A what-if, or a report that is closed, is only copied."""
    return row.incident_id in now.state.open


def _report(now: Railway, form: ReportForm) -> Report:
    return form.report(partial(reports.read, now.store, now.timetable.id))


@router.post("/disruptions/{disruption_id}/report")
def report_what_if(
    request: Request, store: TheStore, settings: TheSettings, caller: Dispatcher, disruption_id: int
) -> Response:
    job = reports.file_once(store, settings, reports.as_report(store, disruption_id, caller.name))
    assert job is not None
    return go_to(request, f"/solves/{job.id}")


@router.post("/parts/networks/{network_id}/impact")
def preview(request: Request, now: TheRailway, form: SentForm) -> Response:
    shown: dict[str, Any] = {}
    try:
        if not form.is_blank:
            report = _report(now, form)
            situation = report.alone(now.store)
            day = report.day if report.has_dates(situation.case) else None
            dates = day and titles.period(report.disruption, situation.case, day)
            shown = {
                "situation": situation,
                "impact": impact(situation),
                "day": day,
                "dates": dates,
            }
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
    like = request.query_params.get("like")
    earlier = _earlier(now, int(like)) if like and like.isascii() and like.isdecimal() else None
    if earlier and request.method == "GET" and _is_amended(now, earlier):
        earlier = _earlier(now, now.state.open[earlier.incident_id].version_id)
    return page(
        request,
        "reports/form.html",
        status,
        timetable=now.timetable,
        map=network_map(now.case.network),
        names=typed_names(now.case.network),
        blanks=[blank_part(kind, now.case) for kind in kinds_for(now.case)],
        form=form,
        problems=problems,
        like=earlier,
        amends=earlier is not None and _is_amended(now, earlier),
        is_trial="what_if" in request.query_params or form.is_what_if,
        day=now.day,
    )
