"""What a dispatcher can ask to have changed in a plan."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from turnout.model.clock import Time
from turnout.model.value import Value, omitted_if

MOST_MINUTES = 240


class _Change(Value):
    model_config = ConfigDict(extra="forbid")


class Lock(_Change):
    """A further search keeps a locked action."""

    do: Literal["lock", "unlock"]
    action: str


class Forbid(_Change):
    """Takes an action out, and keeps it out of a further search."""

    do: Literal["forbid"]
    action: str
    train: str | None = None
    """Only for this one of its trains."""
    altogether: bool = False
    """For a turn, every turn at its station. For a bus, every bus."""


class Allow(_Change):
    """Lifts a ban."""

    do: Literal["allow"]
    ban: Annotated[int, Field(ge=0)]
    """Its position in the plan's `locks.bans`."""


class Cancel(_Change):
    do: Literal["cancel"]
    train: str


class Shorten(_Change):
    """A train of coupled units leaves one at its origin, where another train can take it."""

    do: Literal["shorten"]
    train: str


class AtCall(_Change):
    """Turns a train at a call, starts it there, runs it through, or adds a stop there."""

    do: Literal["turn", "start", "skip", "stop"]
    train: str
    call: Annotated[int, Field(ge=0)]
    """Its position in the published train, from 0."""


class Hold(_Change):
    do: Literal["hold"]
    train: str
    call: Annotated[int, Field(ge=0)]
    minutes: Annotated[int, Field(ge=1, le=MOST_MINUTES)]
    """Beyond when it leaves in the plan."""


class Divert(_Change):
    """Sends a train the shortest other way from one of its calls to a later one.

    With a `destination` in place of `rejoin`, it ends at that other terminal. With an `origin` in
    place of `call`, it starts from that one.
    """

    do: Literal["divert"]
    train: str
    call: Annotated[int, Field(ge=0)] | None = omitted_if(None)
    rejoin: Annotated[int, Field(ge=1)] | None = omitted_if(None)
    origin: str | None = omitted_if(None)
    destination: str | None = omitted_if(None)

    @model_validator(mode="after")
    def _has_two_ends(self) -> Self:
        ends = "call", "origin", "rejoin", "destination"
        given = tuple(name for name in ends if getattr(self, name) is not None)
        if given not in (("call", "rejoin"), ("call", "destination"), ("origin", "rejoin")):
            raise ValueError("give call and rejoin, call and destination, or origin and rejoin")
        return self


class Retime(_Change):
    """Moves a whole train. Only one that a fleet cut is about can run earlier."""

    do: Literal["retime"]
    train: str
    minutes: Annotated[int, Field(ge=-MOST_MINUTES, le=MOST_MINUTES)]
    """After its published time."""


class AddTrain(_Change):
    """An extra train, or a unit moved empty, by the shortest way."""

    do: Literal["extra", "empty"]
    origin: str
    destination: str
    first: Time
    """When it leaves."""
    line: str | None = None
    """Whose kind of unit it has. By default, the line that runs most over its way."""


class Bus(_Change):
    """One trip, or with `every` and `last` a shuttle. It calls at each station on the way."""

    do: Literal["bus"]
    origin: str
    destination: str
    first: Time
    last: Time | None = None
    every: Annotated[int, Field(ge=1, le=MOST_MINUTES)] | None = None
    """Minutes."""
    both_ways: bool = True


Addition = Cancel | Shorten | AtCall | Hold | Divert | Retime | AddTrain | Bus
Change = Annotated[Lock | Forbid | Allow | Addition, Field(discriminator="do")]
