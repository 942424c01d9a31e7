"""The page for a network's counts of passengers, and for mapping their names to stations."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from app.accounts.guards import Planner, requires
from app.imports.pages.counts_form import CountsForm, Upload
from app.networks.pages import about
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.planning import revisions
from app.shared import limits
from app.shared.dependencies import TheStore
from app.shared.pages.context import Texts
from app.shared.pages.inputs import typed_names
from app.shared.pages.responses import go_to, page, status_of
from app.shared.roles import Role
from app.shared.sandbox import files as readers
from app.shared.sandbox.running import FILES
from app.shared.store.database import Store
from app.shared.uploads import chosen
from turnout.errors import InputError, Problem
from turnout.formats.documents import validated
from turnout.formats.edits import Edits
from turnout.formats.problems import Problems
from turnout.formats.stations import StationFinder
from turnout.model.case import Case

router = APIRouter(
    prefix="/networks/{network_id}/demand", dependencies=[Depends(requires(Role.VIEWER))]
)

_NAMES_ON_A_PAGE = 200
"""Of those to map, and again of those that are saved, whose rows are numbered on from there."""


@router.get("")
def demand(
    request: Request, store: TheStore, network_id: int, saved: int | None = None
) -> Response:
    return _page(request, store, network_id, saved=saved)


@router.post("")
def send_counts(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    form: Annotated[CountsForm, Depends()],
) -> Response:
    table, profile = chosen(form.demand, "demand"), chosen(form.profile, "profile")
    try:
        made = revisions.set_counts(store, caller.name, network_id, table, profile, form.options())
    except InputError as error:
        return _page(request, store, network_id, status_of(error), form, problems=error.problems)
    return _saved(request, made)


@router.post("/remove")
def remove_counts(request: Request, store: TheStore, caller: Planner, network_id: int) -> Response:
    return _saved(request, revisions.remove_counts(store, caller.name, network_id))


@router.post("/names")
def map_names(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    typed: Texts,
    table: Upload = None,
) -> Response:
    file = chosen(table, "table")
    case = store.case(networks.current_timetable(store, network_id).id)
    try:
        listed = FILES.run(file.name, readers.names, file) if file else Edits()
        edits = Edits.of(*listed.entries(), *_typed_names(case, typed).entries())
        if not edits.names:
            raise InputError("Give at least one name a new station, or leave one out.")
        made = revisions.amend(store, caller.name, network_id, edits)
    except InputError as error:
        return _page(
            request, store, network_id, status_of(error), typed=typed, faults=error.problems
        )
    return _saved(request, made)


def _typed_names(case: Case, typed: Mapping[str, str]) -> Edits:
    finder, names, problems = StationFinder(case.network), [], Problems()
    for number in range(2 * _NAMES_ON_A_PAGE + 1):
        name, station = (typed.get(f"{number}.{part}", "").strip() for part in ("name", "station"))
        is_left_out = f"{number}.out" in typed
        if (was := typed.get(f"{number}.was")) is not None:
            # A saved row that is left as it was must not undo what somebody has changed since.
            if (station, is_left_out) == (was.strip(), not was):
                continue
            is_left_out &= station in ("", was.strip())
        try:
            if name and (is_left_out or station):
                names.append(
                    {"name": name, "station": None if is_left_out else finder.find(station)}
                )
        except ValueError as error:
            problems.add(Problem(f"{name}: {error}", field=f"{number}.station"))
    problems.raise_if_any()
    return validated(Edits, {"names": names}, None)


def _saved(request: Request, made: TimetableRow) -> Response:
    return go_to(request, f"/networks/{made.network_id}/demand?saved={made.version}")


def _page(
    request: Request,
    store: Store,
    network_id: int,
    status: int = 200,
    form: CountsForm | None = None,
    *,
    problems: Sequence[Problem] = (),
    typed: Mapping[str, str] | None = None,
    faults: Sequence[Problem] = (),
    saved: int | None = None,
) -> Response:
    """`form` and `problems` are those of the counts, `typed` and `faults` those of the names."""
    shown = about(store, networks.current_timetable(store, network_id))
    counts = shown["recipe"].counts
    mapped = sorted(shown["recipe"].edits.names, key=lambda each: each.name.casefold())
    return page(
        request,
        "planning/demand.html",
        status,
        **shown,
        form=form or (CountsForm.showing(counts.options) if counts else CountsForm()),
        problems=problems,
        unmapped=shown["recipe"].unmapped[:_NAMES_ON_A_PAGE],
        mapped=mapped[:_NAMES_ON_A_PAGE],
        first_mapped=_NAMES_ON_A_PAGE + 1,
        names=typed_names(shown["case"].network),
        typed=typed or {},
        faults=faults,
        saved=saved,
        most_mb=limits.read_limits().upload_mb,
    )
