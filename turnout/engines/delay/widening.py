"""Our search: a beam around the front, which widens until nothing is left to try.

A greedy search follows one weighted sum, and so finds one corner of the front. This one extends
the scenarios of each size that come nearest to the front of that size, wherever on it they lie.
"""

from collections.abc import Iterator

import numpy as np

from turnout.compiled import NONE, Array
from turnout.engines.delay.front import Tried
from turnout.engines.delay.search import Search

_FIRST_WIDTH = 2
_WIDENING = 1.5
_OPTIONS_PER_PARENT = 4
_MOST_KEPT = 2_000_000
"""After so many scenarios, about 150 MB, it ends."""


def widening_beam(search: Search) -> Iterator[None]:
    beam = _Beam(search)
    if not search.simulator.most_decisions or not len(search.simulator.options):
        return
    yield from beam.extend(0, np.arange(1), np.arange(len(search.simulator.options)))
    width = _FIRST_WIDTH
    while search.evaluations < _MOST_KEPT:
        before, largest = search.evaluations, max(map(len, beam.by_size[:-1]))
        options = beam.options()
        for size in range(1, search.simulator.most_decisions):
            parents = _ranked(search, beam.by_size[size])[:width]
            yield from beam.extend(size, parents, options[: _OPTIONS_PER_PARENT * width])
        yield from beam.swap(options[: _OPTIONS_PER_PARENT * width])
        if width >= largest and search.evaluations == before:
            return
        width = int(width * _WIDENING) + 1


class _Beam:
    def __init__(self, search: Search) -> None:
        self._search = search
        none = search.hold[np.arange(0)]
        self.by_size = [search.hold, *[none] * search.simulator.most_decisions]
        # A scenario is known by the sum of its options' keys, in whatever order they were added.
        keys = np.random.default_rng(1).integers(2**56, size=len(search.simulator.options))
        self._keys, self._seen = np.append(keys, 0), np.zeros(1, np.int64)

    def options(self) -> Array:
        """The best first: those on the front, then by how well they do alone."""
        singles = self.by_size[1]
        ranked: Array = singles.scenarios[_ranked(self._search, singles), 0]
        return ranked[np.argsort(~np.isin(ranked, self._search.front.scenarios), kind="stable")]

    def extend(self, size: int, parents: Array, options: Array) -> Iterator[None]:
        if len(parents):
            yield from self._try(size, self.by_size[size].scenarios[parents], options)

    def swap(self, options: Array) -> Iterator[None]:
        """Each plan of the front with one decision left out, or another in its place."""
        for size in range(2, len(self.by_size)):
            front = self._search.front
            rows = front.scenarios[front.sizes == size]
            if len(rows):
                rest = np.concatenate([np.delete(rows, column, axis=1) for column in range(size)])
                rest = np.pad(rest, ((0, 0), (0, 1)), constant_values=NONE)
                yield from self._run(size - 1, rest)
                yield from self._try(size - 1, rest, options)

    def _try(self, size: int, parents: Array, options: Array) -> Iterator[None]:
        yield from self._run(size + 1, self._search.extended(parents, options))

    def _run(self, size: int, scenarios: Array) -> Iterator[None]:
        keys, rows = np.unique(self._keys[scenarios].sum(axis=1), return_index=True)
        is_new = ~np.isin(keys, self._seen, assume_unique=True)
        self._seen = np.concatenate([self._seen, keys[is_new]])
        tried = yield from self._search.run(scenarios[np.sort(rows[is_new])])
        self.by_size[size] = Tried.joined(self.by_size[size], tried)


def _ranked(search: Search, tried: Tried) -> Array:
    """Rows, by how much more passengers lose than under the best that recovers as soon.

    Recovery time moves only when the last late train does, so the delay in all counts too.
    """
    own, is_usable = tried.outcomes, search.is_usable(tried)
    minutes = np.where(own["is_timed"], own["passenger_minutes"], np.inf)
    places = []
    for measure in own["recovery"], own["late_seconds"]:
        order = np.lexsort((minutes, measure))
        regret = np.empty(len(own))
        best = np.minimum.accumulate(np.where(is_usable, minutes, _FAR)[order])
        regret[order] = np.abs(minutes[order] - best)
        places.append(np.lexsort((minutes, regret)).argsort())
    return np.argsort(np.minimum(*places), kind="stable")


_FAR = 1e12
