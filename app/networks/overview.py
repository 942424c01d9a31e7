"""Every network with how much is open on it, and where a visit begins."""

from dataclasses import dataclass

from app.live.store import sources
from app.log.store.state import State, states
from app.networks.examples import FEATURED_NETWORK
from app.networks.store import networks
from app.networks.store.tables import NetworkRow
from app.shared.store.database import Store


@dataclass(frozen=True)
class Listing:
    network: NetworkRow
    open_disruptions: int


def overview(store: Store) -> list[Listing]:
    """The user's own networks, the newest first, and then the examples."""
    every = networks.every(store)
    own = [network for network in reversed(every) if not network.example]
    examples = [network for network in every if network.example]
    counts = {state.network_id: _open_by_now(state) for state in states(store)}
    return [Listing(each, counts.get(each.id, 0)) for each in own + examples]


def _open_by_now(state: State) -> int:
    return sum(incident.changed.day <= state.day for incident in state.open.values())


def starting_point(store: Store) -> NetworkRow | None:
    """The network that was last added or reported on, but no rehearsal. Else the featured one."""
    rehearsals = sources.rehearsal_ids(store)
    listed = [network for network in networks.every(store) if not network.archived_at]
    real = [network for network in listed if network.id not in rehearsals]
    touched = {network.id: network.created_at for network in real if not network.example}
    touched |= {state.network_id: state.reported_at for state in states(store) if state.reported_at}
    used = [network for network in real if network.id in touched]
    featured = (network for network in real if network.example == FEATURED_NETWORK)
    newest = max(used, key=lambda network: touched[network.id], default=None)
    return newest or next(featured, None) or next(iter(listed), None)
