"""Every network with how much is open on it, and where a visit begins."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from app.live.store import sources
from app.log.store.state import State, states
from app.networks.examples import FEATURED_NETWORK
from app.networks.store import networks
from app.networks.store.tables import NetworkRow, TimetableRow
from app.shared.store.database import Store


@dataclass(frozen=True)
class Listing:
    timetable: TimetableRow
    open_disruptions: int


def overview(store: Store) -> list[Listing]:
    """The user's own networks, the newest first, and then the examples."""
    timetables = networks.current_timetables(store)
    own = [timetable for timetable in reversed(timetables) if not timetable.network.example]
    examples = [timetable for timetable in timetables if timetable.network.example]
    counts = {state.network_id: _open_by_now(state) for state in states(store)}
    return [Listing(each, counts.get(each.network_id, 0)) for each in own + examples]


def _open_by_now(state: State) -> int:
    return sum(incident.changed.day <= state.day for incident in state.open.values())


def _last_reported(state: State) -> Iterator[tuple[int, dt.datetime]]:
    if times := [each.changed.at for each in state.incidents.values() if not each.is_alert]:
        yield state.network_id, max(times)


def starting_point(store: Store) -> NetworkRow | None:
    """The network that was last added or reported on, but no rehearsal. Else the featured one."""
    rehearsals = sources.rehearsal_ids(store)
    listed = [t.network for t in networks.current_timetables(store)]
    real = [network for network in listed if network.id not in rehearsals]
    touched = {network.id: network.created_at for network in real if not network.example}
    touched |= dict(last for state in states(store) for last in _last_reported(state))
    used = [network for network in real if network.id in touched]
    featured = (network for network in real if network.example == FEATURED_NETWORK)
    newest = max(used, key=lambda network: touched[network.id], default=None)
    return newest or next(featured, None) or next(iter(listed), None)
