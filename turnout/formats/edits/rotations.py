"""Rotations among the edits: which of them a day takes, and stating a case's own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from turnout.formats.edits.document import Edits, Key, RotationsEdit, table_name
from turnout.formats.rotations.fitting import RotationRow, fitted, rows_of
from turnout.formats.rotations.made_up import made_up_rotations
from turnout.model.case import Case
from turnout.model.rolling_stock import with_rotations
from turnout.model.rotation import Rotation


def edited_rotations(before: Case, edits: Edits, case: Case) -> tuple[Case, dict[Key, str]]:
    """With the table of which most fits this day, the later of two; else its own, or made-up ones.

    A table of which under half fits is for another kind of day.
    """
    best: tuple[Rotation, ...] = ()
    unapplied = {}
    for edit in (edit for edit in edits.rotations if edit.rows):
        rotations, faults = _fitting(edit.rows, case)
        if faults:
            unapplied[edit.key] = faults[0]
        if 2 * len(_trains(rotations)) >= len({row.train for row in edit.rows} - {None}):
            best = rotations if len(_trains(rotations)) >= len(_trains(best)) else best
    best = best or tuple(_still_standing(before, case))
    if not best and any(edit.made_up for edit in edits.rotations):
        best = made_up_rotations(case)
    found = with_rotations(case, best)
    for own in (own for own in edits.trains if "next" in own.values and own.train in case.train):
        if found.train[own.train].next != case.train[own.train].next:
            unapplied[own.key] = "The table of rotations says what its unit works next."
    return found, unapplied


def _still_standing(before: Case, case: Case) -> Iterator[Rotation]:
    """An edit of a train's `next` undoes its rotation. One of its capacity holds too."""
    if not before.rotations:
        return
    both = [(before.train[t.id], t) for t in case.trains if t.id in before.train]
    relinked = {name for a, b in both if a.next != b.next for name in (b.id, b.next)}
    resized = {b.id for a, b in both if a.capacity != b.capacity}
    for own in _fitting([*rows_of(before.rotations)], case)[0]:
        if relinked.isdisjoint(trains := _trains([own])):
            yield own if resized.isdisjoint(trains) else replace(own, capacity=None)


def _fitting(rows: Sequence[RotationRow], case: Case) -> tuple[tuple[Rotation, ...], list[str]]:
    faults: list[str] = []
    return fitted(rows, case, lambda n, _, cause: faults.append(f"{rows[n].unit}: {cause}")), faults


def _trains(rotations: Sequence[Rotation]) -> set[str]:
    return {trip.id for own in rotations for trip in own.trips if not trip.is_empty}


def table_of(case: Case, rotations: Sequence[Rotation]) -> RotationsEdit:
    return RotationsEdit(name=table_name(case), rows=tuple(rows_of(rotations)))


def stated_rotations(case: Case, before: Case | None = None) -> Iterator[RotationsEdit]:
    """A case with no rotation removes none: it may come from a tool that knows of none."""
    if case.rotations and (before is None or before.rotations != case.rotations):
        yield table_of(case, case.rotations)
