"""Networks, the versions of their timetables, and which is in use."""

import datetime as dt
from collections.abc import Sequence

from sqlalchemy import bindparam, select, update
from sqlalchemy.orm import Session

from app.log.store import events
from app.log.store.state import State, locked_state, state_of, states
from app.log.store.tables import Kind
from app.networks.store.service_hours import ServiceHours
from app.networks.store.tables import NetworkRow, TimetableRow
from app.shared.store.database import ConflictError, NotFoundError, Store, is_id, require
from turnout.formats.cases import case_to_bytes
from turnout.model.case import Case

_VERSIONS = select(TimetableRow).filter_by(network_id=bindparam("network_id"), is_version=True)
_NEWEST = _VERSIONS.order_by(TimetableRow.version.desc()).limit(1)
_EVERY = select(NetworkRow).order_by(NetworkRow.id)


class OvertakenError(Exception):
    """Another change came first. Start again from there, or it would be lost."""


def unnumbered(case: Case) -> TimetableRow:
    return TimetableRow(date=case.settings.date, case_zip=case_to_bytes(case), notes=[])


def create(
    session: Session,
    timetable: TimetableRow,
    case: Case,
    by: str,
    example: str | None = None,
    *,
    has_own_clock: bool = False,
) -> TimetableRow:
    """A new network, with this as its first version."""
    session.add(network := NetworkRow(name=case.settings.name, example=example))
    session.flush()
    timetable.network_id, timetable.version = network.id, 1
    session.add(timetable)
    session.flush()
    today = ServiceHours.of(case).running_day()
    details = {} if has_own_clock else _moved(timetable.date, today)
    _announce(session, timetable, by, timetable.date or today, details)
    return timetable


def find(store: Store, network_id: int) -> NetworkRow:
    return store.get(NetworkRow, network_id)


def every(store: Store) -> Sequence[NetworkRow]:
    """Archived or not, the oldest first."""
    with store.glance() as session:
        return session.scalars(_EVERY).all()


def hold(session: Session, network_id: int) -> NetworkRow:
    """As it is now. Nobody else changes it, or adds to its log, until the transaction ends."""
    # A write that changes nothing locks the row on both databases, so changes take turns.
    touch = update(NetworkRow).filter_by(id=network_id).values(name=NetworkRow.name)
    afresh = touch.returning(NetworkRow).execution_options(populate_existing=True)
    if is_id(network_id) and (network := session.scalar(afresh)):
        return network
    raise NotFoundError(f"There is no network {network_id}.")


def check_in_use(network: NetworkRow) -> None:
    if network.archived_at:
        raise ConflictError(f"{network.name} is archived. A planner can bring it back.")


def lock(session: Session, network_id: int) -> TimetableRow:
    """For any change to it. Gives its newest version, which stays so until the transaction ends."""
    check_in_use(hold(session, network_id))
    return session.scalars(_NEWEST, {"network_id": network_id}).one()


def number(session: Session, timetable: TimetableRow, newest: TimetableRow) -> None:
    timetable.network_id, timetable.version = newest.network_id, newest.version + 1
    session.add(timetable)
    session.flush()


def append(
    store: Store,
    session: Session,
    timetable: TimetableRow,
    newest: TimetableRow,
    case: Case,
    by: str,
) -> None:
    """As the next version. One for another day does not touch a day that is running."""
    number(session, timetable, newest)
    state, today = (
        locked_state(store, session, newest.network_id),
        ServiceHours.of(case).running_day(),
    )
    was_dated = require(session, TimetableRow, state.timetable_id).date is not None
    day = timetable.date or (today if was_dated else state.day)
    if day == state.day:
        details: dict[str, bool] = {}
    elif may_move(state, day, today, was_dated):
        details = _moved(timetable.date, today)
    else:
        details = {"in_use": False}
    _announce(session, timetable, by, day, details)


def move_if_idle(
    store: Store, session: Session, timetable: TimetableRow, today: dt.date, by: str
) -> None:
    """To another day of the newest version, unless that would touch a day that is running."""
    lock(session, timetable.network_id)
    state, day = locked_state(store, session, timetable.network_id), timetable.date
    if day and day != state.day and may_move(state, day, today):
        columns = {"day": day, "timetable_id": timetable.id, "details": _moved(day, today)}
        events.add(
            session, state.network_id, by, Kind.VERSION, f"Moved to {day:%A} {day}", **columns
        )


def may_move(state: State, day: dt.date, today: dt.date, is_dated: bool = True) -> bool:
    """To today, always. To another day only if nothing is going on."""
    is_running = is_dated and today in (state.day, state.missing and state.missing.day)
    return day == today or not (is_running or state.working or (state.open and state.follows_clock))


def _moved(day: dt.date | None, today: dt.date) -> dict[str, bool]:
    """A day that was long over when it was chosen is one to study, and the network stays on it."""
    return {"follows": day is None or (today - day).days <= 1}


def _announce(
    session: Session, timetable: TimetableRow, by: str, day: dt.date, details: dict[str, bool]
) -> None:
    text = ": ".join(filter(None, (f"Timetable version {timetable.version}", timetable.change)))
    columns = {"day": day, "timetable_id": timetable.id, "details": details}
    events.add(session, timetable.network_id, by, Kind.VERSION, text, **columns)


def newest_version(store: Store, network_id: int) -> TimetableRow:
    """It has the latest edits and counts, and may be of another day than the one in use."""
    state_of(store, network_id)
    with store.glance() as session:
        return session.scalars(_NEWEST, {"network_id": network_id}).one()


def current_timetable(store: Store, network_id: int) -> TimetableRow:
    """The one in use."""
    return store.kept(TimetableRow, state_of(store, network_id).timetable_id)


def stored_case(store: Store, timetable_id: int) -> Case:
    """For an id from an address. This process may still hold the case of a removed network."""
    return store.case(store.get(TimetableRow, timetable_id).id)


def current_ids(store: Store) -> list[int]:
    return [state.timetable_id for state in states(store)]


def of_day(session: Session, network_id: int, day: dt.date) -> Sequence[TimetableRow]:
    """The newest first."""
    query = select(TimetableRow).filter_by(network_id=network_id, date=day)
    return session.scalars(
        query.order_by(TimetableRow.version.desc(), TimetableRow.id.desc())
    ).all()


def example_id(session: Session, example: str) -> int | None:
    return session.scalar(select(NetworkRow.id).filter_by(example=example))
