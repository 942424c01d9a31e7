"""The paper's own searches (section 3.2.2)."""

from collections.abc import Generator, Iterator
from math import comb

import numpy as np

from turnout.compiled import Array
from turnout.search.proposers.beam.front import Tried
from turnout.search.proposers.beam.search import Search

_BRANCHES = 3
_PARENTS_AT_ONCE = 256

# The paper leaves its weights out. These follow what it says of them: recovery time comes first,
# a decision must gain a good deal of it, and the delays only break ties. All are in minutes of it.
_PER_PASSENGER_HOUR = 0.02
_PER_DECISION = 2
_PER_MINUTE_LATE = 0.001
_PER_LATE_EVENT = 0.0001


def add(search: Search) -> Iterator[None]:
    """Algorithm 1: takes the best further decision for as long as that helps."""
    yield from _add_to(search, search.hold)


def add_three_branches(search: Search) -> Iterator[None]:
    """Algorithm 2: the same, from each of the three best single decisions."""
    if not search.simulator.most_decisions:
        return
    singles = yield from _with_one_more(search, search.hold)
    values = guide(search, singles)
    for best in np.argsort(values, kind="stable")[:_BRANCHES]:
        if values[best] < guide(search, search.hold)[0]:
            yield from _add_to(search, singles[np.array([best])])


def enumerate_all(search: Search) -> Iterator[None]:
    """Every scenario, depth first."""
    yield from _below(search, search.hold.scenarios, 0)


def scenarios_at_most(options: int, decisions: int) -> int:
    return sum(comb(options, size) for size in range(1, decisions + 1))


def _add_to(search: Search, best: Tried) -> Iterator[None]:
    least = np.inf
    while best.sizes[0] < search.simulator.most_decisions:
        tried = yield from _with_one_more(search, best)
        values = guide(search, tried)
        if values.min(initial=np.inf) >= least:
            return
        best, least = tried[np.array([values.argmin()])], values.min()


def _with_one_more(search: Search, parent: Tried) -> Generator[None, None, Tried]:
    options = np.arange(len(search.simulator.options))
    return search.run(search.extended(parent.scenarios, options))


def guide(search: Search, tried: Tried) -> Array:
    """The weighted sum that the heuristics follow."""
    own = tried.outcomes
    values = own["recovery"] / 60 + _PER_PASSENGER_HOUR * own["passenger_minutes"] / 60
    values += _PER_DECISION * search.weights(tried)
    values += _PER_MINUTE_LATE * own["late_seconds"] / 60 + _PER_LATE_EVENT * own["late_events"]
    return np.where(own["is_usable"], values, np.inf)


def _below(search: Search, parents: Array, size: int) -> Iterator[None]:
    if size == search.simulator.most_decisions:
        return
    options = np.arange(len(search.simulator.options))
    for first in range(0, len(parents), _PARENTS_AT_ONCE):
        children = search.extended(parents[first : first + _PARENTS_AT_ONCE], options)
        if size:
            children = children[children[:, size] > children[:, size - 1]]
        yield from search.run(children)
        yield from _below(search, children, size + 1)
