"""The units' rotations, as they are published and as a plan has them."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from turnout.model.timetable import Train
from turnout.model.value import Value, omitted_if

Source = Literal["given", "made_up", "guessed"]


class Trip(NamedTuple):
    """One line of a published rotation: a whole train, or a run without passengers."""

    id: str
    """That of its train. An empty run has one that no train has."""
    origin: str
    destination: str
    start: int
    end: int
    is_empty: bool = False


def trip_of(train: Train) -> Trip:
    ends = train.calls[0].station, train.calls[-1].station
    return Trip(train.id, *ends, train.departure, train.arrival)


class Due(NamedTuple):
    """Where a unit must end its day, and by when."""

    station: str
    time: int


@dataclass(frozen=True, slots=True)
class Rotation:
    """One unit's day. Each trip begins where the one before has ended."""

    unit: str
    unit_type: str
    trips: tuple[Trip, ...]
    due_by: int | None = None
    """When it must be where it ends, as for work in a depot."""
    capacity: int | None = None
    source: Source = "given"

    @property
    def origin(self) -> str:
        return self.trips[0].origin

    @property
    def destination(self) -> str:
        return self.trips[-1].destination

    @property
    def due(self) -> Due | None:
        return None if self.due_by is None else Due(self.destination, self.due_by)


def on_only(rotations: Iterable[Rotation], trains: Container[str]) -> Iterator[Rotation]:
    """With any other train as an empty run, and without those that have none of these."""
    for own in rotations:
        if any(trip.id in trains for trip in own.trips):
            trips = (trip._replace(is_empty=trip.id not in trains) for trip in own.trips)
            yield replace(own, trips=tuple(trips))


class PlannedRotation(Value):
    """A unit's whole day, in place of the published one. With no services, it stays where it is."""

    unit: str
    services: tuple[str, ...]
    """Each is a service, a move, a train that runs as published, or a published empty run."""
    is_missing: bool = omitted_if(False)
    """The railway has no such unit. It stands for one that must be found."""
    has_failed: bool = omitted_if(False)


class Formation(Value):
    """A service that runs with more or fewer units than it is published to."""

    service: str
    units: Annotated[int, Field(ge=1, le=100)]
    detaches: bool = omitted_if(False)
    """It is ordered to leave a unit at its origin, which another train can then take."""
