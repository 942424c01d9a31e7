"""The crews' duties, as they are published and as a plan has them. No duty names a person."""

from collections.abc import Container
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from pydantic import ConfigDict, Field

from turnout.model.clock import Time
from turnout.model.value import Value, omitted_if

DRIVER = "driver"

LegRole = Literal["drive", "ride", "taxi"]
"""For a job other than a driver's, to `drive` a train is to work it."""
WorkRole = Literal[LegRole, "break", "standby", "sign_on", "sign_off", "other"]


@dataclass(frozen=True, slots=True)
class Work:
    """One line of a published duty."""

    role: WorkRole
    origin: str
    destination: str
    start: int
    end: int
    train: str | None = None
    first: int = 0
    last: int = 0
    """The positions of the train's calls at which it begins and ends."""

    @property
    def is_leg(self) -> bool:
        """On a train, or on the way to another station by other means."""
        return self.train is not None or self.origin != self.destination


@dataclass(frozen=True)
class Duty:
    """One person's working day. Each piece of work begins where the one before has ended."""

    id: str
    work: tuple[Work, ...]
    job: str = DRIVER
    is_made_up: bool = False

    @cached_property
    def legs(self) -> tuple[Work, ...]:
        return tuple(each for each in self.work if each.is_leg)

    @property
    def depot(self) -> str:
        return self.work[0].origin

    @property
    def home(self) -> str:
        """Where it signs off."""
        return self.work[-1].destination

    @property
    def start(self) -> int:
        return self.work[0].start

    @property
    def end(self) -> int:
        return self.work[-1].end

    @cached_property
    def ready(self) -> int:
        """When it has signed on, and can take a train."""
        return next((w.start for w in self.work if _is_free_or_moving(w)), self.end)

    @cached_property
    def due(self) -> int:
        """To be home later than this is overtime."""
        last = max((n for n, w in enumerate(self.work) if _is_free_or_moving(w)), default=-1)
        return self.work[last + 1].start if last + 1 < len(self.work) else self.end

    @cached_property
    def is_standby(self) -> bool:
        return not self.legs and any(each.role == "standby" for each in self.work)

    def on_only(self, trains: Container[str]) -> "Duty | None":
        """With any other train as other work. None if it then has no train, and is no standby."""
        work = tuple(
            each
            if each.train is None or each.train in trains
            else Work("other", each.origin, each.destination, each.start, each.end)
            for each in self.work
        )
        return replace(self, work=work) if self.is_standby or any(w.train for w in work) else None


def _is_free_or_moving(work: Work) -> bool:
    return work.is_leg or work.role in ("standby", "break")


BY_ALIAS = ConfigDict(validate_by_name=True, serialize_by_alias=True)
"""For a value with the key `from`, which no field can be called."""


class Leg(Value):
    """A stretch of a duty under a plan."""

    model_config = BY_ALIAS

    service: str | None = omitted_if(None)
    """A service's id, or a train that runs as published. A taxi has none."""
    origin: str = Field(validation_alias="from", serialization_alias="from")
    destination: str = Field(validation_alias="to", serialization_alias="to")
    role: LegRole
    departure: Time | None = omitted_if(None)
    arrival: Time | None = omitted_if(None)
    """Without them, a taxi leaves as soon as it can."""


class PlannedDuty(Value):
    """A whole duty, in place of the published one. With no legs, it works no train."""

    duty: str
    legs: tuple[Leg, ...]
    job: str = omitted_if(DRIVER)
    is_out: bool = omitted_if(False)
    """It is one of a number of duties that nobody is there to work."""
