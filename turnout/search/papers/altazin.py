"""The paper's own searches (section 3.2.2)."""

import math
from collections.abc import Generator, Iterator
from math import comb

import numpy as np

from turnout.compiled import Array
from turnout.errors import InputError
from turnout.search.proposers.beam.front import Tried
from turnout.search.proposers.beam.proposer import BeamOverDelays
from turnout.search.proposers.beam.screening import Screening

_BRANCHES = 3
_PARENTS_AT_ONCE = 256

# The paper leaves its weights out. These follow what it says of them: recovery time comes first,
# a decision must gain a good deal of it, and the delays only break ties. All are in minutes of it.
_PER_PASSENGER_HOUR = 0.02
_PER_DECISION = 2
_PER_MINUTE_LATE = 0.001
_PER_LATE_EVENT = 0.0001


_MOST_CALLS_ENUMERATED = 5e10
"""About an hour's work."""


class _Alone(BeamOverDelays):
    @property
    def seconds(self) -> float:
        return math.inf


class Add(_Alone):
    """Algorithm 1: takes the best further decision for as long as that helps."""

    def scenarios(self, screening: Screening) -> Iterator[None]:
        return _add_to(screening, screening.hold)


class AddThreeBranches(_Alone):
    """Algorithm 2: the same, from each of the three best single decisions."""

    def scenarios(self, screening: Screening) -> Iterator[None]:
        if not screening.simulator.most_decisions:
            return
        singles = yield from _with_one_more(screening, screening.hold)
        values = guide(screening, singles)
        best = np.argsort(values, kind="stable")[:_BRANCHES]
        better = best[values[best] < guide(screening, screening.hold)[0]]
        # A branch that no decision improves starts from none. Two may help where one does not.
        for start in [singles[np.array([each])] for each in better] or [screening.hold]:
            yield from _add_to(screening, start)


class Enumerate(_Alone):
    """Every scenario, depth first."""

    def scenarios(self, screening: Screening) -> Iterator[None]:
        simulator, budget = screening.simulator, self.task.budget
        sizes = range(1, simulator.most_decisions + 1)
        most = sum(comb(len(simulator.options), size) for size in sizes)
        is_bounded = budget.seconds or budget.evaluations
        if most * len(simulator.forecast.due) > _MOST_CALLS_ENUMERATED and not is_bounded:
            raise InputError(
                f"There are up to {most:,} scenarios to enumerate, which would take hours. "
                "Lower delays.most_decisions, or give seconds or evaluations."
            )
        return _below(screening, screening.hold.scenarios, 0)


def _add_to(screening: Screening, best: Tried) -> Iterator[None]:
    least = np.inf
    while best.sizes[0] < screening.simulator.most_decisions:
        tried = yield from _with_one_more(screening, best)
        values = guide(screening, tried)
        if values.min(initial=np.inf) >= least:
            return
        best, least = tried[np.array([values.argmin()])], values.min()


def _with_one_more(screening: Screening, parent: Tried) -> Generator[None, None, Tried]:
    options = np.arange(len(screening.simulator.options))
    return screening.run(screening.extended(parent.scenarios, options))


def guide(screening: Screening, tried: Tried) -> Array:
    """The weighted sum that the heuristics follow."""
    own = tried.outcomes
    values = own["recovery"] / 60 + _PER_PASSENGER_HOUR * own["passenger_minutes"] / 60
    values += _PER_DECISION * screening.weights(tried)
    values += _PER_MINUTE_LATE * own["late_seconds"] / 60 + _PER_LATE_EVENT * own["late_events"]
    return np.where(own["is_usable"], values, np.inf)


def _below(screening: Screening, parents: Array, size: int) -> Iterator[None]:
    if size == screening.simulator.most_decisions:
        return
    options = np.arange(len(screening.simulator.options))
    for first in range(0, len(parents), _PARENTS_AT_ONCE):
        children = screening.extended(parents[first : first + _PARENTS_AT_ONCE], options)
        if size:
            children = children[children[:, size] > children[:, size - 1]]
        yield from screening.run(children)
        yield from _below(screening, children, size + 1)
