"""Reads a case from its files."""

import zoneinfo
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol

from turnout.errors import InputError, Problem
from turnout.formats.bundles import Bundle
from turnout.formats.case_columns import OPTIONAL_TABLES, SETTINGS_FILE, TABLES
from turnout.formats.case_network import read_network
from turnout.formats.case_rows import reference
from turnout.formats.case_timetable import read_trains
from turnout.formats.contingency.table import read_plans
from turnout.formats.documents import load_toml, refuse_newer, validated
from turnout.formats.duties.fitting import RELIEF_STATIONS, unknown_reliefs
from turnout.formats.duties.table import read_duties
from turnout.formats.problems import Problems, did_you_mean
from turnout.formats.rotations.table import read_rotations
from turnout.formats.sheets import Sheet, TextSheet
from turnout.formats.tables import Row, Table
from turnout.garbage import seldom_collected
from turnout.model.case import Case
from turnout.model.demand import Demand
from turnout.model.rolling_stock import with_rotations
from turnout.model.settings import CASE_FORMAT_VERSION, Settings

MOST_PASSENGERS_IN_A_ROW = 1_000_000


class CaseParts(Protocol):
    """Where a case's tables and settings are. A table goes by the name of its CSV file."""

    def __contains__(self, file: str) -> bool: ...

    def sheet(self, file: str) -> Sheet: ...

    def settings(self) -> dict[str, Any]: ...

    def placed(self, problem: Problem) -> Problem:
        """A fault in a setting, with the place where that is written."""


@dataclass(frozen=True)
class BundleParts(CaseParts):
    bundle: Bundle

    def __contains__(self, file: str) -> bool:
        return file in self.bundle

    def sheet(self, file: str) -> Sheet:
        return TextSheet(self.bundle.read(file), file)

    def settings(self) -> dict[str, Any]:
        return load_toml(self.bundle.read(SETTINGS_FILE), SETTINGS_FILE)

    def placed(self, problem: Problem) -> Problem:
        return problem


@seldom_collected()
def read_parts(parts: CaseParts) -> Case:
    problems = Problems()
    document = None
    with problems.collecting():
        document = parts.settings()
    with _placing(parts):
        refuse_newer(document, CASE_FORMAT_VERSION, SETTINGS_FILE)
    tables = _tables(parts, problems)
    unreadable = problems.count
    if document is not None:
        with problems.collecting(), _placing(parts):
            settings = validated(Settings, document, SETTINGS_FILE)
            check_timezone(settings.timezone, SETTINGS_FILE, "timezone")
    if unreadable:
        problems.raise_if_any()
    network = read_network(
        tables["stations.csv"],
        tables["sections.csv"],
        tables.get("walks.csv", ()),
        tables.get("links.csv", ()),
    )
    trains = read_trains(tables["trains.csv"], tables["calls.csv"], network)
    if not trains:
        problems.add(Problem("A case needs at least one train.", tables["trains.csv"].file))
    demand = tuple(_demand(tables["demand.csv"], network.station))
    plans = read_plans(tables.get("contingency.csv", ()), network, {t.line for t in trains})
    problems.raise_if_any()
    case = Case(settings, network, trains, demand, plans)
    duties = read_duties(tables.get("duties.csv", ()), case)
    rotations = read_rotations(tables.get("rotations.csv", ()), case)
    for cause in unknown_reliefs(case).values():
        problems.add(parts.placed(Problem(cause, SETTINGS_FILE, field=RELIEF_STATIONS)))
    problems.raise_if_any()
    return with_rotations(replace(case, duties=duties), rotations)


def check_timezone(name: str, file: str, field: str) -> None:
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError) as error:
        hint = did_you_mean(name, sorted(zoneinfo.available_timezones()), cutoff=0.8)
        cause = f"{name!r} is not a time zone.{hint or ' Write one such as Europe/Zurich.'}"
        raise InputError(Problem(cause, file, field=field)) from error


@contextmanager
def _placing(parts: CaseParts) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*map(parts.placed, error.problems)) from error


def _tables(parts: CaseParts, problems: Problems) -> dict[str, Table]:
    tables = {}
    for file, columns in TABLES.items():
        if file in parts or file not in OPTIONAL_TABLES:
            with problems.collecting():
                tables[file] = Table(parts.sheet(file), columns, problems)
    return tables


def _demand(table: Table, stations: Collection[str]) -> Iterator[Demand]:
    journey = table.reader(("origin", "destination"), partial(_journey, stations))
    wishes = table.reader(("start", "end", "passengers"), _wishes)
    return (Demand(*journey(row), *wishes(row)) for row in table)


def _journey(stations: Collection[str], row: Row) -> tuple[str, str]:
    origin = reference(row, "origin", stations, "stations.csv")
    destination = reference(row, "destination", stations, "stations.csv")
    if origin == destination and not row.failed:
        row.report("destination", f"The journey starts and ends at {origin!r}.")
    return origin, destination


def _wishes(row: Row) -> tuple[int, int, int]:
    row.require("start", "end", "passengers")
    start, end = row.time("start"), row.time("end")
    if start is not None and end is not None and end < start:
        row.report("end", "The period ends before it starts. After midnight, count on: 24:10.")
    passengers = row.whole("passengers", most=MOST_PASSENGERS_IN_A_ROW)
    return start or 0, end or 0, passengers or 0
