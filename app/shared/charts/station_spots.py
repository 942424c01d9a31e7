"""Where the map puts each station."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from turnout.model.network import Network

Spots = NDArray[np.float64]

_EVENNESS = 0.25
"""A section is drawn as long as its length to this power, which opens up city centres."""
_PULL_TO_PLACE = 0.004
_RELAXATIONS = 60


def place(network: Network) -> Spots:
    """A row of x and y for each station, y downwards, at any scale."""
    index = {code: number for number, code in enumerate(network.station)}
    pairs = [(index[section.a], index[section.b]) for section in network.sections]
    if all(None not in (station.lat, station.lon) for station in network.stations):
        spots = _from_coordinates(network)
        # Some feeds put every stop at 0, 0.
        if len(np.unique(spots, axis=0)) > len(spots) / 2:
            return _evened(spots, np.array(pairs))
    return _from_track(_hops(len(index), pairs))


def _from_coordinates(network: Network) -> Spots:
    lat, lon = np.array([(station.lat, station.lon) for station in network.stations]).T
    return np.column_stack([lon * np.cos(np.radians(lat.mean())), -lat])


def _evened(spots: Spots, pairs: NDArray[np.intp]) -> Spots:
    """The least-squares layout whose sections keep their bearings but are more alike in length."""
    a, b = pairs.T
    spans = spots[b] - spots[a]
    lengths = np.linalg.norm(spans, axis=1, keepdims=True).clip(1e-9)
    wanted = lengths**_EVENNESS
    spans *= wanted / lengths * lengths.sum() / wanted.sum()
    system, target = np.eye(len(spots)) * _PULL_TO_PLACE, spots * _PULL_TO_PLACE
    for here, there, sign in ((a, b, -1), (b, a, 1)):
        np.add.at(system, (here, here), 1)
        np.add.at(system, (here, there), -1)
        np.add.at(target, here, sign * spans)
    return np.linalg.solve(system, target).astype(np.float64)


def _hops(count: int, pairs: list[tuple[int, int]]) -> Spots:
    """Sections between each two stations; a little more than the most where no track joins them."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for a, b in pairs:
        neighbours[a].append(b)
        neighbours[b].append(a)
    hops = np.full((count, count), -1.0)
    for start in range(count):
        reached, queue = {start: 0}, deque([start])
        while queue:
            here = queue.popleft()
            fresh = [there for there in neighbours[here] if there not in reached]
            reached.update(dict.fromkeys(fresh, reached[here] + 1))
            queue += fresh
        hops[start, list(reached)] = list(reached.values())
    return np.where(hops < 0, hops.max() + 1, hops)


def _from_track(hops: Spots) -> Spots:
    """Classical scaling, then stress majorisation to part the branches that it lays together."""
    count = len(hops)
    centring = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    spots: Spots = vectors[:, [-1, -2]] * np.sqrt(values[[-1, -2]].clip(0))
    spots += np.random.default_rng(0).normal(scale=0.01, size=spots.shape)
    for _ in range(_RELAXATIONS):
        apart = np.linalg.norm(spots[:, None] - spots, axis=2).clip(1e-9)
        push = hops / apart
        spots = (np.diag(push.sum(axis=1)) - push) @ spots / count
    if np.ptp(spots[:, 1]) < 0.5:
        # A plain line is drawn on a slope, where every name has room beside its station.
        spots[:, 1] = spots[:, 0] * 0.4
    return spots if spots[0, 0] <= spots[-1, 0] else -spots
