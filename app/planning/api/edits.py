"""A network's edits and counts of passengers, and what became of them in each version."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, File, Response, UploadFile
from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from app.accounts.guards import FOR_VIEWERS, Planner
from app.imports import importer
from app.networks.api.timetables import Timetable
from app.networks.store import networks
from app.networks.store.recipes import recipe_of
from app.planning import revisions
from app.shared.api.context import Id, locate
from app.shared.api.schema import Answer, Order, like
from app.shared.dependencies import TheStore
from app.shared.uploads import chosen
from turnout.formats.demand import DemandOptions
from turnout.formats.demand.options import MOST_DAYS, Encoding, pairs
from turnout.formats.documents import validated
from turnout.formats.edits import Edits

router = APIRouter(tags=["Edits and demand"], dependencies=[FOR_VIEWERS])

TheEdits = Annotated[Edits, Body(examples=[{"stations": [{"station": "MOR", "platforms": 3}]}])]


class CountsUpload(Order):
    demand: UploadFile | SkipJsonSchema[None] = None
    """Counts of passengers, as CSV or a workbook."""
    profile: UploadFile | SkipJsonSchema[None] = None
    """Each period's share, for counts of a whole day."""
    demand_times: Literal["entry", "exit"] | None = None
    """Whether passengers were counted as they set out or as they arrived."""
    demand_rows: Literal["origins", "destinations"] | None = None
    """What the rows of a matrix are."""
    demand_sheet: str | None = Field(default=None, max_length=100)
    """The sheet of a workbook, if several hold counts."""
    demand_encoding: Encoding | None = None
    """Of a text file that is not Unicode. By default, Windows-1252."""
    demand_columns: list[str] = Field(default=[], examples=[[]])
    """Which column is which, each like `origin=From`. `DemandOptions` lists the meanings."""
    demand_only: list[str] = Field(default=[], examples=[[]])
    """Only rows that have these values are read. Each is like `month=2026-03`."""
    demand_add_up: list[str] = Field(default=[], examples=[[]])
    """Headers of columns of days or months whose rows are to be added up."""
    demand_days: int | None = Field(default=None, ge=1, le=MOST_DAYS)
    """How many days each figure covers. It is divided by them."""
    demand_figures: Literal["counts", "running"] | None = None
    """Whether each figure is its own period's, or the running total of a counter."""

    def options(self) -> DemandOptions:
        given = {
            "times": self.demand_times,
            "rows": self.demand_rows,
            "sheet": self.demand_sheet,
            "encoding": self.demand_encoding,
            "columns": pairs(self.demand_columns, "demand_columns"),
            "only": pairs(self.demand_only, "demand_only"),
            "add_up": [header for header in self.demand_add_up if header.strip()],
            "days": self.demand_days,
            "figures": self.demand_figures,
        }
        return validated(DemandOptions, given, None)


class UnmappedName(Answer):
    name: str = like("Lausane")
    passengers: int = like(240)
    suggestions: list[str] = like(["LAU"])
    """Codes of stations, the likeliest first."""


class Report(Answer):
    read: list[str] = like(["Read 65 trains on 8 lines for Tuesday 2026-03-10."])
    guessed: list[str] = like(["No capacity was given, so no train is ever full."])
    dropped: list[str] = like([])
    unmapped: list[UnmappedName]
    """Names in the counts whose passengers are left out, until the edits' `names` map them."""
    feed_id: int | None = like(1)
    """Null if the timetable came as a case."""
    demand: str | None = like("counts.csv")
    """The name of the file of counts."""
    demand_options: DemandOptions | None


@router.get("/timetables/{timetable_id}/report")
def get_report(store: TheStore, timetable_id: Id) -> Report:
    """What was read, guessed and dropped in making this version."""
    recipe = recipe_of(store, timetable_id)
    upload = importer.origin(store, recipe)
    return Report(
        read=recipe.report.read,
        guessed=recipe.report.guessed,
        dropped=recipe.report.dropped,
        unmapped=[UnmappedName.model_validate(name) for name in recipe.unmapped],
        feed_id=upload.feed_id if upload and recipe.upload_id else None,
        demand=recipe.counts.table.name if recipe.counts else None,
        demand_options=recipe.counts.options if recipe.counts else None,
    )


@router.get("/networks/{network_id}/edits", response_model_exclude_unset=True)
def get_edits(store: TheStore, network_id: Id) -> Edits:
    """What `turnout import --edits` takes. Those that fit only other days are among them."""
    return recipe_of(store, networks.current_timetable(store, network_id).id).edits


@router.patch("/networks/{network_id}/edits")
def add_edits(caller: Planner, store: TheStore, network_id: Id, edits: TheEdits) -> Timetable:
    """Adds these to the network's edits, and answers with the version that this makes."""
    return Timetable.model_validate(revisions.amend(store, caller.name, network_id, edits))


@router.put("/networks/{network_id}/edits")
def replace_edits(caller: Planner, store: TheStore, network_id: Id, edits: TheEdits) -> Timetable:
    """Replaces all its edits. One that is left out is taken back."""
    return Timetable.model_validate(revisions.replace_edits(store, caller.name, network_id, edits))


@router.put("/networks/{network_id}/demand")
def set_demand(
    caller: Planner, store: TheStore, network_id: Id, upload: Annotated[CountsUpload, File()]
) -> Timetable:
    """Gives the network counts. Without `demand`, its own are read again with these options."""
    table, profile = chosen(upload.demand, "demand"), chosen(upload.profile, "profile")
    made = revisions.set_counts(store, caller.name, network_id, table, profile, upload.options())
    return Timetable.model_validate(made)


@router.delete("/networks/{network_id}/demand")
def remove_demand(caller: Planner, store: TheStore, network_id: Id) -> Timetable:
    """Goes back to estimated demand, or to that of the uploaded case."""
    return Timetable.model_validate(revisions.remove_counts(store, caller.name, network_id))


@router.post("/timetables/{timetable_id}/restore", status_code=201)
def restore_timetable(
    caller: Planner, store: TheStore, response: Response, timetable_id: Id
) -> Timetable:
    """Makes a copy of this version its network's latest, with its day, feed, edits and counts."""
    copy = revisions.restore(store, caller.name, timetable_id)
    locate(response, f"/timetables/{copy.id}")
    return Timetable.model_validate(copy)
