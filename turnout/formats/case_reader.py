"""Reads a case from its files."""

import zoneinfo
from collections.abc import Collection

from turnout.errors import InputError, Problem
from turnout.formats.bundles import Bundle
from turnout.formats.case_columns import SETTINGS_FILE, TABLES
from turnout.formats.case_network import read_network
from turnout.formats.case_rows import reference
from turnout.formats.case_timetable import read_trains
from turnout.formats.documents import load_toml, refuse_newer, validated
from turnout.formats.problems import Problems, did_you_mean
from turnout.formats.tables import Row, Table
from turnout.model.case import Case
from turnout.model.demand import Demand
from turnout.model.settings import CASE_FORMAT_VERSION, Settings

MOST_PASSENGERS_IN_A_ROW = 1_000_000


def read_bundle(bundle: Bundle) -> Case:
    problems = Problems()
    document = None
    with problems.collecting():
        document = load_toml(bundle.read(SETTINGS_FILE), SETTINGS_FILE)
    refuse_newer(document, CASE_FORMAT_VERSION, SETTINGS_FILE)
    tables = _tables(bundle, problems)
    unreadable = problems.count
    if document is not None:
        with problems.collecting():
            settings = validated(Settings, document, SETTINGS_FILE)
            check_timezone(settings.timezone, SETTINGS_FILE, "timezone")
    if unreadable:
        problems.raise_if_any()
    network = read_network(
        tables["stations.csv"], tables["sections.csv"], tables.get("walks.csv", ())
    )
    trains = read_trains(tables["trains.csv"], tables["calls.csv"], network)
    if not trains:
        problems.add(Problem("A case needs at least one train.", "trains.csv"))
    demand = tuple(_demand(row, network.station) for row in tables["demand.csv"])
    problems.raise_if_any()
    return Case(settings, network, trains, demand)


def check_timezone(name: str, file: str, field: str) -> None:
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError) as error:
        hint = did_you_mean(name, sorted(zoneinfo.available_timezones()), cutoff=0.8)
        cause = f"{name!r} is not a time zone.{hint or ' Write one such as Europe/Zurich.'}"
        raise InputError(Problem(cause, file, field=field)) from error


def _tables(bundle: Bundle, problems: Problems) -> dict[str, Table]:
    tables = {}
    for file, columns in TABLES.items():
        if file in bundle or file != "walks.csv":
            with problems.collecting():
                tables[file] = Table(bundle.read(file), file, columns, problems)
    return tables


def _demand(row: Row, stations: Collection[str]) -> Demand:
    origin = reference(row, "origin", stations, "stations.csv")
    destination = reference(row, "destination", stations, "stations.csv")
    if origin == destination and not row.failed:
        row.report("destination", f"The journey starts and ends at {origin!r}.")
    row.require("start", "end", "passengers")
    start, end = row.time("start"), row.time("end")
    if start is not None and end is not None and end < start:
        row.report("end", "The period ends before it starts. After midnight, count on: 24:10.")
    passengers = row.whole("passengers", most=MOST_PASSENGERS_IN_A_ROW)
    return Demand(origin, destination, start or 0, end or 0, passengers or 0)
