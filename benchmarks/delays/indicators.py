"""How good a front is (section 4.5). A front is an array with a row of objectives for each plan."""

import numpy as np

from turnout.compiled import Array


def contribution(front: Array, reference: Array) -> float:
    """Net front contribution: the share of the reference front that this one holds, or beats."""
    return float((front <= reference[:, None] + 0.011).all(2).any(1).mean())


def outperformance(one: Array, other: Array) -> int:
    """1 if `one` weakly outperforms the other, -1 for the reverse, else 0."""
    return int(_beats_any(one, other)) - int(_beats_any(other, one))


def spacing(front: Array, reference: Array) -> float:
    """Schott's: the standard deviation of each plan's distance to its nearest neighbour."""
    if len(front) < 2:
        return 0
    points = front / _ranges(reference)
    distances = np.abs(points[:, None] - points).sum(axis=2) + np.diag([np.inf] * len(points))
    return float(distances.min(axis=1).std(ddof=1))


def spread(front: Array, reference: Array) -> float:
    """Zitzler's maximum spread, the diagonal of the front's box, as a share of the reference's."""
    own, whole = (
        np.linalg.norm(np.ptp(f, axis=0) / _ranges(reference)) for f in (front, reference)
    )
    return float(own / whole) if whole else 1


def _beats_any(one: Array, other: Array) -> bool:
    return bool(((one[:, None] <= other).all(2) & (one[:, None] < other - 0.011).any(2)).any())


def _ranges(front: Array) -> Array:
    """An objective in which all its plans are equal counts for nothing."""
    return np.where(np.ptp(front, axis=0) > 0, np.ptp(front, axis=0), np.inf)
