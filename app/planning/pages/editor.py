"""The pages on which a planner corrects and confirms what a feed does not say."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Literal
from urllib.parse import urlencode

from fastapi import APIRouter, Depends, Query, Request, Response

from app.accounts.guards import Planner, requires
from app.networks.pages import about
from app.networks.store import networks
from app.planning.pages import saving
from app.planning.pages.grid import edits_of, typed_cells
from app.planning.pages.grids import GRIDS
from app.planning.pages.saving import Lines, Reply, typed_stations
from app.shared.charts.network_map import network_map
from app.shared.dependencies import TheStore
from app.shared.pages.context import Texts
from app.shared.pages.inputs import typed_names
from app.shared.pages.responses import go_to, page
from app.shared.roles import Role
from app.shared.store.database import Store
from turnout.formats.edits.document import Entry, MergeEdit, WayEdit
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
    reply = Reply(networks.current_timetable(store, network_id), saved)
    return _page(request, store, tab, selection, reply)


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

    def lines_of(case: Case) -> Lines:
        return dict(enumerate(GRIDS[tab].lines(case)))

    shown = saving.shown_version(store, network_id, form.get("timetable", ""))
    case = store.case(shown.id)
    if action := {"merge": (_merge, "into"), "way": (_way, "via")}.get(form.get("action", "")):
        read, at = action
        reply = saving.save(store, caller.name, shown, lines_of, form, lambda: read(case, form), at)
    else:
        typed = typed_cells(lines := lines_of(case), form)
        reply = saving.save(
            store, caller.name, shown, lines_of, typed, lambda: edits_of(lines, typed)
        )
    if not reply.is_done:
        return _page(request, store, tab, selection, reply)
    path = "map" if "only" in form else f"edit/{tab}"
    return go_to(request, f"/networks/{network_id}/{path}?{selection.query(saved=reply.saved)}")


def _merge(case: Case, form: Mapping[str, str]) -> list[Entry]:
    station, into = typed_stations(
        case, [(name, form.get(name, "")) for name in ("station", "into")]
    )
    return [MergeEdit(station=station, into=into)]


def _way(case: Case, form: Mapping[str, str]) -> list[Entry]:
    via = [("via", text) for text in form.get("via", "").split(";") if text.strip()]
    ends = [(name, form.get(name, "")) for name in ("from", "to")]
    a, b, *passed = typed_stations(case, ends + via[:_MOST_VIAS])
    return [WayEdit(between=(a, b), via=tuple(passed))]


def _page(request: Request, store: Store, tab: Tab, selection: Selection, reply: Reply) -> Response:
    case, grid = store.case(reply.timetable.id), GRIDS[tab]
    every = list(enumerate(grid.lines(case)))
    found = [
        (number, line)
        for number, line in every
        if (line.guessed or not selection.guesses)
        and (not selection.find or line.matches(selection.find))
    ]
    found.sort(key=lambda each: each[1].title != selection.find.strip())
    # Confirming the last guesses of a long list leaves its last page empty.
    start = selection.start if selection.start < len(found) else 0
    lines = dict(found[start : start + _LINES_ON_A_PAGE])
    # What is typed and not saved stays in sight, though its line may no longer be selected.
    unsaved = {name.partition(".")[0] for name in reply.typed}
    strayed = [(n, line) for n, line in every if str(n) in unsaved and n not in lines]
    return page(
        request,
        "planning/editor.html",
        reply.status,
        **about(store, reply.timetable),
        tab=tab,
        grid=grid,
        columns=every[0][1].columns if every else (),
        lines=[*strayed, *lines.items()],
        shown=range(start, start + len(lines)),
        found=len(found),
        page_size=_LINES_ON_A_PAGE,
        selection=selection,
        map=network_map(case.network) if tab == "sections" else None,
        names=typed_names(case.network) if tab in ("stations", "sections") else {},
        reply=reply,
        saved=reply.saved,
    )
