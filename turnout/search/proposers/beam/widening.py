"""Our search: a beam around the front, which widens until nothing is left to try.

A greedy search follows one weighted sum, and so finds one corner of the front. This one extends
the scenarios of each size that come nearest to the front of that size, wherever on it they lie.
"""

from collections.abc import Iterator

import numpy as np

from turnout.compiled import NONE, Array
from turnout.search.proposers.beam.front import Tried
from turnout.search.proposers.beam.screening import Screening
from turnout.tuning import BEAM

_FAR = 1e12


def widening_beam(screening: Screening) -> Iterator[None]:
    beam, width = _Beam(screening), BEAM.first_width
    everything = np.arange(len(screening.simulator.options))
    while screening.simulator.most_decisions and screening.evaluations < BEAM.most_kept:
        before, largest = screening.evaluations, max(map(len, beam.by_size[:-1]))
        yield from beam.extend(screening.hold, everything[: BEAM.singles_per_width * width])
        options = beam.options()[: BEAM.options_per_width * width]
        for size in range(1, screening.simulator.most_decisions):
            yield from beam.extend(_best(screening, beam.by_size[size], width), options)
        yield from beam.swap(_best(screening, screening.front, width), options)
        if width >= largest and screening.evaluations == before:
            return
        width = int(width * BEAM.widening) + 1


class _Beam:
    def __init__(self, screening: Screening) -> None:
        self._screening = screening
        none = screening.hold[np.arange(0)]
        self.by_size = [screening.hold, *[none] * screening.simulator.most_decisions]
        # A scenario is known by the sum of its options' keys, in whatever order they were added.
        keys = np.random.default_rng(1).integers(2**56, size=len(screening.simulator.options))
        self._keys, self._seen = np.append(keys, 0), np.zeros(1, np.int64)

    def options(self) -> Array:
        """Those that have been tried alone, the best first.

        Some work only with another, such as a cancellation that needs a unit brought. Nothing is
        known of them, so they are spread among the rest.
        """
        singles = self.by_size[1]
        ranked = _best(self._screening, singles, len(singles))
        is_usable = ranked.outcomes["is_usable"]
        places = np.where(
            is_usable, is_usable.cumsum(), BEAM.usable_per_other * (~is_usable).cumsum()
        )
        options: Array = ranked.scenarios[np.argsort(places, kind="stable"), 0]
        return options

    def extend(self, parents: Tried, options: Array) -> Iterator[None]:
        """The parents are all of one size."""
        yield from self._run(self._screening.extended(parents.scenarios, options))

    def swap(self, plans: Tried, options: Array) -> Iterator[None]:
        """Each with one decision left out, or another in its place."""
        for size in range(2, len(self.by_size)):
            rows = plans.scenarios[plans.sizes == size]
            rest = np.concatenate([np.delete(rows, column, axis=1) for column in range(size)])
            rest = np.pad(rest, ((0, 0), (0, 1)), constant_values=NONE)
            yield from self._run(rest)
            yield from self._run(self._screening.extended(rest, options))

    def _run(self, scenarios: Array) -> Iterator[None]:
        keys, rows = np.unique(self._keys[scenarios].sum(axis=1), return_index=True)
        is_new = ~np.isin(keys, self._seen, assume_unique=True)
        if is_new.any():
            self._seen = np.concatenate([self._seen, keys[is_new]])
            tried = yield from self._screening.run(scenarios[np.sort(rows[is_new])])
            size = tried.sizes[0]
            self.by_size[size] = Tried.joined(self.by_size[size], tried)


def _best(screening: Screening, tried: Tried, most: int) -> Tried:
    """Taken in turn from several rankings, of what passengers lose against how late trains are.

    Recovery time moves only when the last late train does, so the delay in all counts too.
    """
    own, hold = tried.outcomes, screening.hold.outcomes[0]
    minutes = np.where(own["is_usable"], own["passenger_minutes"], _FAR)
    times = [own[name] / max(1, hold[name]) for name in ("recovery", "late_seconds")]
    harm = minutes / max(1, abs(hold["passenger_minutes"]))
    rankings = [harm + weight * (times[0] + times[1]) / 2 for weight in BEAM.weights_of_time]
    rankings += [np.where(own["is_usable"], _regret(harm, time), _FAR) for time in times]
    places = np.min([np.lexsort((harm, each)).argsort() for each in rankings], axis=0)
    return tried[np.argsort(places, kind="stable")[:most]]


def _regret(harm: Array, time: Array) -> Array:
    """How much worse each is for passengers than the best that takes no longer."""
    order, regret = np.lexsort((harm, time)), np.empty(len(harm))
    regret[order] = harm[order] - np.minimum.accumulate(harm[order])
    return regret
