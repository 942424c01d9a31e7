"""All that has gone wrong."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Literal, Self, get_args

from turnout.troubles.cancellation import Cancellation
from turnout.troubles.closure import Closure
from turnout.troubles.crew_shortage import DutiesOut, MissingDriver
from turnout.troubles.delay import Delay
from turnout.troubles.failure import Failure
from turnout.troubles.fleet_cut import FleetCut
from turnout.troubles.no_stop import NoStop
from turnout.troubles.restriction import Restriction
from turnout.troubles.signal_failure import SignalFailure
from turnout.troubles.speed_limit import SpeedLimit
from turnout.troubles.trouble import Trouble

Kind = Literal["blockage", "delay", "fleet"]
"""How a result names its disruption. No search and no score depends on it."""


@dataclass(frozen=True)
class Disruption:
    """Each kind of trouble has a field, named by its `KEY`. That is all it takes to be read."""

    closures: tuple[Closure, ...] = ()
    no_stops: tuple[NoStop, ...] = ()
    speed_limits: tuple[SpeedLimit, ...] = ()
    signal_failures: tuple[SignalFailure, ...] = ()
    failures: tuple[Failure, ...] = ()
    delays: tuple[Delay, ...] = ()
    cancellations: tuple[Cancellation, ...] = ()
    cuts: tuple[FleetCut, ...] = ()
    missing_drivers: tuple[MissingDriver, ...] = ()
    duties_out: tuple[DutiesOut, ...] = ()
    now: int | None = None
    """None if the disruption is known in advance."""
    until: int | None = None

    @classmethod
    def of(cls, *troubles: Trouble, now: int | None = None, until: int | None = None) -> Self:
        lists: dict[str, Any] = {
            kind.KEY: tuple(each for each in troubles if isinstance(each, kind))
            for kind in TROUBLES
        }
        return cls(**lists, now=now, until=until)

    def with_troubles(self, troubles: Iterable[Trouble]) -> Self:
        """With these in place of its own."""
        return self.of(*troubles, now=self.now, until=self.until)

    @cached_property
    def troubles(self) -> tuple[Trouble, ...]:
        return tuple(trouble for kind in TROUBLES for trouble in getattr(self, kind.KEY))

    @property
    def restrictions(self) -> tuple[Restriction, ...]:
        """The trouble on the track."""
        return tuple(each for each in self.troubles if isinstance(each, Restriction))

    @property
    def phases(self) -> tuple[Restriction, ...]:
        """The same, with a closure in stages as one restriction for each."""
        return tuple(phase for each in self.restrictions for phase in each.phases)

    @property
    def of_trains(self) -> tuple[Delay | Cancellation, ...]:
        """The trouble that has no period, and so stays with its train's own day."""
        return *self.delays, *self.cancellations

    @property
    def of_crews(self) -> tuple[MissingDriver | DutiesOut, ...]:
        return *self.missing_drivers, *self.duties_out

    @property
    def thins_out(self) -> bool:
        """Whether its plans come with a new public timetable."""
        return bool(self.cuts or self.duties_out)

    @property
    def fleet(self) -> FleetCut | None:
        """The first cut, which a result's figures of the fleet are about."""
        return next(iter(self.cuts), None)

    @property
    def kind(self) -> Kind:
        if self.cuts:
            return "fleet"
        return "blockage" if self.restrictions or self.of_crews else "delay"


TROUBLES: tuple[type[Trouble], ...] = tuple(
    get_args(field.type)[0] for field in fields(Disruption) if field.default == ()
)
