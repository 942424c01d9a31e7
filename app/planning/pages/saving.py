"""Saving a planner's form, which shows a version that may no longer be the latest."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from http import HTTPStatus

from app.networks.store import networks
from app.networks.store.tables import TimetableRow
from app.planning import revisions
from app.planning.clashes import Clash
from app.planning.held import in_words
from app.planning.pages.grid import Line
from app.planning.revisions import UnfitError
from app.shared.pages.responses import status_of
from app.shared.store.database import Store
from turnout.errors import InputError, Problem
from turnout.formats.edits import Edits
from turnout.formats.edits.document import Entry
from turnout.formats.problems import Problems
from turnout.formats.stations import StationFinder
from turnout.model.case import Case

Lines = Mapping[int, Line]


@dataclass(frozen=True)
class Reply:
    """What a page shows: a version, and over it whatever was typed and is not saved."""

    timetable: TimetableRow
    saved: int | None = None
    """The version that the form made."""
    typed: Mapping[str, str] = field(default_factory=dict)
    problems: Sequence[Problem] = ()
    kept: Sequence[str] = ()
    """Other people's values, which a confirmation would have undone."""
    status: int = HTTPStatus.OK

    @property
    def is_done(self) -> bool:
        return not (self.problems or self.kept)


def shown_version(store: Store, network_id: int, timetable_id: str) -> TimetableRow:
    latest = networks.current_timetable(store, network_id)
    is_id = timetable_id.isdecimal() and len(timetable_id) < 10
    shown = store.get(TimetableRow, int(timetable_id)) if is_id else None
    if shown is None or shown.network_id != latest.network_id:
        raise InputError("This form is not one of this network’s. Open the page again.")
    return shown


def typed_stations(case: Case, typed: Sequence[tuple[str, str]]) -> list[str]:
    """The codes for these fields and their texts."""
    finder, codes, problems = StationFinder(case.network), [], Problems()
    for name, text in typed:
        try:
            codes.append(finder.find(text))
        except ValueError as error:
            problems.add(Problem(str(error), field=name))
    problems.raise_if_any()
    return codes


def save(
    store: Store,
    by: str,
    shown: TimetableRow,
    lines_of: Callable[[Case], Lines],
    typed: Mapping[str, str],
    read: Callable[[], Sequence[Entry]],
    elsewhere: str | None = None,
) -> Reply:
    """`elsewhere` is the field for the refusal of an edit that is in none of the lines."""
    before = networks.current_timetable(store, shown.network_id)
    try:
        made, clashes = revisions.amend_around(store, by, shown, Edits.of(*read()))
    except UnfitError as error:
        lines = lines_of(store.case(shown.id))
        problems = [
            Problem(problem.cause, field=_cell_at_fault(lines, entry) or elsewhere)
            for entry, problem in zip(error.entries, error.problems, strict=False)
        ]
        return Reply(shown, None, typed, problems, status=status_of(error))
    except InputError as error:
        return Reply(shown, None, typed, error.problems, status=status_of(error))
    saved = made.version if made.id != before.id else None
    if not clashes:
        return Reply(made, saved)
    who = revisions.authors_since(store, shown, made if saved is None else before)
    lines, again, problems, kept = lines_of(store.case(made.id)), {}, [], []
    for clash in clashes:
        theirs = f"{who} saved “{clash.theirs}” after you opened this page."
        if clash.is_confirmation:
            kept.append(theirs)
        elif cell := next(_cells(lines, clash), None):
            again[cell[0]] = cell[1]
            problems.append(Problem(f"{theirs} Save again to replace it.", field=cell[0]))
        else:
            again |= {name: text for name, text in typed.items() if not name[:1].isdecimal()}
            yours = in_words(clash.entry, store.case(made.id))
            problems.append(Problem(f"{theirs} Yours was “{yours}”.", field=elsewhere))
    status = HTTPStatus.CONFLICT if problems else HTTPStatus.OK
    return Reply(made, saved, again, problems, kept, status)


def _cells(lines: Lines, clash: Clash) -> Iterator[tuple[str, str]]:
    """Its cell in the latest version, whose lines may be others, and the planner's value."""
    for number, line in lines.items():
        if line.is_about(clash.entry):
            text = line.column(clash.field).text(clash.entry.values[clash.field])
            yield f"{number}.{clash.field}", text


def _cell_at_fault(lines: Lines, entry: Entry) -> str | None:
    """Of the values that differ, first those that can be right alone and still not fit."""
    for number, line in lines.items():
        if line.is_about(entry):
            names = [name for name, v in entry.values.items() if line.values.get(name, v) != v]
            suspects = [
                name for name in names if name in ("name", "turn_from", "km", "unit_types", "next")
            ]
            return next((f"{number}.{name}" for name in suspects + names), None)
    return None
