"""What has gone wrong, with every station resolved to its code."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from turnout.model.network import Section

Kind = Literal["blockage", "delay", "fleet"]
Nature = Literal["closure", "no_stop", "speed_limit", "failure"]
"""The sorts of trouble that make a blockage."""

ASSUMED = 3600
"""How long a closure with no end is taken to last."""


@dataclass(frozen=True)
class Failure:
    """The train goes no further than the call at this position, and its unit leaves service."""

    train: str
    position: int


@dataclass(frozen=True)
class Closure:
    """A stretch or one station that is closed, wholly or in some way.

    It includes its start and excludes its end.
    """

    stations: tuple[str, ...]
    """The stretch from end to end, or the one station."""
    start: int
    end: int
    tracks: int | None = None
    """How many tracks are closed; None for all."""
    traps: bool = False
    end_assumed: bool = False
    latest_end: int | None = None
    speed_kmh: float | None = None
    """The limit on the tracks that stay open."""
    setup: int = 0
    """For so many seconds from its start, those are closed as well."""
    no_stop: bool = False
    """Trains can pass the station, but not stop there."""
    failure: Failure | None = None
    """The train that stands on the one closed track: in the station, or on its way to the last."""

    @property
    def nature(self) -> Nature:
        if self.failure:
            return "failure"
        if self.no_stop:
            return "no_stop"
        return "speed_limit" if self.tracks == 0 else "closure"

    @property
    def ends_between(self) -> tuple[int, int]:
        """An assumed hour may turn out to be half as long, or twice."""
        if not self.end_assumed:
            return self.end, self.latest_end or self.end
        return max(self.start + 1, self.end - ASSUMED // 2), self.latest_end or self.end + ASSUMED

    @property
    def is_station(self) -> bool:
        return len(self.stations) == 1

    @property
    def shuts_station(self) -> bool:
        return self.is_station and self.tracks is None

    @property
    def leaves_one_platform(self) -> bool:
        """Of two. It follows from a failure there, and is never reported."""
        return self.is_station and self.tracks == 1 and self.failure is None

    @property
    def is_setting_up(self) -> bool:
        """Whether it only stands for another's set-up time, whose end is known."""
        return self.setup > 0 and self.tracks is None

    def covers(self, section: Section) -> bool:
        return any({a, b} == section.ends for a, b in pairwise(self.stations))

    def tracks_left(self, section: Section) -> int:
        """How many tracks stay open on a section of the stretch."""
        return 0 if self.tracks is None else max(0, section.tracks - self.tracks)


@dataclass(frozen=True)
class Delay:
    """The train leaves the call at this position at least so late."""

    train: str
    position: int
    seconds: int


@dataclass(frozen=True)
class FleetCut:
    """Of these lines' trains that set out in the period, only some can run."""

    lines: tuple[str, ...]
    start: int
    end: int
    keep: int | None = None
    """How many in each direction."""
    units: int | None = None
    """In place of `keep`: how many units there are to work them."""


@dataclass(frozen=True)
class Disruption:
    closures: tuple[Closure, ...] = ()
    delays: tuple[Delay, ...] = ()
    fleet: FleetCut | None = None
    now: int | None = None
    """None if the disruption is known in advance."""
    until: int | None = None

    @property
    def failures(self) -> dict[Failure, Closure]:
        return {closure.failure: closure for closure in self.closures if closure.failure}

    @property
    def kind(self) -> Kind:
        if self.fleet:
            return "fleet"
        return "blockage" if self.closures else "delay"
