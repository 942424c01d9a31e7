"""The Pareto archive. In every objective, less is better."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np

Item = TypeVar("Item")
Point = tuple[float, float, float]


class Archive(Generic[Item]):
    """The items that no other beats or equals in all three objectives. Of equals, the first."""

    def __init__(self, point_of: Callable[[Item], Point], items: Iterable[Item] = ()) -> None:
        self.items: list[Item] = []
        self._point_of = point_of
        self._points = np.empty((3, 0))
        for item in items:
            self.add(item)

    def add(self, item: Item) -> bool:
        (x, y, z), (xs, ys, zs) = self._point_of(item), self._points
        if ((xs <= x) & (ys <= y) & (zs <= z)).any():
            return False
        kept = (xs < x) | (ys < y) | (zs < z)
        if not kept.all():
            self.items = [self.items[number] for number in np.flatnonzero(kept).tolist()]
        self._points = np.append(self._points[:, kept], [[x], [y], [z]], axis=1)
        self.items.append(item)
        return True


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
