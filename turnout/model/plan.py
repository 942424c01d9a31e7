"""A plan: actions, and the timetable that follows from them."""

from typing import Annotated, Literal, Self

from pydantic import Field

from turnout.model.action import Action, ServiceKind
from turnout.model.clock import Time
from turnout.model.duty import PlannedDuty
from turnout.model.rotation import Formation, PlannedRotation
from turnout.model.value import Value, omitted_if


class ServiceCall(Value):
    station: str
    arrival: Time | None = omitted_if(None)
    departure: Time | None = omitted_if(None)
    stops: bool = omitted_if(True)
    call: int | None = omitted_if(None)
    """Its position in the published train, from 0, where the station alone does not tell."""
    stranded: bool = omitted_if(False)
    """After leaving here, it is caught on the track behind a failed train."""


class Service(Value):
    """One trip in one direction: a published train or a part of it, or an added one."""

    id: str
    train: str | None = None
    kind: ServiceKind = "train"
    calls: tuple[ServiceCall, ...]
    capacity: Annotated[int, Field(ge=0)] | None = omitted_if(None)
    line: str | None = omitted_if(None)
    unit_type: str | None = omitted_if(None)
    forms: str | None = omitted_if(None)
    """The service, or the published train, that its unit works next."""
    fails: bool = omitted_if(False)
    """It ends because its unit has failed, and that unit works nothing more."""


class Move(Service):
    """A unit goes empty to where it is needed later on, in a gap between the trains."""

    kind: Literal["empty"] = "empty"
    needed_at: Time | None = omitted_if(None)
    """When the train that it is for leaves. None if it is for tomorrow, or for a depot."""


class Plan(Value):
    """Trains that are neither cancelled nor named by a service run as published."""

    actions: tuple[Action, ...] = ()
    cancelled: tuple[str, ...] = ()
    services: tuple[Service, ...] = ()
    duties: tuple[PlannedDuty, ...] = ()
    """Each that changes, if only in its times. The others work their published trains."""
    rotations: tuple[PlannedRotation, ...] | None = omitted_if(None)
    """Each that changes. The other units work their published trains. None names no unit."""
    moves: tuple[Move, ...] = omitted_if(())
    """They follow from the rest of the plan, delay no train, and count in no score."""
    formations: tuple[Formation, ...] = omitted_if(())

    @property
    def with_moves(self) -> Self:
        """With its moves among its services."""
        fields = {"services": (*self.services, *self.moves), "moves": ()}
        return self.model_copy(update=fields) if self.moves else self

    @property
    def has_taxis(self) -> bool:
        return any(action.kind == "taxi" for action in self.actions)

    @property
    def changed_trains(self) -> set[str]:
        return {*self.cancelled, *(s.train for s in self.services if s.train is not None)}
