"""Linear constraints, each of the form: a sum is at most so much."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from turnout.compiled import Array

TOLERANCE = 1e-5


@dataclass(frozen=True)
class Rows:
    row: Array
    column: Array
    factor: Array
    """These three list the terms, in any order. A column can be in a row several times."""
    most: Array

    @classmethod
    def of(cls, columns: ArrayLike, factors: ArrayLike, most: ArrayLike) -> Self:
        """From a table with a line of columns for each row. The rest is broadcast."""
        table = np.atleast_2d(np.asarray(columns, np.int64))
        return cls(
            np.repeat(np.arange(len(table)), table.shape[1]),
            table.ravel(),
            np.broadcast_to(np.asarray(factors, float), table.shape).ravel(),
            np.broadcast_to(np.asarray(most, float), len(table)),
        )

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        parts = cls.of(np.empty((0, 1)), 0, 0), *parts
        firsts = np.cumsum([0, *map(len, parts[:-1])])
        return cls(
            np.concatenate([part.row + first for part, first in zip(parts, firsts, strict=True)]),
            np.concatenate([part.column for part in parts]),
            np.concatenate([part.factor for part in parts]),
            np.concatenate([part.most for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.most)

    def excess(self, values: Array) -> Array:
        sums: Array = np.bincount(self.row, self.factor * values[self.column], len(self))
        return sums - self.most

    def broken_by(self, values: Array) -> Self:
        return self.where(self.excess(values) > TOLERANCE)

    def where(self, is_kept: Array) -> Self:
        terms, numbers = is_kept[self.row], np.cumsum(is_kept) - 1
        rows = numbers[self.row[terms]]
        return type(self)(rows, self.column[terms], self.factor[terms], self.most[is_kept])

    def compressed(self) -> tuple[Array, Array, Array]:
        """Where each row starts, then the columns and factors, as HiGHS takes them."""
        keys, places = np.unique(self.row << 32 | self.column, return_inverse=True)
        factors = np.bincount(places, self.factor, len(keys))
        keys, factors = keys[abs(factors) > 1e-7], factors[abs(factors) > 1e-7]
        starts = np.searchsorted(keys >> 32, np.arange(len(self)))
        return starts.astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32), factors


def ranges(firsts: Array, lengths: Array) -> tuple[Array, Array]:
    """All the ranges one after another: which each number is from, and the number."""
    owners = np.repeat(np.arange(len(lengths)), lengths)
    return owners, np.arange(len(owners)) + (firsts - np.cumsum(lengths) + lengths)[owners]
