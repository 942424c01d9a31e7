"""What a station tells its passengers under a plan."""

from turnout.model.action import ServiceKind
from turnout.model.clock import Time
from turnout.model.value import Value


class Announcement(Value):
    text: str
    is_new: bool = False
    """The plan that this one follows did not say so."""


class Departure(Value):
    """One that is not as published. Buses that leave together are one."""

    train: str | None
    kind: ServiceKind
    line: str | None
    destination: str
    """The published one, if it has one."""
    published: Time | None
    departure: Time | None
    """None if nobody can leave with it from here."""
    text: str
    is_new: bool = False
    number: str | None = None


class Ride(Value):
    service: str
    kind: ServiceKind
    line: str | None
    towards: str
    """Where it ends under the plan."""
    station: str
    departure: Time
    changes_at: str | None
    """None for the last, which is left at the destination."""
    arrival: Time | None
    is_full: bool


class Arrival(Value):
    station: str
    arrival: Time | None
    """None if nothing gets there any more that day."""
    usually: Time


class Way(Value):
    """For those whose usual journey the plan makes worse."""

    instead_of: Time
    """When that leaves."""
    destinations: tuple[Arrival, ...]
    rides: tuple[Ride, ...]
    needs_reopening: bool
    text: str

    @property
    def minutes_later(self) -> list[int]:
        """The least and the most, or one if they are the same. Empty if none arrives later."""
        later = [(d.arrival or 0) // 60 - d.usually // 60 for d in self.destinations]
        return sorted({max(0, min(later)), max(later)}) if max(later) > 0 else []


class Notice(Value):
    station: str
    announcements: tuple[Announcement, ...]
    departures: tuple[Departure, ...]


class StationSheet(Notice):
    start: Time
    ways: tuple[Way, ...]
    """To each destination at most one: for the first journey there that is worse than usual."""
