"""Every network with how much is open on it, and where a visit begins."""

from dataclasses import dataclass

from app.live.store import sources
from app.networks.examples import FEATURED_NETWORK
from app.networks.store import networks
from app.networks.store.tables import NetworkRow, TimetableRow
from app.reports.store import disruptions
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
    counts = disruptions.open_counts(store)
    return [Listing(timetable, counts.get(timetable.id, 0)) for timetable in own + examples]


def starting_point(store: Store) -> NetworkRow | None:
    """The network that was last added or reported on, but no rehearsal. Else the featured one."""
    rehearsals = sources.rehearsal_ids(store)
    listed = [t.network for t in networks.current_timetables(store)]
    real = [network for network in listed if network.id not in rehearsals]
    touched = {network.id: network.created_at for network in real if not network.example}
    touched |= disruptions.last_reported(store)
    used = [network for network in real if network.id in touched]
    featured = (network for network in real if network.example == FEATURED_NETWORK)
    newest = max(used, key=lambda network: touched[network.id], default=None)
    return newest or next(featured, None) or next(iter(listed), None)
