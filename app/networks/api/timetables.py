"""Timetables, and the cases that they hold."""

import datetime as dt
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any, Literal, Self

from fastapi import APIRouter, Depends, Response
from pydantic import BeforeValidator, Field

from app.accounts.guards import FOR_VIEWERS
from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.shared.api.context import Id, IdFilter
from app.shared.api.paging import Page, ThePager
from app.shared.api.schema import Answer, like
from app.shared.dependencies import TheStore
from app.shared.store import paging
from turnout.formats.case_workbook import case_to_workbook
from turnout.formats.cases import case_to_bytes
from turnout.model import network
from turnout.model.case import Case
from turnout.model.clock import Time

router = APIRouter(tags=["Timetables"], dependencies=[FOR_VIEWERS])

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Timetable(Answer):
    """One version of a network, with a day's trains and demand. It never changes."""

    id: int = like(1)
    network_id: int = like(1)
    version: int = like(1)
    date: dt.date | None
    notes: list[str] = like(["No capacity was given, so no train is ever full."])
    """What the import read, guessed and dropped."""
    change: str | None = like("Lausanne – Renens: single track")
    """How it differs from the version before, in words."""
    created_at: dt.datetime


Guessed = Annotated[list[str], BeforeValidator(sorted), Field(examples=[["tracks"]])]


class Station(Answer):
    code: str = like("LAU")
    name: str = like("Lausanne")
    lat: float | None = like(46.517)
    lon: float | None = like(6.629)
    turn: bool
    """Whether trains can reverse here."""
    turn_from: list[str] = like([])
    """The neighbours from whose side an arriving train can turn. With none, any side."""
    loop: bool | None = like(None)
    """Whether trains can cross here on a single line. Null if `platforms` tells."""
    crossover: bool | None = like(None)
    """Whether trains can change track here. Null if they can where they can turn."""
    siding_units: int | None = like(4)
    """How many units its sidings hold. Null if that is not known."""
    depot_units: int | None = like(None)
    """The same for its depot."""
    platforms: int | None = like(8)
    """Null for no limit."""
    spare_units: int = like(0)
    min_transfer_minutes: float | None = like(None)
    """Null for that of the settings."""
    aliases: list[str] = like(["8501120"])
    guessed: Guessed
    """The fields whose values nobody has confirmed."""

    @classmethod
    def of(cls, station: network.Station) -> Self:
        seconds = station.min_transfer_seconds
        minutes = None if seconds is None else seconds / 60
        return cls(**asdict(station), min_transfer_minutes=minutes)


class Section(Answer):
    between: tuple[str, str] = like(["LAU", "REN"])
    km: float = like(4.5)
    run_minutes: float = like(5)
    tracks: int = like(2)
    unit_types: list[str] = like([])
    """Those that it takes. With none, those that are published to run on it."""
    guessed: Guessed


class Link(Answer):
    """A way between two stations by road, on foot, or with an operator that accepts tickets."""

    between: tuple[str, str] = like(["LAU", "REN"])
    kind: network.LinkKind
    minutes: float = like(12)
    operator: str | None = like("Metro")
    """Its name, for the kind `operator`."""
    every_minutes: float | None = like(10)
    """How often that operator runs. If it is not given, every 15 minutes."""


class Call(Answer):
    station: str = like("LAU")
    arrival: Time
    departure: Time
    stops: bool


class Train(Answer):
    id: str = like("S3-VIL-0549")
    number: str | None = like("12315")
    line: str = like("S3")
    capacity: int | None = like(380)
    """Null for no limit."""
    unit_type: str = like("type 1")
    fixed: bool = like(False)
    """Another operator's: it can be delayed, but is never re-planned."""
    next: str | None = like(None)
    """The train that its unit works next."""
    joined: str | None = like(None)
    guessed: Guessed
    calls: list[Call]


def _case(store: TheStore, timetable_id: Id) -> Case:
    return networks.stored_case(store, timetable_id)


TheCase = Annotated[Case, Depends(_case)]


@router.get("/timetables")
def list_timetables(
    store: TheStore, pager: ThePager, network_id: IdFilter = None
) -> Page[Timetable]:
    """The newest first."""
    fetch = partial(paging.newest, store, TimetableRow, {"network_id": network_id})
    return pager.newest(fetch, Timetable.model_validate)


@router.get("/timetables/{timetable_id}")
def get_timetable(store: TheStore, timetable_id: Id) -> Timetable:
    return Timetable.model_validate(store.get(TimetableRow, timetable_id))


@router.get(
    "/timetables/{timetable_id}/case",
    response_class=Response,
    responses={200: {"content": {"application/zip": {}, _WORKBOOK: {}}}},
)
def download_case(
    case: TheCase, timetable_id: Id, format: Literal["zip", "xlsx"] = "zip"
) -> Response:
    """The zip or workbook that `turnout solve` reads, and that `POST /timetables` takes."""
    headers = {"Content-Disposition": f'attachment; filename="timetable-{timetable_id}.{format}"'}
    if format == "xlsx":
        return Response(case_to_workbook(case), 200, headers, _WORKBOOK)
    return Response(case_to_bytes(case), 200, headers, "application/zip")


@router.get("/timetables/{timetable_id}/settings")
def get_settings(case: TheCase) -> dict[str, Any]:
    """As in a case's `settings.toml`."""
    return case.settings.model_dump(mode="json")


@router.get("/timetables/{timetable_id}/stations")
def list_stations(case: TheCase, pager: ThePager) -> Page[Station]:
    return pager.among(case.network.stations, Station.of)


@router.get("/timetables/{timetable_id}/sections")
def list_sections(case: TheCase, pager: ThePager) -> Page[Section]:
    return pager.among(
        case.network.sections,
        lambda s: Section(
            between=(s.a, s.b),
            km=s.km,
            run_minutes=s.run_seconds / 60,
            tracks=s.tracks,
            unit_types=list(s.unit_types),
            guessed=sorted(s.guessed),
        ),
    )


@router.get("/timetables/{timetable_id}/links")
def list_links(case: TheCase, pager: ThePager) -> Page[Link]:
    return pager.among(
        case.network.links,
        lambda link: Link(
            between=(link.a, link.b),
            kind=link.kind,
            minutes=link.seconds / 60,
            operator=link.operator or None,
            every_minutes=link.every_seconds and link.every_seconds / 60,
        ),
    )


@router.get("/timetables/{timetable_id}/trains")
def list_trains(case: TheCase, pager: ThePager) -> Page[Train]:
    """As published."""
    return pager.among(case.trains, Train.model_validate)
