"""Trains and closures on the schematic map, in its units."""

from dataclasses import dataclass
from itertools import pairwise
from math import atan2, cos, degrees, sin

from app.charts.network_map import NetworkMap
from turnout.live.expected import Whereabouts
from turnout.model.disruption import Closure

_BESIDE_THE_LINE = 7
_CLEAR_OF_A_STATION = 6
_TO_THE_LABEL = 24


@dataclass(frozen=True)
class TrainMark:
    x: float
    y: float
    heading: float
    """In degrees, clockwise from east."""
    label_x: float
    label_y: float


def train_mark(drawn: NetworkMap, train: Whereabouts) -> TrainMark:
    """To the right of the line, so that trains that meet do not hide each other."""
    a, b = drawn.dots[train.last.station], drawn.dots[train.next.station]
    angle = atan2(b.y - a.y, b.x - a.x)
    x, y = a.x + train.share * (b.x - a.x), a.y + train.share * (b.y - a.y)

    def aside(by: int) -> tuple[float, float]:
        return round(x - by * sin(angle), 1), round(y + by * cos(angle), 1)

    return TrainMark(*aside(_BESIDE_THE_LINE), round(degrees(angle)), *aside(_TO_THE_LABEL))


def closure_path(drawn: NetworkMap, closure: Closure) -> str:
    """Each section of the stretch, short of its stations. For one station, a ring around it."""
    dots = [drawn.dots[code] for code in closure.stations]
    if closure.is_station:
        return f"M{dots[0].x - 9:.1f},{dots[0].y} a9,9 0 1 0 18,0 a9,9 0 1 0 -18,0"
    strokes = []
    for a, b in pairwise(dots):
        angle = atan2(b.y - a.y, b.x - a.x)
        dx, dy = _CLEAR_OF_A_STATION * cos(angle), _CLEAR_OF_A_STATION * sin(angle)
        strokes.append(f"M{a.x + dx:.1f},{a.y + dy:.1f} L{b.x - dx:.1f},{b.y - dy:.1f}")
    return " ".join(strokes)
