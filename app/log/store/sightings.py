"""What live data said through the day, kept so that a past moment shows the trains as they ran."""

import datetime as dt
import zlib
from collections.abc import Sequence

from sqlalchemy import select

from app.log.store.tables import SightingRow
from app.shared import clock
from app.shared.store.database import Store
from turnout.model.value import Value
from turnout.troubles.delay import Delay

_EVERY = 120


class Sighting(Value):
    late: tuple[Delay, ...] = ()
    cancelled: tuple[str, ...] = ()


def keep(
    store: Store, network_id: int, timetable_id: int, day: dt.date, time: int, seen: Sighting
) -> None:
    """If it is news, and at most every two minutes."""
    last = latest(store, network_id, day)
    if (read(last) if last else Sighting()) == seen or (last and 0 <= time - last.time < _EVERY):
        return
    row = SightingRow(network_id=network_id, timetable_id=timetable_id, day=day, time=time)
    row.at, row.content = clock.now(), zlib.compress(seen.model_dump_json().encode())
    with store.transaction() as session:
        session.add(row)


def read(row: SightingRow) -> Sighting:
    return Sighting.model_validate_json(zlib.decompress(row.content))


def latest(
    store: Store, network_id: int, day: dt.date, until: dt.datetime | None = None
) -> SightingRow | None:
    query = select(SightingRow).filter_by(network_id=network_id, day=day)
    query = query.where(SightingRow.at <= until) if until else query
    with store.glance() as session:
        return session.scalar(query.order_by(SightingRow.id.desc()).limit(1))


def during(
    store: Store, network_id: int, day: dt.date, start: int, end: int
) -> Sequence[SightingRow]:
    query = select(SightingRow).filter_by(network_id=network_id, day=day)
    with store.glance() as session:
        return session.scalars(query.where(SightingRow.time.between(start, end))).all()
