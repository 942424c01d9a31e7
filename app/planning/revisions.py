"""Changing a network: its edits, its counts of passengers, or back to an earlier version.

Each change makes a version. One that is refused, or that changes nothing, makes none.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sqlalchemy.orm import Session

from app.days.turning import up_to_date
from app.imports.importer import check_counts
from app.log.store.writing import until_in_turn
from app.networks.store import networks
from app.networks.store.recipes import Draft, Ingredients, copy_of, recipe_of
from app.networks.store.tables import TimetableRow
from app.shared.store import audit
from app.shared.store.database import Store
from turnout.errors import InputError, Problem
from turnout.formats.demand import Counts, DemandOptions
from turnout.formats.edits import Edits
from turnout.formats.edits.document import Entry, Key
from turnout.formats.edits.references import amended, resolved
from turnout.formats.edits.wording import described
from turnout.formats.files import File
from turnout.formats.problems import Problems

_MOST_DESCRIBED = 3


def amend(
    store: Store, by: str, network_id: int, more: Edits, seen: int | None = None
) -> TimetableRow:
    """Adds to the network's edits. All of these must fit its timetable.

    `seen` is the timetable whose ids they use, if that may not be the latest.
    """
    if seen is not None and seen != networks.current_timetable(store, network_id).id:
        more = resolved(more, store.case(seen))

    def draft(parts: Ingredients) -> Draft | None:
        own = resolved(more, parts.base.case)
        return _edited(parts, amended(parts.edits, own), list(own.entries()))

    return _revise(store, by, network_id, "network.edit", draft)


def replace_edits(store: Store, by: str, network_id: int, edits: Edits) -> TimetableRow:
    """Those that are new must fit its timetable."""

    def draft(parts: Ingredients) -> Draft | None:
        known = amended(Edits(known_as=parts.edits.known_as), edits)
        own, before = resolved(known, parts.base.case), _by_key(parts.edits)
        return _edited(parts, own, [e for e in own.entries() if before.get(e.key) != e.values])

    return _revise(store, by, network_id, "network.edit", draft)


def take_back(
    store: Store, by: str, network_id: int, which: Callable[[Entry], bool]
) -> TimetableRow:
    def draft(parts: Ingredients) -> Draft | None:
        kept = (entry for entry in parts.edits.entries() if not which(entry))
        return _edited(parts, Edits.of(*kept, known_as=parts.edits.known_as), [])

    return _revise(store, by, network_id, "network.edit", draft)


def _by_key(edits: Edits) -> dict[Key, object]:
    return {entry.key: entry.values for entry in edits.entries()}


def _edited(parts: Ingredients, edits: Edits, new: Sequence[Entry]) -> Draft | None:
    before, after = _by_key(parts.edits), _by_key(edits)
    if before == after:
        return None
    changes = [described(entry, edits.known_as) for entry in new]
    changes += [
        f"Took back “{described(entry, parts.edits.known_as)}”"
        for entry in parts.edits.entries()
        if entry.key not in after
    ]
    if len(changes) > _MOST_DESCRIBED:
        changes[_MOST_DESCRIBED - 1 :] = [f"and {len(changes) - _MOST_DESCRIBED + 1:,} more edits"]
    draft = Draft(replace(parts, edits=edits), "; ".join(changes))
    problems = Problems()
    for entry in new:
        if why := draft.assembled.unapplied.get(entry.key):
            problems.add(
                Problem(f"{described(entry, edits.known_as)}. {why}", field=entry.listed_in)
            )
    problems.raise_if_any()
    return draft


def set_counts(
    store: Store,
    by: str,
    network_id: int,
    table: File | None,
    profile: File | None,
    options: DemandOptions,
) -> TimetableRow:
    """Without a table, the network's own is read again, and keeps its profile unless given one."""

    def draft(parts: Ingredients) -> Draft | None:
        if table:
            counts = Counts(table, profile, options)
        elif parts.counts:
            counts = Counts(parts.counts.table, profile or parts.counts.profile, options)
        else:
            raise InputError(Problem("Choose a file of counts.", field="demand"))
        check_counts(counts)
        if counts == parts.counts:
            return None
        change = f"Demand from {counts.table.name}"
        return Draft(replace(parts, counts=counts), change, has_new_counts=True)

    return _revise(store, by, network_id, "network.demand", draft)


def remove_counts(store: Store, by: str, network_id: int) -> TimetableRow:
    def draft(parts: Ingredients) -> Draft | None:
        if parts.counts is None:
            return None
        return Draft(replace(parts, counts=None), f"Without {parts.counts.table.name}")

    return _revise(store, by, network_id, "network.demand", draft)


def restore(store: Store, by: str, timetable_id: int) -> TimetableRow:
    """An earlier version again, with its feed, edits and counts. A day that is running stays."""
    earlier = store.get(TimetableRow, timetable_id)
    copy = copy_of(store, earlier.id)
    copy.change, case = f"Back to version {earlier.version}", store.case(earlier.id)
    with store.transaction() as session:
        networks.append(store, session, copy, networks.lock(session, earlier.network_id), case, by)
        _log(session, by, "network.restore", copy)
    return copy


@until_in_turn
def _revise(
    store: Store,
    by: str,
    network_id: int,
    action: str,
    make: Callable[[Ingredients], Draft | None],
) -> TimetableRow:
    """On the running day. Other days follow when they are next looked at."""
    newest = networks.newest_version(store, network_id)
    in_use = store.kept(TimetableRow, up_to_date(store, network_id).timetable_id)
    parts = Ingredients.of(store, in_use)
    if in_use.version != newest.version and (recipe := recipe_of(store, newest.id)).feeds:
        parts = parts.kept_up_with(store, recipe)
    if (draft := make(parts)) is None:
        return in_use
    with store.transaction() as session:
        timetable = draft.add(store, session, newest, by)
        _log(session, by, action, timetable)
    return timetable


def _log(session: Session, by: str, action: str, timetable: TimetableRow) -> None:
    session.flush()
    subject = f"timetable {timetable.id}, for network {timetable.network_id}: {timetable.change}"
    audit.add(session, by, action, subject)
