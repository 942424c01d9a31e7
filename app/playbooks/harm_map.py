"""Marks for the network's map: each section's harm and rank, and the surroundings of one."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import median

from app.playbooks.store.playbooks import Entry
from app.shared.charts.network_map import LETTER, Dot, NetworkMap
from turnout.model.network import Section

Spot = tuple[float, float]

SHARES = 0.1, 0.25, 0.5
"""Of the worst section's harm. Each one that a section reaches puts it a grade higher."""
_STATION, _SMALLEST, _LARGEST = 5, 6.5, 9
"""Radii: of a station, and of a number."""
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
    spot: Spot
    radius: float
    """Of its number."""
    has_room: bool
    """If not, its number would hide a worse section's, and shows only when it is pointed at."""

    @property
    def line(self) -> list[Spot]:
        """It stops short of the stations, which it would cover."""
        a, b = self.a, self.b
        gap = min(0.3, _STATION / max(1, _length(a, b)))
        return [_along(a, b, gap), _along(a, b, 1 - gap)]


def marks(drawing: NetworkMap, ranked: Sequence[Entry]) -> list[Mark]:
    """Of the entries that are done, which come first."""
    harms = [entry.outcome.passenger_minutes for entry in ranked if entry.outcome]
    lengths = (_length(drawing.dots[s.a], drawing.dots[s.b]) for s in drawing.sections)
    radius = round(min(_LARGEST, max(_SMALLEST, median(lengths) / 5)), 1)
    taken: list[Spot] = []
    found = []
    for rank, (entry, harm) in enumerate(zip(ranked, harms, strict=False), 1):
        a, b = (drawing.dots[code] for code in entry.stations)
        spots = [_along(a, b, share) for share in (0.5, 0.35, 0.65)]
        free = [s for s in spots if all(math.dist(s, other) >= 1.9 * radius for other in taken)]
        taken += free[:1]
        grade = sum(harm > 0 and harm >= share * harms[0] for share in SHARES)
        found.append(Mark(entry, rank, grade, a, b, (free or spots)[0], radius, bool(free)))
    return found


def _along(a: Dot, b: Dot, share: float) -> Spot:
    return round(a.x + (b.x - a.x) * share, 1), round(a.y + (b.y - a.y) * share, 1)


def _length(a: Dot, b: Dot) -> float:
    return math.dist((a.x, a.y), (b.x, b.y))


@dataclass(frozen=True)
class Excerpt:
    box: tuple[float, float, float, float]
    """Left, top, width and height."""
    dots: list[Dot]
    sections: list[Section]

    def shows(self, dot: Dot) -> bool:
        """Whether its name has room, clear of other names and of the edges."""
        left, top, width, height = self.box
        start, _, end, _ = dot.name_box
        is_within = left < start and end < left + width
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
