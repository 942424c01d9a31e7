"""The network as a schematic map, in the units of an SVG. Plotly's maps would need a CDN."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from app.shared.charts.station_spots import place
from turnout.model.network import Network, Section, Station

_WIDTH, _TALLEST = 820, 640
_MARGIN_X, _MARGIN_Y = 120, 44
LETTER, _LINE, _CLEARANCE = 6.2, 13, 9
_FRAME = 20
_ROUNDS = 8

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    anchor: str
    fits: bool = True
    """If not, it is shown only while its station is pointed at or chosen."""


@dataclass(frozen=True)
class Dot:
    station: Station
    x: float
    y: float
    label: Label

    @property
    def name_box(self) -> Box:
        width = len(self.station.name) * LETTER
        left = self.label.x - {"start": 0, "middle": width / 2, "end": width}[self.label.anchor]
        return left, self.label.y - _LINE / 2, left + width, self.label.y + _LINE / 2


@dataclass(frozen=True)
class NetworkMap:
    width: float
    height: float
    dots: dict[str, Dot]
    sections: tuple[Section, ...]

    @property
    def view_box(self) -> str:
        """Without the margins that names have not needed, so that it is drawn larger."""
        boxes = [dot.name_box for dot in self.dots.values() if dot.label.fits]
        boxes += [(dot.x, dot.y, dot.x, dot.y) for dot in self.dots.values()]
        left, top = (min(box[side] for box in boxes) - _FRAME for side in (0, 1))
        right, bottom = (max(box[side] for box in boxes) + _FRAME for side in (2, 3))
        return f"{left:.0f} {top:.0f} {right - left:.0f} {bottom - top:.0f}"


def network_map(network: Network) -> NetworkMap:
    """Versions that differ only in tracks, platforms and the like share one layout."""
    outline = Network(
        tuple(Station(s.code, s.name, s.lat, s.lon) for s in network.stations),
        tuple(Section(s.a, s.b, 0, 0) for s in network.sections),
    )
    drawn = _laid_out(outline)
    dots = {code: replace(dot, station=network.station[code]) for code, dot in drawn.dots.items()}
    return replace(drawn, dots=dots, sections=network.sections)


@lru_cache(maxsize=8)
def _laid_out(network: Network) -> NetworkMap:
    spots = place(network)
    spots -= spots.min(axis=0)
    across, down = (max(float(size), 1e-9) for size in spots.max(axis=0))
    scale = min((_WIDTH - 2 * _MARGIN_X) / across, (_TALLEST - 2 * _MARGIN_Y) / down)
    left = (_WIDTH - across * scale) / 2
    at = {
        code: (round(left + x * scale, 1), round(_MARGIN_Y + y * scale, 1))
        for code, (x, y) in zip(network.station, spots.tolist(), strict=True)
    }
    labels = _labels(network, at)
    dots = {code: Dot(network.station[code], *at[code], labels[code]) for code in at}
    return NetworkMap(_WIDTH, round(down * scale + 2 * _MARGIN_Y), dots, network.sections)


def _labels(network: Network, at: dict[str, tuple[float, float]]) -> dict[str, Label]:
    """Ends and junctions choose first. Whoever finds no room goes first in the next round."""
    dots = np.array([(x - 5, y - 5, x + 5, y + 5) for x, y in at.values()])
    track = np.array([box for s in network.sections for box in _along(at[s.a], at[s.b])])
    wishes = {}
    for code in sorted(at, key=lambda code: len(network.neighbours[code]) == 2):
        sides = _sides(*at[code], len(network.station[code].name) * LETTER)
        free = [(label, box) for label, box in sides if not _overlaps(box, dots)]
        wishes[code] = sorted(free, key=lambda side: _overlaps(side[1], track))
    best: dict[str, Label] = {}
    for _ in range(_ROUNDS):
        granted = _grant(wishes)
        best = max(best, granted, key=len)
        wishes = dict(sorted(wishes.items(), key=lambda wish: wish[0] in granted))
    return {code: Label(x, y - _LINE, "middle", fits=False) for code, (x, y) in at.items()} | best


def _grant(wishes: dict[str, list[tuple[Label, Box]]]) -> dict[str, Label]:
    """In turn, each station takes the first of its sides that is still free."""
    granted: dict[str, Label] = {}
    taken = np.empty((len(wishes), 4))
    for code, sides in wishes.items():
        for label, box in sides:
            if not _overlaps(box, taken[: len(granted)]):
                taken[len(granted)], granted[code] = box, label
                break
    return granted


def _sides(x: float, y: float, width: float) -> Iterator[tuple[Label, Box]]:
    for across, down in ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, 1), (1, 1), (-1, -1)):
        label_x = x + across * _CLEARANCE * (0.6 if down else 1)
        label_y = y + down * _LINE
        left = label_x + (across - 1) * width / 2
        if 0 <= left <= _WIDTH - width:
            label = Label(label_x, label_y, ("end", "middle", "start")[across + 1])
            yield label, (left, label_y - _LINE / 2, left + width, label_y + _LINE / 2)


def _along(a: tuple[float, float], b: tuple[float, float]) -> Iterator[Box]:
    steps = max(2, int(max(abs(b[0] - a[0]), abs(b[1] - a[1])) / 6))
    for step in range(1, steps):
        x, y = (p + (q - p) * step / steps for p, q in zip(a, b, strict=True))
        yield x - 1, y - 1, x + 1, y + 1


def _overlaps(box: Box, others: NDArray[np.float64]) -> int:
    left, top, right, bottom = others.T
    return int(((box[0] < right) & (left < box[2]) & (box[1] < bottom) & (top < box[3])).sum())
