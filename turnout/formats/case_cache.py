"""A large case that has been read once is kept as plain values, which load five times as fast."""

import hashlib
import marshal
import sys
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from itertools import starmap
from operator import attrgetter
from typing import Any

from turnout.errors import InputError
from turnout.formats.bundles import Bundle
from turnout.formats.cache import Cache, digest_of_code
from turnout.formats.case_columns import SETTINGS_FILE, TABLES
from turnout.formats.case_reader import BundleParts, read_parts
from turnout.garbage import seldom_collected
from turnout.model.case import Case
from turnout.model.contingency import ContingencyPlan
from turnout.model.demand import Demand
from turnout.model.duty import Duty, Work
from turnout.model.network import Link, Network, Section, Station, Walk
from turnout.model.rotation import Rotation, Trip
from turnout.model.settings import Settings
from turnout.model.timetable import Call, Train
from turnout.tuning import PREPARING

_CODE = digest_of_code(
    "formats/*.py",
    "formats/contingency/*.py",
    "formats/duties/*.py",
    "formats/rotations/*.py",
    "model/*.py",
)


@seldom_collected()
def read_bundle(bundle: Bundle) -> Case:
    try:
        files = {name: bundle.read(name) for name in (SETTINGS_FILE, *TABLES) if name in bundle}
    except InputError:  # which the reader reports, with all else that is wrong
        return read_parts(BundleParts(bundle))
    # From the very bytes that the key is of, as the files may be saved again meanwhile.
    parts = BundleParts(Bundle(bundle.name, {name: name for name in files}, files.__getitem__))
    if sum(map(len, files.values())) < PREPARING.bytes_of_tables:
        return read_parts(parts)
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    key = hashlib.sha256(f"{_CODE} {sys.version} {digests}".encode()).hexdigest()
    disk = Cache("cases", PREPARING.most_bytes)
    if content := disk.get(key):
        return _case(*marshal.loads(content))
    case = read_parts(parts)
    disk.put(key, marshal.dumps(_plain(case)))
    return case


def reduced(case: Case) -> tuple[Callable[..., Case], tuple[Any, ...]]:
    """For a pickler, which is slow with so many objects."""
    return _case, _plain(case)


def _plain(case: Case) -> tuple[Any, ...]:
    network = case.network
    return (
        case.settings.model_dump_json(exclude_unset=True),
        _rows(Station, network.stations),
        _rows(Section, network.sections),
        _rows(Walk, network.walks),
        _rows(Link, network.links),
        _rows(Train, (replace(train, calls=()) for train in case.trains)),
        [_rows(Call, train.calls) for train in case.trains],
        _rows(Demand, case.demand),
        [plan.model_dump_json() for plan in case.contingency_plans],
        [(duty.id, _rows(Work, duty.work), duty.job, duty.is_made_up) for duty in case.duties],
        _rows(Rotation, (replace(own, trips=()) for own in case.rotations)),
        [list(map(tuple, own.trips)) for own in case.rotations],
    )


def _rows(kind: Any, values: Iterable[object]) -> list[Any]:
    return list(map(attrgetter(*(field.name for field in fields(kind))), values))


def _case(settings: str, *tables: list[Any]) -> Case:
    stations, sections, walks, links, trains, calls, demand, plans, duties, units, trips = tables
    return Case(
        Settings.model_validate_json(settings),
        Network(
            tuple(starmap(Station, stations)),
            tuple(starmap(Section, sections)),
            tuple(starmap(Walk, walks)),
            tuple(starmap(Link, links)),
        ),
        tuple(
            replace(Train(*train), calls=tuple(starmap(Call, own)))
            for train, own in zip(trains, calls, strict=True)
        ),
        tuple(starmap(Demand, demand)),
        tuple(map(ContingencyPlan.model_validate_json, plans)),
        tuple(Duty(name, tuple(starmap(Work, work)), *rest) for name, work, *rest in duties),
        tuple(
            replace(Rotation(*unit), trips=tuple(starmap(Trip, own)))
            for unit, own in zip(units, trips, strict=True)
        ),
    )
