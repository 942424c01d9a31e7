"""What has become of a stored disruption."""

from enum import StrEnum

from app.log.store.state import State
from app.log.store.tables import Kind
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared.store.database import ConflictError


class DisruptionState(StrEnum):
    OPEN = "open"
    REPLACED = "replaced"
    """By a later version of itself, or by a later alert."""
    CLOSED = "closed"
    WHAT_IF = "what_if"
    PLAYBOOK = "playbook"


_WHY_NOT = {
    DisruptionState.REPLACED: "This disruption has been replaced by a later one.",
    DisruptionState.CLOSED: "This disruption has been closed.",
    DisruptionState.WHAT_IF: "This is only a what-if. If it has happened, report it.",
    DisruptionState.PLAYBOOK: "This is an entry of a playbook. If it has happened, report it.",
}


def standing(state: State, row: DisruptionRow) -> DisruptionState:
    if row.purpose != Purpose.REPORT:
        return DisruptionState(row.purpose)
    incident = state.incidents.get(row.incident_id)
    if incident is None or incident.version_id != row.id:
        return DisruptionState.REPLACED
    if incident.ended is None:
        return DisruptionState.OPEN
    is_closed = incident.ended.kind in (Kind.CLOSED, Kind.LAPSED)
    return DisruptionState.CLOSED if is_closed else DisruptionState.REPLACED


def check_open(state: State, row: DisruptionRow) -> None:
    if cause := _WHY_NOT.get(standing(state, row)):
        raise ConflictError(cause)


def check_solvable(state: State, row: DisruptionRow) -> None:
    if row.purpose != Purpose.WHAT_IF:
        check_open(state, row)
