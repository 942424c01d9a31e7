"""The pages on which a planner corrects and confirms what a feed does not say."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.guards import Planner, requires
from app.networks.pages import about
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.planning import revisions
from app.planning.pages.grids import GRIDS
from app.shared.charts.network_map import network_map
from app.shared.dependencies import TheStore
from app.shared.pages.context import Texts
from app.shared.pages.inputs import typed_names
from app.shared.pages.responses import go_to, page, status_of
from app.shared.roles import Role
from app.shared.store.database import Store
from turnout.errors import InputError, Problem
from turnout.formats.edits import Edits
from turnout.formats.edits.document import Entry, MergeEdit, WayEdit
from turnout.formats.problems import Problems
from turnout.formats.stations import StationFinder
from turnout.model.case import Case

router = APIRouter(dependencies=[Depends(requires(Role.VIEWER))])

Tab = Literal["stations", "sections", "lines", "trains", "settings"]
_LINES_ON_A_PAGE = 60
_MOST_VIAS = 100


@dataclass(frozen=True)
class Selection:
    """Which lines of a table are shown."""

    find: Annotated[str, Query(max_length=200)] = ""
    guesses: bool = False
    start: Annotated[int, Query(ge=0)] = 0

    def query(self, **changes: object) -> str:
        return urlencode({name: value for name, value in (vars(self) | changes).items() if value})


TheSelection = Annotated[Selection, Depends()]


@router.get("/networks/{network_id}/edit/{tab}")
def table(
    request: Request,
    store: TheStore,
    network_id: int,
    tab: Tab,
    selection: TheSelection,
    saved: int | None = None,
) -> Response:
    timetable = networks.current_timetable(store, network_id)
    return _page(request, store, timetable, tab, selection, saved=saved)


@router.post("/networks/{network_id}/edit/{tab}")
def save(
    request: Request,
    store: TheStore,
    caller: Planner,
    network_id: int,
    tab: Tab,
    selection: TheSelection,
    form: Texts,
) -> Response:
    """Only what was changed on the version that the page showed is applied, to the latest."""
    shown = _shown_version(store, network_id, form.get("timetable", ""))
    reads = {"merge": _merge, "way": _way}.get(form.get("action", ""), _cells(tab))
    try:
        edits = Edits.of(*reads(store.case(shown.id), form))
        made = revisions.amend(store, caller.name, network_id, edits, shown.id)
    except InputError as error:
        return _page(request, store, shown, tab, selection, form, error.problems, status_of(error))
    is_new = made.id != shown.id
    query = selection.query(saved=made.version if is_new else None)
    return go_to(request, f"/networks/{network_id}/edit/{tab}?{query}")


def _shown_version(store: Store, network_id: int, timetable_id: str) -> TimetableRow:
    latest = networks.current_timetable(store, network_id)
    is_id = timetable_id.isdecimal() and len(timetable_id) < 10
    shown = store.get(TimetableRow, int(timetable_id)) if is_id else None
    if shown is None or shown.network_id != latest.network_id:
        raise InputError("This form is not one of this network’s. Open the page again.")
    return shown


def _cells(tab: Tab) -> Callable[[Case, Mapping[str, str]], list[Entry]]:
    def read(case: Case, form: Mapping[str, str]) -> list[Entry]:
        numbers = set(form.get("lines", "").split())
        lines = {n: line for n, line in enumerate(GRIDS[tab].lines(case)) if str(n) in numbers}
        return GRIDS[tab].edits(lines, form)

    return read


def _merge(case: Case, form: Mapping[str, str]) -> list[Entry]:
    station, into = _stations(case, [(name, form.get(name, "")) for name in ("station", "into")])
    return [MergeEdit(station=station, into=into)]


def _way(case: Case, form: Mapping[str, str]) -> list[Entry]:
    via = [("via", text) for text in form.get("via", "").split(";") if text.strip()]
    ends = [(name, form.get(name, "")) for name in ("from", "to")]
    a, b, *passed = _stations(case, ends + via[:_MOST_VIAS])
    return [WayEdit(between=(a, b), via=tuple(passed))]


def _stations(case: Case, typed: Sequence[tuple[str, str]]) -> list[str]:
    finder, codes, problems = StationFinder(case.network), [], Problems()
    for field, text in typed:
        try:
            codes.append(finder.find(text))
        except ValueError as error:
            problems.add(Problem(str(error), field=field))
    problems.raise_if_any()
    return codes


def _page(
    request: Request,
    store: Store,
    timetable: TimetableRow,
    tab: Tab,
    selection: Selection,
    form: Mapping[str, str] | None = None,
    problems: Sequence[Problem] = (),
    status: int = 200,
    saved: int | None = None,
) -> Response:
    case, grid = store.case(timetable.id), GRIDS[tab]
    found = [
        (number, line)
        for number, line in enumerate(grid.lines(case))
        if (line.guessed or not selection.guesses)
        and (not selection.find or line.matches(selection.find))
    ]
    # Confirming the last guesses of a long list leaves its last page empty.
    start = selection.start if selection.start < len(found) else 0
    has_map = tab in ("stations", "sections")
    return page(
        request,
        "planning/editor.html",
        status,
        **about(store, timetable),
        tab=tab,
        grid=grid,
        lines=found[start : start + _LINES_ON_A_PAGE],
        shown=range(start, min(start + _LINES_ON_A_PAGE, len(found))),
        found=len(found),
        page_size=_LINES_ON_A_PAGE,
        selection=selection,
        map=network_map(case.network) if has_map else None,
        names=typed_names(case.network) if has_map else {},
        form=form or {},
        problems=problems,
        saved=saved,
    )
