"""Clearing what nobody needs, by hand or by the retention. Adopted plans and the log stay."""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass

from app.log.store.events import TURNOUT
from app.log.store.state import state_of
from app.networks.store import networks
from app.shared import clock
from app.shared.numerals import size_of
from app.shared.store import audit
from app.shared.store.database import NotFoundError, Store
from app.storage.store import playbooks, retention, solves, uploads
from app.storage.store.item import Item
from turnout.errors import InputError, Problem
from turnout.words import count

MOST_DAYS = 3650


@dataclass(frozen=True)
class Clearing:
    """What goes, of all that is from before a day."""

    before: dt.date
    results: list[Item]
    playbooks: list[Item]
    uploads: list[Item]

    def __bool__(self) -> bool:
        return bool(self.results or self.playbooks or self.uploads)

    @property
    def size(self) -> int:
        return sum(item.size for item in (*self.results, *self.playbooks, *self.uploads))

    @property
    def text(self) -> str:
        kinds = (self.results, "result"), (self.playbooks, "playbook"), (self.uploads, "upload")
        results, books, files = (count(len(items), kind) for items, kind in kinds)
        return f"{results}, {books} and {files} from before {self.before}, {size_of(self.size)}"


def first_day_kept(days: int) -> dt.date:
    if not 1 <= days <= MOST_DAYS:
        raise InputError(Problem(f"Give 1 to {MOST_DAYS:,} days.", field="days"))
    return _today() - dt.timedelta(days=days)


def preview(store: Store, before: dt.date) -> Clearing:
    """It changes nothing."""
    if before >= _today():
        raise InputError(Problem("Give yesterday or an earlier day.", field="before"))
    moment, still_open = _start_of(before), set[int]()
    for network in networks.every(store):
        with suppress(NotFoundError):
            still_open.update(state_of(store, network.id).open)
    with store.glance() as session:
        return Clearing(
            before,
            solves.unneeded(session, moment, still_open),
            playbooks.replaced(session, moment),
            uploads.unused(session, moment),
        )


def clear(store: Store, by: str, before: dt.date) -> Clearing:
    """Each thing in a short transaction of its own, so that the desk can work meanwhile."""
    due = preview(store, before)
    gone = Clearing(before, [], [], [])
    try:
        gone.results.extend(each for each in due.results if solves.clear(store, each.id))
        gone.playbooks.extend(each for each in due.playbooks if playbooks.clear(store, each.id))
        gone.uploads.extend(uploads.clear(store, _start_of(before)))
    finally:
        if gone:
            with store.transaction() as session:
                audit.add(session, by, "storage.clear", gone.text)
    return gone


def set_retention(store: Store, by: str, days: int | None) -> None:
    """None turns it off."""
    if days is not None:
        first_day_kept(days)
    with store.transaction() as session:
        if retention.put(session, days, by):
            audit.add(session, by, "storage.retention", count(days, "day") if days else "off")


def apply_retention(store: Store) -> None:
    """Once a day, if it is on."""
    if days := retention.claim(store, _today()):
        clear(store, TURNOUT, first_day_kept(days))


def spare_today(store: Store) -> int | None:
    """The retention waits until tomorrow. It gives its days, if it is on."""
    retention.claim(store, _today())
    rule = retention.find(store)
    return rule.days if rule else None


def _today() -> dt.date:
    return clock.now().date()


def _start_of(day: dt.date) -> dt.datetime:
    return dt.datetime.combine(day, dt.time(), dt.UTC)
