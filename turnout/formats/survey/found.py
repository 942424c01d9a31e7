"""What a survey finds in one sheet."""

from dataclasses import dataclass, field
from itertools import product

Faults = dict[tuple[int, int], str]
"""By row and column, from 0: what to read in a cell that has no value, such as `#REF!`."""

NO_VALUE = "a formula that was saved without its value"


@dataclass
class Found:
    """Rows and columns count from 1."""

    tab: str
    rows: int = 0
    columns: int = 0
    _failed: list[tuple[range, range, str]] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        if min(row, column) < 1:
            raise ValueError("a cell lies outside its sheet")
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)

    def fail(self, row: int, column: int, text: str, height: int = 1, width: int = 1) -> None:
        """A block of cells that ends with this one."""
        self.reach(row, column)
        self._failed.append((range(row - height, row), range(column - width, column), text))

    def faults(self) -> Faults:
        return {cell: text for rows, own, text in self._failed for cell in product(rows, own)}
