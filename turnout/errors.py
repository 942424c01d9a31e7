"""What Turnout raises when its input is wrong."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One fault in a user's input, with as much of its place as is known."""

    cause: str
    file: str | None = None
    row: int | None = None
    field: str | None = None

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row}"
        place = ", ".join(part for part in (self.file, row, self.field) if part)
        return f"{place}: {self.cause}" if place else self.cause


class InputError(ValueError):
    """Bad input. The message lists every problem found, one to a line."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
