"""Every network with its latest disruptions, and where a visit begins."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.desk.examples import FEATURED_DISRUPTION
from app.store import disruptions, networks
from app.store.database import Store
from app.store.tables import DisruptionRow, JobRow, NetworkRow, TimetableRow

_LATEST = 12


@dataclass(frozen=True)
class Listing:
    timetable: TimetableRow
    disruptions: Sequence[tuple[DisruptionRow, JobRow | None]]


def overview(store: Store) -> list[Listing]:
    """The user's own networks, the newest first, and then the examples."""
    timetables = networks.current_timetables(store)
    own = [timetable for timetable in reversed(timetables) if not timetable.network.example]
    examples = [timetable for timetable in timetables if timetable.network.example]
    return [
        Listing(timetable, disruptions.of_network(store, timetable.network_id, _LATEST))
        for timetable in own + examples
    ]


def starting_point(store: Store) -> JobRow | NetworkRow | None:
    """What the user last added: a network, or a disruption's solve. Else the featured example."""
    listings = overview(store)
    listed = [listing.timetable.network for listing in listings]
    solved = [(row, job) for listing in listings for row, job in listing.disruptions if job]
    own: list[JobRow | NetworkRow] = [network for network in listed if not network.example]
    own += [job for row, job in solved if not (row.example or row.is_alert)]
    featured = (job for row, job in solved if row.example == FEATURED_DISRUPTION)
    newest = max(own, key=lambda row: row.created_at, default=None)
    return newest or next(featured, None) or next(iter(listed), None)
