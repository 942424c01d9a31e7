"""The Pareto archive. In every objective, less is better."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np

from turnout.compiled import Array, quick_kernel

Item = TypeVar("Item")
Point = tuple[float, float, float]


class Archive(Generic[Item]):
    """The items that no other beats or equals in all three objectives. Of equals, the first."""

    def __init__(self, point_of: Callable[[Item], Point], items: Iterable[Item] = ()) -> None:
        self.items: list[Item] = []
        self._point_of = point_of
        self.points = np.empty((3, 0))
        """A column for each item."""
        for item in items:
            self.add(item)

    def covers(self, point: Point) -> bool:
        """Whether an item beats or equals it."""
        return _is_covered(self.points, *map(float, point))

    def add(self, item: Item) -> bool:
        if self.covers(point := self._point_of(item)):
            return False
        (x, y, z), (xs, ys, zs) = point, self.points
        kept = (xs < x) | (ys < y) | (zs < z)
        if not kept.all():
            self.items = [self.items[number] for number in np.flatnonzero(kept).tolist()]
        self.points = np.ascontiguousarray(np.append(self.points[:, kept], [[x], [y], [z]], axis=1))
        self.items.append(item)
        return True


@quick_kernel
def _is_covered(points: Array, x: float, y: float, z: float) -> bool:
    for n in range(points.shape[1]):
        if points[0, n] <= x and points[1, n] <= y and points[2, n] <= z:
            return True
    return False


def spread(points: Sequence[Point], most: int) -> list[int]:
    """Which points to keep, in order: the best in each objective, then each time the furthest.

    Distances are in ranks, so that a few plans far out do not crowd out the rest.
    """
    ranks = np.array(points).argsort(axis=0, kind="stable").argsort(axis=0)
    chosen = list(dict.fromkeys(ranks.argmin(axis=0).tolist()))[:most]
    nearest = np.abs(ranks[:, None] - ranks[chosen]).sum(axis=2).min(axis=1)
    while len(chosen) < min(most, len(points)):
        chosen.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, np.abs(ranks - ranks[chosen[-1]]).sum(axis=1))
    return chosen
