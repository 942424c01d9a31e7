"""Adding a network: the form, the import's progress and its notes."""

import datetime as dt
from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from app.access.guards import Dispatcher, Planner, Viewer, requires
from app.access.roles import Role
from app.charts.network_map import network_map
from app.dependencies import TheStore
from app.desk import solves
from app.desk.importing import find_import, start_import
from app.limits import read_limits
from app.pages.errors import status_of
from app.pages.import_form import ImportForm
from app.pages.rendering import go_to, page, part, reload
from app.store import audit
from app.store.database import Store
from app.store.jobs import problems_of
from app.store.tables import UploadRow
from turnout.errors import InputError, Problem

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])


@router.get("/imports/new")
def new_import(request: Request, store: TheStore, _: Planner) -> Response:
    return _form(request, store, ImportForm(date=dt.date.today().isoformat()))


@router.post("/imports")
def upload(
    request: Request, store: TheStore, caller: Planner, form: Annotated[ImportForm, Depends()]
) -> Response:
    try:
        order = form.order(store)
        job = start_import(store, order)
    except InputError as error:
        return _form(request, store, form, error.problems, status_of(error))
    audit.record(
        store, caller.name, "network.import", f"job {job.id}: {order.feed.name} for {order.date}"
    )
    return go_to(request, f"/imports/{job.id}")


@router.get("/imports/{job_id}")
def one_import(request: Request, store: TheStore, caller: Viewer, job_id: int) -> Response:
    found = find_import(store, job_id)
    if not found.job.is_over:
        return page(request, "import/waiting.html", job=found.job, upload=found.upload)
    if found.timetable is None and not caller.may(Role.PLANNER):
        return page(request, "import/ended.html", job=found.job, upload=found.upload)
    if found.timetable is None:
        problems = problems_of(found.job) or [Problem("The import was cancelled.")]
        return _form(request, store, ImportForm.after(found.upload), problems)
    case = store.case(found.timetable.id)
    drawn = network_map(case.network)
    return page(request, "import/done.html", timetable=found.timetable, case=case, map=drawn)


@router.post("/imports/{job_id}/cancel")
def cancel_import(request: Request, store: TheStore, caller: Dispatcher, job_id: int) -> Response:
    if not find_import(store, job_id).job.is_over:
        solves.cancel(store, job_id)
        audit.record(store, caller.name, "job.cancel", f"job {job_id}")
    return go_to(request, f"/imports/{job_id}")


@router.get("/parts/imports/{job_id}/status")
def status(request: Request, store: TheStore, job_id: int) -> Response:
    job = find_import(store, job_id).job
    return reload() if job.is_over else part(request, "import/status.html", job=job)


def _form(
    request: Request,
    store: Store,
    form: ImportForm,
    problems: Sequence[Problem] = (),
    status: int = 200,
) -> Response:
    earlier = store.get(UploadRow, form.earlier) if form.earlier else None
    return page(
        request,
        "import/form.html",
        status,
        form=form,
        earlier=earlier,
        problems=problems,
        most_mb=read_limits().upload_mb,
    )
