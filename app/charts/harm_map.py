"""Marks for the network's map: each section's harm and rank, and the surroundings of one."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from app.charts.network_map import LETTER, Dot, NetworkMap
from app.store.playbooks import Entry
from turnout.model.network import Section

SHARES = 0.1, 0.25, 0.5
"""Of the worst section's harm. Each one that a section reaches puts it a grade higher."""
_BADGE, _STATION = 16, 5
_AROUND_X, _AROUND_Y = 130, 30
_WIDER = 2.2
"""An excerpt's width, over its height."""


@dataclass(frozen=True)
class Mark:
    entry: Entry
    rank: int
    grade: int
    a: Dot
    b: Dot
    has_room: bool
    """If not, its number would hide a worse section's, and shows only when it is pointed at."""

    @property
    def middle(self) -> tuple[float, float]:
        return _middle(self.a, self.b)

    @property
    def line(self) -> list[tuple[float, float]]:
        """It stops short of the stations, which it would cover."""
        a, b = self.a, self.b
        gap = min(0.3, _STATION / max(1, math.dist((a.x, a.y), (b.x, b.y))))
        return [
            (round(a.x + (b.x - a.x) * share, 1), round(a.y + (b.y - a.y) * share, 1))
            for share in (gap, 1 - gap)
        ]


def marks(drawing: NetworkMap, ranked: Sequence[Entry]) -> list[Mark]:
    """Of the entries that are done, which come first."""
    harms = [entry.outcome.passenger_minutes for entry in ranked if entry.outcome]
    taken: list[tuple[float, float]] = []
    found = []
    for rank, (entry, harm) in enumerate(zip(ranked, harms, strict=False), 1):
        a, b = (drawing.dots[code] for code in entry.stations)
        has_room = all(math.dist(_middle(a, b), other) >= _BADGE for other in taken)
        if has_room:
            taken.append(_middle(a, b))
        grade = sum(harm > 0 and harm >= share * harms[0] for share in SHARES)
        found.append(Mark(entry, rank, grade, a, b, has_room))
    return found


def _middle(a: Dot, b: Dot) -> tuple[float, float]:
    return round((a.x + b.x) / 2, 1), round((a.y + b.y) / 2, 1)


@dataclass(frozen=True)
class Excerpt:
    box: tuple[float, float, float, float]
    """Left, top, width and height."""
    dots: list[Dot]
    sections: list[Section]

    def shows(self, dot: Dot) -> bool:
        """Whether its name has room, clear of other names and of the edges."""
        left, top, width, height = self.box
        length = len(dot.station.name) * LETTER
        start = dot.label.x - length * ("start", "middle", "end").index(dot.label.anchor) / 2
        is_within = left < start < left + width - length
        return dot.label.fits and is_within and top + LETTER < dot.label.y < top + height - LETTER


def excerpt(drawing: NetworkMap, codes: Collection[str]) -> Excerpt:
    """The part of the map around these stations."""
    xs, ys = ([getattr(drawing.dots[code], axis) for code in codes] for axis in "xy")
    across = max(
        (max(xs) - min(xs)) / 2 + _AROUND_X, _WIDER * ((max(ys) - min(ys)) / 2 + _AROUND_Y)
    )
    x, y, down = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, across / _WIDER
    left, right, top, bottom = x - across, x + across, y - down, y + down
    within = {c: d for c, d in drawing.dots.items() if left < d.x < right and top < d.y < bottom}
    sections = [s for s in drawing.sections if s.a in within or s.b in within]
    return Excerpt((left, top, right - left, bottom - top), list(within.values()), sections)
