"""What a plan does to passengers, platforms and units."""

from turnout.model.action import ServiceKind
from turnout.model.clock import Time
from turnout.model.result import LeftBehind
from turnout.model.value import Value, omitted_if


class Loss(Value):
    """Against the published day, as in the plan's scores."""

    passengers: int
    """Those who are worse off."""
    passenger_minutes: float
    gave_up: int
    let_down: float | None = omitted_if(None)
    """A fleet cut's inconvenience. Someone who changes counts on the leg that is cut."""


class StationLoss(Loss):
    station: str
    """Where they set out."""


class JourneyLoss(Loss):
    origin: str
    destination: str


class Crowded(Value):
    """A service where it is fullest, or all the buses that are full on one stretch."""

    services: tuple[str, ...]
    name: str
    kind: ServiceKind
    stations: tuple[str, str]
    """From where it first carries so many to where it last does."""
    departure: Time
    """The first one's."""
    passengers: int
    capacity: int | None
    is_full: bool
    is_usually_full: bool
    usually: int | None
    """The most on that stretch on the published day. None for an added service."""


class Turn(Value):
    """A unit that ends a service away from its published end, and holds a platform there."""

    service: str
    name: str
    arrival: Time
    forms: str | None
    forms_name: str | None
    departure: Time | None
    """None if it stays for the rest of the day."""
    has_failed: bool
    """It then forms nothing, and is taken away at `departure`."""
    place: int = 1
    """From 1, the first that no other turn holds. It is not a platform's real number."""


class TurningStation(Value):
    station: str
    platforms: int | None
    is_guessed: bool
    """Whether `platforms` is."""
    most_at_once: int
    turns: tuple[Turn, ...]


class UnitBalance(Value):
    station: str
    unit_type: str
    change: int
    """How many more stand there at the end of the day than are published to."""


class Explanation(Value):
    total: Loss
    minutes_gained: float
    """What the plan saves others, where the score counts that. `total` is net of it."""
    stations: tuple[StationLoss, ...]
    """The worst first, as are the journeys."""
    journeys: tuple[JourneyLoss, ...]
    crowded: tuple[Crowded, ...]
    """What the plan fills, what is full as usual, then the few that gain the most passengers."""
    left_behind: tuple[LeftBehind, ...]
    turning: tuple[TurningStation, ...]
    units: tuple[UnitBalance, ...]
