"""Renaming a network, archiving it, bringing it back, and removing it."""

from sqlalchemy.orm import Session

from app.days.turning import up_to_date
from app.imports.importer import LONGEST_NAME
from app.live.store import sources
from app.log.store import events
from app.log.store.state import State, locked_state
from app.log.store.tables import Kind
from app.networks.store import networks, removal
from app.playbooks.store import playbooks
from app.shared import clock
from app.shared.store import audit
from app.shared.store.database import ConflictError, Store
from turnout.errors import InputError, Problem
from turnout.words import count, listed


def rename(store: Store, by: str, network_id: int, name: str) -> None:
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        cause = f"Give a name of 1 to {LONGEST_NAME} printable characters."
        raise InputError(Problem(cause, field="name"))
    with store.transaction() as session:
        network = networks.hold(session, network_id)
        if network.name != name:
            text = f"Renamed from “{network.name}” to “{name}”"
            network.name = name
            _log(store, session, network_id, by, text)
            audit.add(session, by, "network.rename", f"network {network_id}: {text}")


def going_on(store: Store, state: State) -> str | None:
    """What keeps a network from being archived. Nothing in a rehearsal does."""
    if state.network_id in sources.rehearsal_ids(store):
        return None
    reports = sum(not incident.is_alert for incident in state.open.values())
    found = [count(reports, "open report")] * bool(reports)
    found += [count(len(state.working), "working plan")] * bool(state.working)
    return listed(found) if found else None


def archive(store: Store, by: str, network_id: int) -> None:
    """With its rehearsals. A playbook that is being made stops."""
    up_to_date(store, network_id)
    with store.transaction() as session:
        network = networks.hold(session, network_id)
        if network.archived_at:
            return
        if still := going_on(store, locked_state(store, session, network_id)):
            raise ConflictError(f"{network.name} has {still}. Close what is open first.")
        family = [networks.hold(session, n) for n in sources.with_rehearsals(session, network_id)]
        for each in (each for each in family if not each.archived_at):
            each.archived_at = clock.now()
            _log(store, session, each.id, by, "The network was archived")
            if playbook := playbooks.under_way(session, each.id):
                playbooks.stop(session, playbook)
        audit.add(session, by, "network.archive", f"network {network_id}: {network.name}")


def bring_back(store: Store, by: str, network_id: int) -> None:
    """A rehearsal of it comes back when it is next started."""
    with store.transaction() as session:
        network = networks.hold(session, network_id)
        if network.archived_at:
            network.archived_at = None
            _log(store, session, network_id, by, "The network was brought back from the archive")
            audit.add(session, by, "network.unarchive", f"network {network_id}: {network.name}")


def remove(store: Store, by: str, network_id: int) -> None:
    """For good, with its rehearsals and its log. Only the audit log still tells of it."""
    with store.transaction() as session:
        name = removal.remove(session, network_id)
        audit.add(session, by, "network.remove", f"network {network_id}: {name}")


def _log(store: Store, session: Session, network_id: int, by: str, text: str) -> None:
    day = locked_state(store, session, network_id).day
    events.add(session, network_id, by, Kind.NETWORK, text, day=day)
