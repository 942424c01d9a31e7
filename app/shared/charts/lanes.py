"""A chart with a lane for each duty or unit, and a bar for each thing that it does."""

from collections.abc import Sequence
from dataclasses import dataclass

_MOST_TICKS = 9


@dataclass(frozen=True)
class Bar:
    start: int
    end: int
    style: str
    """Its classes in `lanes.css`."""
    label: str
    text: str
    """All about it, for the pointer and for a screen reader."""
    train: str | None = None
    """The published one that it is on, which links it to the time-space diagram."""


@dataclass(frozen=True)
class Lane:
    name: str
    bars: Sequence[Bar]
    note: str = ""
    published: Sequence[Bar] = ()
    """What it was to do, if that has changed."""
    tight: Sequence[tuple[int, str]] = ()
    """When it has next to no time to spare, and for what."""


@dataclass(frozen=True)
class Lanes:
    lanes: Sequence[Lane]
    start: int
    end: int
    now: int | None = None

    def x(self, time: int) -> str:
        return f"{100 * (time - self.start) / (self.end - self.start):.2f}%"

    def width(self, bar: Bar) -> str:
        return self.x(self.start + bar.end - bar.start)

    @property
    def ticks(self) -> range:
        steps = (60 * minutes for minutes in (15, 30, 60, 120, 180, 360))
        step = next((s for s in steps if (self.end - self.start) / s <= _MOST_TICKS), 12 * 3600)
        return range((self.start // step + 1) * step, self.end - step // 4, step)
