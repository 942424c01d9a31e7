"""Lines of cells that a planner edits, and the edits that a sent form of them means."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal

from app.planning.pages.numbers import typed_whole
from turnout.errors import InputError, Problem
from turnout.formats.cells import readings
from turnout.formats.documents import validated
from turnout.formats.edits.document import Entry
from turnout.formats.problems import Problems, did_you_mean
from turnout.formats.text import fold
from turnout.model.case import Case


class Mixed(Enum):
    VARIES = "varies"
    """The trains of a line differ in this."""


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Literal["flag", "whole", "number", "text", "train", "choice", "several"]
    blank: str | None = None
    """What an empty cell means, if it may be empty."""
    options: Mapping[str, object] = field(default_factory=dict)
    """Values that go by a name, for the last three kinds."""

    def text(self, value: object) -> str:
        if self.kind == "several" and isinstance(value, tuple):
            return "; ".join(value)
        if named := next((text for text, own in self.options.items() if own == value), None):
            return named
        if value is None or value is Mixed.VARIES or value is False:
            return ""
        return f"{value:g}" if isinstance(value, int | float) else str(value)

    def value(self, typed: str) -> object:
        if self.kind == "flag":
            return bool(typed)
        if not typed and self.blank is None:
            raise InputError("This cannot be empty.")
        match self.kind:
            case "text":
                return typed
            case "several":
                names = filter(None, map(str.strip, typed.split(";")))
                return tuple(sorted({str(self._option(name)) for name in names}))
            case "choice":
                return self._option(typed)
            case "train":
                return self.options.get(typed, typed or None)
        return self._number(typed) if typed else None

    def _option(self, typed: str) -> object:
        if typed not in self.options:
            raise InputError(f"There is no {typed!r}.{did_you_mean(typed, self.options)}")
        return self.options[typed]

    def _number(self, typed: str) -> float:
        if self.kind == "whole" and (whole := typed_whole(typed)) is not None:
            return whole
        numbers = sorted(set(readings(typed).values()))
        if not numbers:
            raise InputError(f"{typed!r} is not a number.")
        if len(numbers) > 1:
            raise InputError(
                f"{typed} could be {numbers[0]:g} or {numbers[1]:g}. "
                "Leave out the thousands mark, or add a fourth decimal."
            )
        return int(numbers[0]) if numbers[0].is_integer() else numbers[0]


@dataclass(frozen=True)
class Line:
    kind: type[Entry]
    subject: Mapping[str, object]
    """The fields by which an edit names it."""
    title: str
    columns: Sequence[Column]
    values: Mapping[str, object]
    guessed: frozenset[str] = frozenset()
    facts: Sequence[str] = ()
    stations: Sequence[str] = ()
    """Where it is on the map."""
    caution: str = ""

    def entry(self, values: Mapping[str, object]) -> Entry:
        return validated(self.kind, {**self.subject, **values}, None)

    def is_about(self, entry: Entry) -> bool:
        return isinstance(entry, self.kind) and (
            entry.key == entry.model_copy(update=self.subject).key
        )

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def text(self, column: Column) -> str:
        return column.text(self.values[column.name])

    def placeholder(self, column: Column) -> str:
        return "varies" if self.values[column.name] is Mixed.VARIES else column.blank or ""

    def matches(self, query: str) -> bool:
        texts = (self.text(c) for c in self.columns if c.kind in ("text", "train", "several"))
        own = fold(" ".join((self.title, *self.facts, *texts)))
        # 514 is not to be found in the middle of a long id.
        return all(re.search(rf"(?<!\d){re.escape(word)}", own) for word in fold(query).split())

    def read(self, column: Column, typed: str, name: str) -> object:
        """`name` is that of the cell, for its problem."""
        try:
            value = column.value(typed)
            self.entry({column.name: value})
        except InputError as error:
            cause = f"{self.title}, {column.label.lower()}: {error.problems[0].cause}"
            raise InputError(Problem(cause, field=name)) from error
        return value


@dataclass(frozen=True)
class Grid:
    heading: str
    hint: str
    facts: Sequence[str]
    """The headings of the columns that cannot be edited."""
    lines: Callable[[Case], list[Line]] = field(repr=False)


def typed_cells(lines: Mapping[int, Line], form: Mapping[str, str]) -> dict[str, str]:
    """The text of each cell that the form had, and its ticks that confirm.

    It had every cell of its `lines`, unless it names the `only` column.
    """
    numbers, typed = set(form.get("lines", "").split()), {}
    for number, line in lines.items():
        if str(number) not in numbers:
            continue
        for column in line.columns:
            if form.get("only", column.name) == column.name:
                name = f"{number}.{column.name}"
                boxes = range(len(column.options) if column.kind == "several" else 0)
                ticked = "; ".join(filter(None, (form.get(f"{name}.{n}") for n in boxes)))
                typed[name] = form.get(name, ticked).strip()
        if "confirm" in form or f"{number}.confirm" in form:
            typed[f"{number}.confirm"] = "on"
    return typed


def edits_of(lines: Mapping[int, Line], typed: Mapping[str, str]) -> list[Entry]:
    """One for each line that was changed or confirmed. Problems name the cells."""
    entries, problems = [], Problems()
    for number, line in lines.items():
        values = {}
        for column in line.columns:
            if (text := typed.get(name := f"{number}.{column.name}")) is None:
                continue
            is_confirmed = f"{number}.confirm" in typed and column.name in line.guessed
            with problems.collecting():
                if text != line.text(column):
                    values[column.name] = line.read(column, text, name)
                elif is_confirmed and line.values[column.name] is not Mixed.VARIES:
                    values[column.name] = line.values[column.name]
        if values and not problems.count:
            entries.append(line.entry(values))
    problems.raise_if_any()
    return entries
