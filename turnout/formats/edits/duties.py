"""Duties among the edits: which of them a day takes, and stating a case's own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from turnout.formats.duties.fitting import (
    RELIEF_STATIONS,
    DutyRow,
    fitted,
    rows_of,
    unknown_reliefs,
)
from turnout.formats.duties.made_up import made_up_duties
from turnout.formats.edits.document import DutiesEdit, Key, table_name
from turnout.model.case import Case
from turnout.model.duty import Duty


def edited_duties(
    before: Case, edits: Sequence[DutiesEdit], case: Case
) -> tuple[Case, dict[Key, str]]:
    """With the table of which most fits this day, the later of two; else its own, or made-up ones.

    A table of which under half fits is for another kind of day.
    """
    best: tuple[Duty, ...] = ()
    unapplied = {}
    for edit in (edit for edit in edits if edit.rows):
        duties, faults = _fitting(edit.rows, case)
        if faults:
            unapplied[edit.key] = faults[0]
        if 2 * _trains(duties) >= len({row.train for row in edit.rows} - {None}):
            best = duties if _trains(duties) >= _trains(best) else best
    if not best and before.duties:
        best = _fitting([*rows_of(before.duties)], case)[0]
    if not best and any(edit.made_up for edit in edits):
        best = made_up_duties(replace(case, duties=()))
    if unknown := unknown_reliefs(case):
        crews = case.settings.crews
        known = "|".join(name for name in crews.reliefs if name not in unknown)
        crews = crews.model_copy(update={"relief_stations": known})
        case = replace(case, settings=case.settings.model_copy(update={"crews": crews}))
        if unknown.keys() - before.settings.crews.reliefs:
            unapplied["settings", RELIEF_STATIONS] = " ".join(unknown.values())
    return replace(case, duties=best), unapplied


def _fitting(rows: Sequence[DutyRow], case: Case) -> tuple[tuple[Duty, ...], list[str]]:
    faults: list[str] = []
    return fitted(rows, case, lambda n, _, cause: faults.append(f"{rows[n].duty}: {cause}")), faults


def _trains(duties: Sequence[Duty]) -> int:
    return len({leg.train for duty in duties for leg in duty.legs} - {None})


def table_of(case: Case, duties: Sequence[Duty]) -> DutiesEdit:
    return DutiesEdit(name=table_name(case), rows=tuple(rows_of(duties)))


def stated_duties(case: Case, before: Case | None = None) -> Iterator[DutiesEdit]:
    """A case with no duty removes none: it may come from a tool that knows of none."""
    if case.duties and (before is None or before.duties != case.duties):
        yield table_of(case, case.duties)
