"""Distances on the ground."""

import math
from collections.abc import Iterator, Mapping

Point = tuple[float, float]
"""Latitude and longitude."""

Hop = tuple[str, str]

KM_PER_DEGREE = 111.2


def hop(a: str, b: str) -> Hop:
    """Two stations in the one order that stands for both directions."""
    return (a, b) if a < b else (b, a)


def km_between(a: Point, b: Point) -> float:
    """In a straight line. Between stations, the earth is flat enough."""
    east = ((b[1] - a[1] + 180) % 360 - 180) * math.cos(math.radians((a[0] + b[0]) / 2))
    return KM_PER_DEGREE * math.hypot(b[0] - a[0], east)


def pairs_within(km: float, points: Mapping[str, Point]) -> Iterator[tuple[str, str, float]]:
    """Each pair that lies so close, with its distance."""
    northwards = sorted(points, key=lambda name: (points[name], name))
    for index, a in enumerate(northwards):
        for other in range(index + 1, len(northwards)):
            b = northwards[other]
            if (points[b][0] - points[a][0]) * KM_PER_DEGREE > km:
                break
            if (apart := km_between(points[a], points[b])) <= km:
                yield min(a, b), max(a, b), apart
