"""The sentences in which an import tells what it read, guessed and dropped."""

from collections.abc import Collection
from dataclasses import astuple, dataclass, field

from turnout.formats.problems import listed
from turnout.words import count


def about(items: Collection[str], noun: str, sentence: str) -> list[str]:
    """One sentence for all the items, if there are any. Their count goes in place of `{}`."""
    start = sentence.replace("{}", count(len(items), noun), 1)
    return [f"{start}: {listed(items, most=3).rstrip('.')}."] if items else []


@dataclass
class Notes:
    read: list[str] = field(default_factory=list)
    guessed: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)

    def __add__(self, other: "Notes") -> "Notes":
        pairs = zip(astuple(self), astuple(other), strict=True)
        return Notes(*(list(dict.fromkeys(own + more)) for own, more in pairs))

    @property
    def sentences(self) -> tuple[str, ...]:
        return (*self.read, *self.guessed, *self.dropped)
