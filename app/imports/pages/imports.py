"""Adding a network or a new feed: the upload, the choice, the import's progress and its report."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import Dispatcher, Planner, Viewer, requires
from app.imports import importer
from app.imports.pages.counts_form import Upload
from app.imports.pages.import_form import BAD_DATE, Id, ImportForm, ticks_for, typed_date
from app.jobs.store.jobs import problems_of
from app.jobs.store.tables import JobKind
from app.networks.clock import running_day
from app.networks.pages import drawn
from app.networks.store import networks
from app.networks.store.recipes import recipe_of
from app.networks.store.tables import FeedRow, NetworkRow
from app.shared.charts.view import TheView
from app.shared.dependencies import TheStore
from app.shared.limits import read_limits
from app.shared.pages.context import Text
from app.shared.pages.responses import go_to, page, part, reload, status_of
from app.shared.roles import Role
from app.shared.store.database import Store
from app.shared.store.tables import utc_now
from app.shared.uploads import chosen
from app.solves import solves
from turnout.errors import InputError, Problem

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


@router.get("/imports/new")
def new_import(
    request: Request, store: TheStore, _: Planner, network: int | None = None
) -> Response:
    return _upload_form(request, store, network)


@router.post("/feeds")
def upload_feed(
    request: Request, store: TheStore, caller: Planner, feed: Upload = None, network_id: Id = None
) -> Response:
    try:
        if not (file := chosen(feed, "feed")):
            raise InputError(Problem("Choose the GTFS feed: a zip file.", field="feed"))
        feed_id = importer.add_feed(store, caller.name, file).id
    except InputError as error:
        return _upload_form(request, store, network_id, error.problems, status_of(error))
    return go_to(request, f"/feeds/{feed_id}" + (f"?network={network_id}" if network_id else ""))


@router.post("/cases")
def upload_case(
    request: Request, store: TheStore, caller: Planner, case: Upload = None, network_id: Id = None
) -> Response:
    try:
        if not (file := chosen(case, "case")):
            raise InputError(Problem("Choose the case: a workbook or a zip.", field="case"))
        timetable = importer.add_case(store, caller.name, file, network_id)
    except InputError as error:
        return _upload_form(request, store, network_id, error.problems, status_of(error), "case")
    return go_to(request, f"/networks/{timetable.network_id}/timetable")


@router.get("/feeds/{feed_id}")
def choose(
    request: Request, store: TheStore, _: Planner, feed_id: int, network: int | None = None
) -> Response:
    """For a network, it starts from the choices of its last import."""
    offer, today = importer.offer(store, feed_id), utc_now().date()
    form = ImportForm(feed_id=feed_id, network_id=network)
    if network is not None:
        timetable = networks.current_timetable(store, network)
        case, last = (
            store.case(timetable.id),
            importer.origin(store, recipe_of(store, timetable.id)),
        )
        today = running_day(case)
        if last:
            today = last.date if last.feed_id == feed_id else today
            # A new feed may have new ids for the same lines.
            names = [train.line for train in case.trains] if last.routes else []
            lines = ticks_for(last.routes if last.feed_id == feed_id else names, offer)
            form = replace(form, capacity=str(last.capacity or ""), lines=lines)
    return _choice_form(request, store, replace(form, date=offer.best_date(today).isoformat()))


@router.post("/imports")
def start(
    request: Request, store: TheStore, caller: Planner, form: Annotated[ImportForm, Depends()]
) -> Response:
    offer = importer.offer(store, form.feed_id)
    try:
        job = importer.start_import(store, caller.name, form.order(store, offer))
    except InputError as error:
        return _choice_form(request, store, form, error.problems, status_of(error))
    return go_to(request, f"/imports/{job.id}")


@router.post("/networks/{network_id}/days")
def another_day(
    request: Request, store: TheStore, caller: Dispatcher, network_id: int, day: Text = ""
) -> Response:
    if not (date := typed_date(day)):
        raise InputError(BAD_DATE)
    return go_to(request, f"/imports/{importer.start_day(store, caller.name, network_id, date).id}")


@router.get("/imports/{job_id}")
def one_import(
    request: Request,
    store: TheStore,
    caller: Viewer,
    job_id: int,
    view: TheView,
    hour: int | None = None,
) -> Response:
    found = importer.find_import(store, job_id)
    job, upload = found.job, found.upload
    if not job.is_over:
        return page(request, "imports/waiting.html", job=job, upload=upload)
    if found.timetable:
        return page(request, "imports/done.html", **drawn(store, found.timetable, view, hour))
    if not caller.may(Role.PLANNER):
        return page(request, "imports/ended.html", job=job, upload=upload)
    problems = problems_of(job) or [Problem("The import was cancelled.")]
    try:
        form = ImportForm.after(upload, importer.offer(store, upload.feed_id))
    except InputError:
        return _upload_form(request, store, upload.network_id, problems)
    return _choice_form(request, store, form, problems)


@router.post("/imports/{job_id}/cancel")
def cancel_import(request: Request, store: TheStore, caller: Dispatcher, job_id: int) -> Response:
    solves.cancel(store, JobKind.IMPORT, job_id, caller.name)
    return go_to(request, f"/imports/{job_id}")


@router.get("/parts/imports/{job_id}/status")
def status(request: Request, store: TheStore, job_id: int) -> Response:
    job = importer.find_import(store, job_id).job
    return reload() if job.is_over else part(request, "imports/status.html", job=job)


def _upload_form(
    request: Request,
    store: Store,
    network_id: int | None,
    problems: Sequence[Problem] = (),
    status: int = 200,
    refused: str = "feed",
) -> Response:
    return page(
        request,
        "imports/upload.html",
        status,
        network=None if network_id is None else store.get(NetworkRow, network_id),
        problems={"feed": (), "case": (), refused: problems},
        most_mb=read_limits().upload_mb,
    )


def _choice_form(
    request: Request,
    store: Store,
    form: ImportForm,
    problems: Sequence[Problem] = (),
    status: int = 200,
) -> Response:
    feed = store.get(FeedRow, form.feed_id)
    return page(
        request,
        "imports/choose.html",
        status,
        form=form,
        feed=feed,
        offer=importer.offer(store, feed.id),
        network=None if form.network_id is None else store.get(NetworkRow, form.network_id),
        kept=form.kept_counts(store),
        problems=problems,
        most_mb=read_limits().upload_mb,
    )
