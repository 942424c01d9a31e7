"""Trains and closures on the schematic map, in its units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import atan2, cos, degrees, dist, pi, sin

from app.shared.charts.network_map import Box, Dot, NetworkMap
from turnout.live.expected import Whereabouts
from turnout.troubles.restriction import Restriction

_CLOSURE_FROM_STATION, _TRAIN_FROM_STATION, _STATION_RING = 6, 10, 9
_HELD = 120
_MOST_FIGURES = 20
_FIGURE_WIDTH, _FIGURE_HEIGHT = 30, 14
_FIGURE_DISTANCES = (20, 34, 50)
_FIGURE_TURNS = (pi / 2, -pi / 2, pi / 4, -pi / 4, 3 * pi / 4, -3 * pi / 4)

Spot = tuple[float, float]


@dataclass(frozen=True)
class TrainMark:
    train: Whereabouts
    spot: Spot
    heading: float
    """In radians, clockwise from east."""

    @property
    def transform(self) -> str:
        return (
            f"translate({self.spot[0]:.1f} {self.spot[1]:.1f}) rotate({degrees(self.heading):.0f})"
        )


def train_mark(drawn: NetworkMap, train: Whereabouts) -> TrainMark:
    """On the line. One that stands at a station is just outside it, on its way out.

    One that is held there is drawn on its way in, or it would seem to have entered a closure.
    """
    a, b = _spot(drawn.dots[train.last.station]), _spot(drawn.dots[train.next.station])
    length = dist(a, b)
    clear = min(_TRAIN_FROM_STATION, length / 2)
    heading = _heading(a, b)
    is_held = not train.share and train.seconds_late >= _HELD
    along = -clear if is_held else clear + train.share * (length - 2 * clear)
    return TrainMark(train, _moved(a, heading, along), heading)


def figure_spots(
    drawn: NetworkMap, trains: Sequence[Whereabouts]
) -> Iterator[tuple[TrainMark, Spot]]:
    """Where to write their minutes: in turn, each where it hides least."""
    late = [train_mark(drawn, train) for train in trains]
    taken = [dot.name_box for dot in drawn.dots.values() if dot.label.fits]
    taken += [_box(spot, 10, 10) for spot in map(_spot, drawn.dots.values())]
    taken += [_box(mark.spot, 10, 10) for mark in late]

    def hidden(spot: Spot) -> float:
        box = _box(spot, _FIGURE_WIDTH, _FIGURE_HEIGHT)
        return sum(_shared_area(box, other) for other in taken)

    for mark in late[:_MOST_FIGURES]:
        around = (
            _moved(mark.spot, mark.heading + turn, distance)
            for distance in _FIGURE_DISTANCES
            for turn in _FIGURE_TURNS
        )
        spot = min(around, key=hidden)
        taken.append(_box(spot, _FIGURE_WIDTH, _FIGURE_HEIGHT))
        yield mark, spot


def closure_path(drawn: NetworkMap, restriction: Restriction) -> str:
    """Each section of the stretch, short of its stations. For one station, a ring around it."""
    spots = [_spot(drawn.dots[code]) for code in restriction.stations]
    if restriction.is_station:
        (x, y), r = spots[0], _STATION_RING
        return f"M{x - r:.1f},{y} a{r},{r} 0 1 0 {2 * r},0 a{r},{r} 0 1 0 {-2 * r},0"
    return " ".join(
        "M{},{} L{},{}".format(
            *_moved(a, _heading(a, b), _CLOSURE_FROM_STATION),
            *_moved(b, _heading(b, a), _CLOSURE_FROM_STATION),
        )
        for a, b in pairwise(spots)
    )


def _spot(dot: Dot) -> Spot:
    return dot.x, dot.y


def _heading(a: Spot, b: Spot) -> float:
    return atan2(b[1] - a[1], b[0] - a[0])


def _moved(spot: Spot, heading: float, by: float) -> Spot:
    return round(spot[0] + by * cos(heading), 1), round(spot[1] + by * sin(heading), 1)


def _box(spot: Spot, width: float, height: float) -> Box:
    return spot[0] - width / 2, spot[1] - height / 2, spot[0] + width / 2, spot[1] + height / 2


def _shared_area(a: Box, b: Box) -> float:
    across, down = min(a[2], b[2]) - max(a[0], b[0]), min(a[3], b[3]) - max(a[1], b[1])
    return max(across, 0) * max(down, 0)
