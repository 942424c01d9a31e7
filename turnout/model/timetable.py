"""The published trains of one service day."""

from dataclasses import dataclass

LAST_ROUTE_TYPE = 1799
"""GTFS's extended types end there."""
MOST_PLACES = 100_000
"""The greatest capacity that a train can be given."""


@dataclass(frozen=True, slots=True)
class Call:
    """A train at a station. At its first and last, arrival and departure are the same."""

    station: str
    arrival: int
    departure: int
    stops: bool = True
    pickup: bool = True
    drop_off: bool = True
    stop_id: str | None = None
    stop_sequence: int | None = None
    guessed: frozenset[str] = frozenset()
    pickup_request: int | None = None
    drop_off_request: int | None = None
    """At a request stop, GTFS's type for it: 2 to phone ahead, or 3 to tell the driver."""


@dataclass(frozen=True, slots=True)
class Train:
    id: str
    line: str
    calls: tuple[Call, ...]
    capacity: int | None = None
    unit_type: str = ""
    next: str | None = None
    """The train that its unit works next."""
    fixed: bool = False
    """Another operator's: it can be delayed, but is never re-planned."""
    trip_id: str | None = None
    route_id: str | None = None
    joined: str | None = None
    """The train that it runs coupled to for part of its way."""
    day: int = 0
    """The service day of its GTFS trip: 0, or -1 for the day before."""
    guessed: frozenset[str] = frozenset()
    direction_id: int | None = None
    start_time: int | None = None
    """When its GTFS trip sets out, in that trip's own day, if its first call may not tell."""
    exact_times: bool | None = None
    """For a run of a trip in frequencies.txt: whether the feed promises its times."""
    number: str | None = None
    """What staff and passengers call it, such as 1213. Several trains may have the same."""
    route_type: int | None = None
    """That of its GTFS route, such as 1 for a metro."""

    @property
    def name(self) -> str:
        """For a message about it."""
        return self.number or self.id

    @property
    def departure(self) -> int:
        return self.calls[0].departure

    @property
    def arrival(self) -> int:
        return self.calls[-1].arrival
