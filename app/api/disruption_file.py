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


class Closure(Answer):
    """Either `between` or `at`. Stations go by code or by name."""

    between: tuple[str, str] | None = omitted_if(None)
    """The shortest stretch between two stations."""
    at: str | None = omitted_if(None)
    """A station."""
    start: Clock | None = omitted_if(None)
    """By default, `now`."""
    end: Clock | None = omitted_if(None)
    """Without it, an hour is assumed."""
    latest_end: Clock | None = omitted_if(None)
    """What recommended plans are tested against. With no `end`, an hour after the assumed one."""
    tracks: int | None = omitted_if(None)
    """How many are closed. By default, all."""
    traps: bool = omitted_if(False)
    """Whether the trains that are on the stretch must stay there."""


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
    delays: tuple[Delay, ...] = omitted_if(())
    fleet: Fleet | None = omitted_if(None)
