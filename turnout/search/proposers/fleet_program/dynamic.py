"""The best series of trains in each direction, for every number of them at once.

What a train adds depends only on the one before it, so this is a longest path over (train, shift).
It is exact without retiming, and for whole-train shifts where trains keep their order and have the
same stops. It knows nothing of units or of the other direction.
"""

from itertools import chain

import numpy as np

from turnout.compiled import NONE, Array
from turnout.search.proposers.fleet_program.model import Model
from turnout.search.proposers.fleet_program.paths import Trip, Trips
from turnout.search.proposers.fleet_program.rows import ranges

_PER_SLOT = 1e-6
"""Of two series that are as good, it takes the one that moves trains less."""


def best_series(model: Model) -> dict[int, Trips]:
    """By the number of trains each way. The model has distinct vehicles and fixed dwell times."""
    size = model.grid.whole_numbers
    alone, both = np.zeros(size), np.zeros((size, size))
    for columns, table in model.benefit.blocks():
        alone[columns] += table.sum(axis=0)
        both[np.ix_(columns, columns)] += (table > 0).T @ table
    clash = _clashing(model.clashes, size)
    alone[clash[:, 1]] = -np.inf
    alone[model.grid.totals[[path.is_barred for path in model.grid.paths]]] = -np.inf
    gains = np.where(clash | clash.T, -np.inf, alone - both)
    directions = sorted({path.direction for path in model.grid.paths})
    ways = [_series(model, direction, alone, gains) for direction in directions]
    found = {}
    for number in range(1, max(map(len, ways)) + 1):
        chosen = [way[min(number, len(way)) - 1] for way in ways]
        if all(chosen):
            found[number] = tuple(chain.from_iterable(chosen))
    return found


def _clashing(lines: Array, size: int) -> Array:
    """By pair of columns: whether trains that leave with just those shifts are in conflict."""
    corners = np.zeros((size + 1, size + 1), int)
    for row, column, sign in (1, 3, 1), (0, 3, -1), (1, 2, -1), (0, 2, 1):
        np.add.at(corners, (lines[:, row] + 1, lines[:, column] + 1), sign)
    return corners.cumsum(axis=0).cumsum(axis=1)[:size, :size] > 0


def _series(model: Model, direction: int, alone: Array, gains: Array) -> list[Trips]:
    """With one train, two and so on. Empty where there is none."""
    grid = model.grid
    numbers = [
        n for n, p in enumerate(grid.paths) if p.direction == direction and not p.key.is_empty
    ]
    paths = [grid.paths[number] for number in numbers]
    terms = [(path.earliest, path.latest, path.least, path.passes) for path in paths]
    earliest, latest, least, passes = np.array(terms).T
    train, shift = ranges(earliest, latest - earliest + 1)
    columns = grid.totals[numbers][train] + shift - latest[train]
    up_to = np.cumsum(least)[train]
    before = up_to - least[train]
    time = passes[train] + shift * grid.slot
    follows = (train[:, None] < train) & (time[:, None] <= time)
    follows &= up_to[:, None] == before  # no train that has left already is left out
    steps = np.where(follows, gains[np.ix_(columns, columns)] - _PER_SLOT * abs(shift), -np.inf)
    best = np.where(before == 0, alone[columns] - _PER_SLOT * abs(shift), -np.inf)
    previous, found = [np.full(len(train), NONE)], []
    for _ in paths:
        whole = np.where(up_to == least.sum(), best, -np.inf)
        state, trips = whole.argmax(), []
        for back in reversed(previous if whole[state] > -np.inf else []):
            path = paths[train[state]]
            trips.append(Trip(path.key, (int(shift[state]),) * (len(path.calls) - 1)))
            state = back[state]
        found.append(tuple(reversed(trips)))
        longer = best[:, None] + steps
        previous.append(longer.argmax(axis=0))
        best = longer.max(axis=0)
    return found
