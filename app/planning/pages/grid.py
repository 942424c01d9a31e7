"""A table whose cells a planner edits, and the edits that a sent form of it means."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal

from turnout.errors import InputError, Problem
from turnout.formats.cells import readings
from turnout.formats.documents import validated
from turnout.formats.edits.document import Entry
from turnout.formats.problems import Problems
from turnout.formats.text import fold
from turnout.model.case import Case


class Mixed(Enum):
    VARIES = "varies"
    """The trains of a line differ in this."""


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Literal["flag", "number", "text", "train"]
    blank: str | None = None
    """What an empty cell means, if it may be empty."""


@dataclass(frozen=True)
class Line:
    subject: object
    """What an edit of it names."""
    title: str
    facts: Sequence[str]
    values: Mapping[str, object]
    guessed: frozenset[str]
    stations: Sequence[str] = ()
    """Where it is on the map."""
    caution: str = ""

    def text(self, column: Column) -> str:
        value = self.values[column.name]
        if value is None or value is Mixed.VARIES or value is False:
            return ""
        return f"{value:g}" if isinstance(value, int | float) else str(value)

    def placeholder(self, column: Column) -> str:
        return "varies" if self.values[column.name] is Mixed.VARIES else column.blank or ""

    def matches(self, query: str) -> bool:
        texts = (self.title, *self.facts, *(v for v in self.values.values() if isinstance(v, str)))
        own = fold(" ".join(texts))
        return all(word in own for word in fold(query).split())


@dataclass(frozen=True)
class Grid:
    entry: type[Entry]
    heading: str
    hint: str
    facts: Sequence[str]
    """The headings of the columns that cannot be edited."""
    columns: Sequence[Column]
    lines: Callable[[Case], list[Line]] = field(repr=False)

    def edits(self, lines: Mapping[int, Line], form: Mapping[str, str]) -> list[Entry]:
        """One for each line that was changed or confirmed. Problems name the form's fields."""
        entries, problems = [], Problems()
        for number, line in lines.items():
            values = {}
            for column in self.columns:
                name = f"{number}.{column.name}"
                typed = form.get(name, "").strip()
                is_confirmed = f"{number}.confirm" in form and column.name in line.guessed
                with problems.collecting():
                    if typed != line.text(column):
                        values[column.name] = self._checked(line, column, typed, name)
                    elif is_confirmed and line.values[column.name] is not Mixed.VARIES:
                        values[column.name] = line.values[column.name]
            if values and not problems.count:
                entries.append(self._entry(line, values))
        problems.raise_if_any()
        return entries

    def _entry(self, line: Line, values: Mapping[str, object]) -> Entry:
        return validated(self.entry, {self.entry.naming: line.subject, **values}, None)

    def _checked(self, line: Line, column: Column, typed: str, name: str) -> object:
        try:
            value = _value(column, typed)
            self._entry(line, {column.name: value})
        except InputError as error:
            cause = f"{line.title}, {column.label.lower()}: {error.problems[0].cause}"
            raise InputError(Problem(cause, field=name)) from error
        return value


def _value(column: Column, typed: str) -> object:
    if column.kind == "flag":
        return bool(typed)
    if not typed and column.blank is None:
        raise InputError("This cannot be empty.")
    if column.kind == "text":
        return typed
    if column.kind == "train" or not typed:
        return typed or None
    numbers = sorted(set(readings(typed).values()))
    if not numbers:
        raise InputError(f"{typed!r} is not a number.")
    if len(numbers) > 1:
        raise InputError(
            f"{typed} could be {numbers[0]:g} or {numbers[1]:g}. "
            "Leave out the thousands mark, or add a fourth decimal."
        )
    return int(numbers[0]) if numbers[0].is_integer() else numbers[0]
