"""The shape of a disruption file, as clients see it. `turnout.formats` is what reads one."""

from typing import Annotated

from pydantic import Field

from app.api.schema import Answer, like
from turnout.model.value import omitted_if

Clock = Annotated[str, Field(examples=["07:05"])]

EXAMPLE = {
    "now": "07:05",
    "closures": [{"between": ["LAU", "REN"], "start": "07:05", "end": "08:20"}],
}


class Period(Answer):
    start: Clock | None = omitted_if(None)
    """By default, `now`."""
    end: Clock | None = omitted_if(None)
    """Without it, an hour is assumed."""
    latest_end: Clock | None = omitted_if(None)
    """What recommended plans are tested against. With no `end`, an hour after the assumed one."""


class Closure(Period):
    """Either `between` or `at`. Stations go by code or by name."""

    between: tuple[str, str] | None = omitted_if(None)
    """The shortest stretch between two stations."""
    at: str | None = omitted_if(None)
    """A station."""
    tracks: int | None = omitted_if(None)
    """How many are closed. By default, all."""
    traps: bool = omitted_if(False)
    """Whether the trains that are on the stretch must stay there."""
    speed_kmh: float | None = omitted_if(None)
    """The limit on the tracks that stay open."""
    setup_minutes: float = omitted_if(0)
    """For so long from the start, those are closed too."""


class NoStop(Period):
    """Trains can pass the station, but not stop there."""

    at: str = like("MOR")


class SpeedLimit(Period):
    """On all tracks of the shortest stretch between two stations."""

    between: tuple[str, str] = like(["LAU", "VEV"])
    speed_kmh: float = like(30)
    setup_minutes: float = omitted_if(0)
    """For so long from the start, no train passes."""


class Failure(Period):
    """The train blocks its track until the end, and then leaves service. Give `at` or `after`."""

    train: str = like("S2-VAL-0610")
    at: str | None = omitted_if(None)
    """The station that it stands in."""
    after: str | None = omitted_if(None)
    """The station that it left last, if it stands on the line."""
    call: int | None = omitted_if(None)
    """That station's position in the train, from 0, where the train comes there twice."""


class Delay(Answer):
    """The train leaves that station at least that late."""

    train: str = like("S2-VAL-0610")
    station: str = like("COS")
    minutes: float = like(7)
    call: int | None = omitted_if(None)
    """Its position in the train, from 0, where the train leaves the station twice."""


class Fleet(Answer):
    """Of the line's trains that set out from `start` to before `end`, only some can run."""

    line: str | None = omitted_if(None)
    lines: tuple[str, ...] = omitted_if(())
    """In place of `line`: several that are cut as one."""
    start: Clock
    end: Clock
    keep: int | None = omitted_if(None)
    """How many in each direction."""
    units: int | None = omitted_if(None)
    """In place of `keep`: how many units there are to work them."""


class DisruptionFile(Answer):
    now: Clock | None = omitted_if(None)
    """Without it, the disruption is known in advance."""
    until: Clock | None = omitted_if(None)
    """The end of the window for decisions. By default, two hours after the last closure or
    the fleet period, else 150 minutes after the start."""
    closures: tuple[Closure, ...] = omitted_if(())
    no_stops: tuple[NoStop, ...] = omitted_if(())
    speed_limits: tuple[SpeedLimit, ...] = omitted_if(())
    failures: tuple[Failure, ...] = omitted_if(())
    delays: tuple[Delay, ...] = omitted_if(())
    fleet: Fleet | None = omitted_if(None)
