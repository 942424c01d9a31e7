"""Collects what is wrong with an input, so that the user hears all of it at once."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from turnout import words
from turnout.errors import InputError, Problem

MOST_PROBLEMS = 30


class Problems:
    def __init__(self) -> None:
        self._kept: list[Problem] = []
        self.count = 0

    def add(self, problem: Problem) -> None:
        self.count += 1
        if not self.full:
            self._kept.append(problem)

    @property
    def full(self) -> bool:
        return len(self._kept) >= MOST_PROBLEMS

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Notes an InputError raised in the block, and goes on after the block."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.add(problem)

    def raise_if_any(self) -> None:
        more = self.count - len(self._kept)
        if self._kept:
            raise InputError(*self._kept, *([f"And {more:,} more."] if more else []))


def listed(items: Iterable[str], last: str = "and", most: int = 5) -> str:
    """`a, b and c`, cut short where there are many."""
    names = list(items)
    if len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    return words.listed(names, last) if names else ""


def did_you_mean(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """A sentence to add to a message, with its leading space; empty if nothing is close."""
    spelled = {option.casefold(): option for option in known}
    close = get_close_matches(word.casefold(), spelled, cutoff=cutoff)
    return f" Did you mean {listed((repr(spelled[c]) for c in close), 'or')}?" if close else ""
