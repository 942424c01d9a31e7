"""What has gone wrong, with every station resolved to its code."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from turnout.model.network import Section

Kind = Literal["blockage", "delay", "fleet"]

ASSUMED = 3600
"""How long a closure with no end is taken to last."""


@dataclass(frozen=True)
class Closure:
    """A closed stretch, or one closed station. It includes its start and excludes its end."""

    stations: tuple[str, ...]
    """The stretch from end to end, or the one station."""
    start: int
    end: int
    tracks: int | None = None
    """How many tracks are closed; None for all."""
    traps: bool = False
    end_assumed: bool = False
    latest_end: int | None = None

    @property
    def ends_between(self) -> tuple[int, int]:
        """An assumed hour may turn out to be half as long, or twice."""
        if not self.end_assumed:
            return self.end, self.latest_end or self.end
        return max(self.start + 1, self.end - ASSUMED // 2), self.latest_end or self.end + ASSUMED

    @property
    def is_station(self) -> bool:
        return len(self.stations) == 1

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
    def kind(self) -> Kind:
        if self.fleet:
            return "fleet"
        return "blockage" if self.closures else "delay"
