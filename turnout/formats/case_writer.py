"""The files of a case, with plain values that any CSV reader takes as they are."""

from collections.abc import Iterable, Iterator
from typing import Any

import tomli_w

from turnout.formats.case_columns import SETTINGS_FILE, TABLES, join_list
from turnout.formats.contingency.table import plan_rows
from turnout.formats.duties.table import duty_cells
from turnout.formats.rotations.table import rotation_cells
from turnout.formats.tables import table_bytes
from turnout.model.case import Case
from turnout.model.clock import format_time
from turnout.model.demand import Demand
from turnout.model.network import Link, Section, Station, Walk
from turnout.model.settings import Settings
from turnout.model.timetable import Train

Cells = tuple[object, ...]


def case_files(case: Case) -> dict[str, bytes]:
    files = {file: table_bytes(TABLES[file].names, rows) for file, rows in case_rows(case).items()}
    return files | {SETTINGS_FILE: tomli_w.dumps(settings_document(case)).encode()}


def case_rows(case: Case) -> dict[str, Iterable[Cells]]:
    return {
        "stations.csv": map(_station, case.network.stations),
        "sections.csv": map(_section, case.network.sections),
        "walks.csv": map(_walk, case.network.walks),
        "links.csv": map(_link, case.network.links),
        "trains.csv": map(_train, case.trains),
        "calls.csv": (cells for train in case.trains for cells in _calls(train)),
        "demand.csv": map(_demand, case.demand),
        "contingency.csv": (row for plan in case.contingency_plans for row in plan_rows(plan)),
        "duties.csv": duty_cells(case.duties),
        "rotations.csv": rotation_cells(case.rotations),
    }


def settings_document(case: Case) -> dict[str, Any]:
    # A default of 2 is read back as 2.0. Validating first gives equal cases equal bytes.
    return Settings.model_validate(case.settings.model_dump()).model_dump(exclude_none=True)


def _minutes(seconds: int | None) -> float | None:
    if seconds is None:
        return None
    return seconds // 60 if seconds % 60 == 0 else round(seconds / 60, 4)


def _flag(value: bool | None) -> int | None:
    return None if value is None else int(value)


def _marks(guessed: frozenset[str]) -> str:
    return "|".join(sorted(guessed))


def _station(station: Station) -> Cells:
    return (
        *(station.code, station.name, station.lat, station.lon, int(station.turn)),
        *(station.platforms, station.spare_units, _minutes(station.min_transfer_seconds)),
        *(join_list(station.aliases), _flag(station.loop), _flag(station.crossover)),
        *(join_list(station.turn_from), station.siding_units, station.depot_units),
        _marks(station.guessed),
    )


def _section(section: Section) -> Cells:
    return (
        *(section.a, section.b, section.km, _minutes(section.run_seconds), section.tracks),
        *(join_list(section.unit_types), _marks(section.guessed)),
    )


def _walk(walk: Walk) -> Cells:
    return walk.a, walk.b, _minutes(walk.seconds), _marks(walk.guessed)


def _link(link: Link) -> Cells:
    return (
        *(link.a, link.b, link.kind, _minutes(link.seconds)),
        *(link.operator, _minutes(link.every_seconds)),
    )


def _train(train: Train) -> Cells:
    return (
        *(train.id, train.line, train.capacity, train.unit_type, train.next, int(train.fixed)),
        *(train.trip_id, train.route_id, train.joined, train.day, train.direction_id),
        None if train.start_time is None else format_time(train.start_time),
        *(_flag(train.exact_times), train.number, train.route_type, _marks(train.guessed)),
    )


def _calls(train: Train) -> Iterator[Cells]:
    for position, call in enumerate(train.calls):
        arrival = format_time(call.arrival) if position > 0 else None
        departure = format_time(call.departure) if position < len(train.calls) - 1 else None
        yield (
            *(train.id, call.station, arrival, departure),
            *(int(call.stops), int(call.pickup), int(call.drop_off)),
            *(call.stop_id, call.stop_sequence, call.pickup_request, call.drop_off_request),
            _marks(call.guessed),
        )


def _demand(demand: Demand) -> Cells:
    period = format_time(demand.start), format_time(demand.end)
    return demand.origin, demand.destination, *period, demand.passengers
