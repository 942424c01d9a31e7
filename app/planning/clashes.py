"""Which of a planner's edits would undo what somebody else has done since the page was opened."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from app.planning.held import held, in_words
from app.shared.store.database import ConflictError
from turnout.errors import Problem
from turnout.formats.edits import Edits
from turnout.formats.edits.document import Entry
from turnout.formats.edits.references import resolved
from turnout.model.case import Case


class Version(NamedTuple):
    case: Case
    edits: Edits
    """Those that made it, in its ids."""


@dataclass(frozen=True)
class Clash:
    """A value that a planner gave, and that somebody else has set otherwise in the meantime."""

    sent: Entry
    """In the ids of the version that the page showed."""
    entry: Entry
    """In those of the latest."""
    field: str
    theirs: str
    """In words."""
    is_confirmation: bool
    """The planner only agreed with what the page showed."""


class ClashError(ConflictError):
    def __init__(self, found: Sequence[Clash]) -> None:
        self.clashes = found
        cause = "Since this page was opened, somebody has saved “{}”."
        super().__init__(*(Problem(cause.format(c.theirs), field=c.entry.listed_in) for c in found))


def clashes(more: Edits, seen: Version, latest: Version) -> Iterator[Clash]:
    """`more` is in the ids of `seen`. A guess that gave way to another guess is nobody's work."""
    for sent, entry in zip(more.entries(), resolved(more, latest.case).entries(), strict=False):
        then, now = held(*seen, sent), held(*latest, entry)
        for field, theirs in now.items():
            was = then.get(field)
            is_guesswork = was is not None and was.is_guess and theirs.is_guess
            if theirs != was and theirs.value != entry.values[field] and not is_guesswork:
                words = in_words(_only(entry, {field: theirs.value}), latest.case)
                agrees = was is not None and was.value == sent.values[field]
                yield Clash(sent, entry, field, words, agrees)


def without(more: Edits, found: Sequence[Clash]) -> Edits:
    """The values that clash with nothing."""
    lost = {(clash.sent.key, clash.field) for clash in found}
    rest = []
    for entry in more.entries():
        kept = {name: v for name, v in entry.values.items() if (entry.key, name) not in lost}
        if kept and _required(entry) & entry.values.keys() <= kept.keys():
            rest.append(_only(entry, kept))
    return Edits.of(*rest, known_as=more.known_as)


def _only(entry: Entry, values: dict[str, Any]) -> Entry:
    """About the same subject, with no other values than it must have."""
    given = {name: getattr(entry, name) for name in _required(entry)} | values
    return type(entry).model_construct(set(given), **given)


def _required(entry: Entry) -> set[str]:
    fields = type(entry).model_fields
    return entry.subject_fields | {name for name, field in fields.items() if field.is_required()}
