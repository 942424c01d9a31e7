"""Changing a network: its edits, its counts of passengers, or back to an earlier version.

Each change makes a version. One that is refused, or that changes nothing, makes none.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sqlalchemy.orm import Session

from app.days.turning import up_to_date
from app.imports.importer import check_files
from app.log.store.state import state_of
from app.log.store.tables import Kind
from app.log.store.writing import until_in_turn
from app.networks.store import networks
from app.networks.store.recipes import Draft, Ingredients, copy_of, recipe_of
from app.networks.store.tables import TimetableRow
from app.planning.clashes import Clash, ClashError, Version, clashes, without
from app.shared.store import audit
from app.shared.store.database import ConflictError, Store
from turnout.errors import InputError, Problem
from turnout.formats.demand import Counts, DemandOptions
from turnout.formats.edits import Edits
from turnout.formats.edits.applying import apply_edits
from turnout.formats.edits.document import Entry, Key
from turnout.formats.edits.references import amended, resolved
from turnout.formats.edits.wording import described
from turnout.formats.files import File
from turnout.formats.problems import listed

_MOST_DESCRIBED = 3
_MOST_REFUSED = 50


class UnfitError(InputError):
    """Edits that do not fit the timetable, each with its problem."""

    def __init__(self, refused: Sequence[tuple[Entry, Problem]]) -> None:
        self.entries = [entry for entry, _ in refused]
        super().__init__(*(problem for _, problem in refused[:_MOST_REFUSED]))


def amend(
    store: Store, by: str, network_id: int, more: Edits, seen: int | None = None
) -> TimetableRow:
    """Adds to the network's edits. All of these must fit its timetable.

    `seen` is the timetable that they were made on, if that may not be the latest. They use its
    ids, and may undo nothing that has been changed since.
    """
    if seen is not None:
        more = resolved(more, store.case(seen))

    def draft(parts: Ingredients) -> Draft | None:
        if seen is not None and seen != networks.current_timetable(store, network_id).id:
            edits = resolved(parts.edits, parts.base.case)
            then = Version(store.case(seen), recipe_of(store, seen).edits)
            now = Version(apply_edits(parts.base.case, edits).case, edits)
            if found := list(clashes(more, then, now)):
                raise ClashError(found)
        own = resolved(more, parts.base.case)
        return _edited(parts, amended(parts.edits, own), list(own.entries()))

    return _revise(store, by, network_id, "network.edit", draft)


def amend_around(
    store: Store, by: str, seen: TimetableRow, more: Edits
) -> tuple[TimetableRow, list[Clash]]:
    """Saves all but the values that somebody has changed since that version, and names those."""
    found: list[Clash] = []
    while True:
        try:
            return amend(store, by, seen.network_id, without(more, found), seen.id), found
        except ClashError as error:
            found += error.clashes


def authors_since(store: Store, seen: TimetableRow, until: TimetableRow) -> str:
    """Who made the versions after the one, up to the other."""
    days = state_of(store, seen.network_id).of_day.values()
    made = (event for events in days for event in events if event.kind == Kind.VERSION)
    names = (e.actor for e in made if seen.id < (e.timetable_id or 0) <= until.id)
    return listed(dict.fromkeys(names), "or") or "Somebody"


def replace_edits(store: Store, by: str, network_id: int, edits: Edits) -> TimetableRow:
    """Those that are new must fit its timetable."""

    def draft(parts: Ingredients) -> Draft | None:
        known = amended(Edits(known_as=parts.edits.known_as), edits)
        own, before = resolved(known, parts.base.case), _by_key(parts.edits)
        return _edited(parts, own, [e for e in own.entries() if before.get(e.key) != e.values])

    return _revise(store, by, network_id, "network.edit", draft)


def take_back(
    store: Store, by: str, seen: TimetableRow, which: Callable[[Entry], bool]
) -> TimetableRow:
    """An edit of that version, unless somebody has changed it since."""
    listed_then = recipe_of(store, seen.id).edits
    chosen = Edits.of(*filter(which, listed_then.entries()), known_as=listed_then.known_as)

    def draft(parts: Ingredients) -> Draft | None:
        then, edits = _by_key(resolved(chosen, parts.base.case)), parts.edits
        for entry in edits.entries():
            if then.get(entry.key, entry.values) != entry.values:
                raise ConflictError(
                    "Since you opened this page, somebody has changed that edit to "
                    f"“{described(entry, edits.known_as)}”."
                )
        kept = (entry for entry in edits.entries() if entry.key not in then)
        return _edited(parts, Edits.of(*kept, known_as=edits.known_as), [])

    return _revise(store, by, seen.network_id, "network.edit", draft)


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
    draft = Draft(replace(parts, edits=edits), "; ".join(changes), stored=parts.edits)
    refused = [
        (entry, Problem(f"{described(entry, edits.known_as)}. {why}", field=entry.listed_in))
        for entry in new
        if (why := draft.assembled.unapplied.get(entry.key))
    ]
    if refused:
        raise UnfitError(refused)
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
        check_files(table, profile)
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


def restore(store: Store, by: str, timetable_id: int, seen: int | None = None) -> TimetableRow:
    """An earlier version again, with its feed, edits and counts. A day that is running stays.

    `seen` is the number of the newest version that the planner knows of.
    """
    earlier = store.get(TimetableRow, timetable_id)
    copy = copy_of(store, earlier.id)
    copy.change, case = f"Back to version {earlier.version}", store.case(earlier.id)
    with store.transaction() as session:
        newest = networks.lock(session, earlier.network_id)
        if seen is not None and newest.version > seen:
            raise ConflictError(
                f"Version {newest.version} was made after you opened this page, and going back "
                f"would undo it: {newest.change or 'a new timetable'}."
            )
        networks.append(store, session, copy, newest, case, by)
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
