"""Playbooks that a later one has replaced."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, field

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.jobs.store.tables import JobRow, JobState
from app.playbooks.store import playbooks
from app.playbooks.store.matches import SAME_HOURS, kind_of_day
from app.playbooks.store.tables import EntryRow, PlaybookRow
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import Store
from app.storage.store import solves
from app.storage.store.deleting import delete_jobs, delete_where, take_storage_turn
from app.storage.store.item import Item
from turnout.model.clock import format_minute


@dataclass
class _Entries:
    solved: set[frozenset[str]] = field(default_factory=set)
    """Sections."""
    job_ids: set[int] = field(default_factory=set)


def replaced(session: Session, before: dt.datetime) -> list[Item]:
    """Made before that moment, and not being made still."""
    rows = session.scalars(select(PlaybookRow).order_by(PlaybookRow.id)).all()
    entries = defaultdict[int, _Entries](_Entries)
    query = select(EntryRow.playbook_id, EntryRow.stations, JobRow.id, JobRow.state)
    for playbook_id, stations, job_id, state in session.execute(query.outerjoin(JobRow)):
        own = entries[playbook_id]
        if state == JobState.DONE:
            own.solved.add(frozenset(stations))
        own.job_ids.update(filter(None, [job_id]))

    def replaces(new: PlaybookRow, old: PlaybookRow) -> bool:
        """Whether a solve would now start from the new one, wherever it could from the old.

        Each day has a timetable of its own, so Tuesday's evening must not replace Monday's morning,
        nor Sunday's morning Friday's.
        """
        if new.id <= old.id or new.timetable.network_id != old.timetable.network_id:
            return False
        if kind_of_day(new.timetable.date) != kind_of_day(old.timetable.date):
            return False
        overlaps = new.start < old.end and old.start < new.end
        is_alike = overlaps and abs(new.start - old.start) <= SAME_HOURS / 2
        is_preferred = (new.timetable_id > old.timetable_id and is_alike) or (
            new.timetable_id == old.timetable_id and new.start == old.start
        )
        return is_preferred and entries[old.id].solved <= entries[new.id].solved

    kept, size = solves.worked_on(session), solves.sizes(session)
    unfinished = playbooks.unfinished_ids(session)
    return [
        Item(
            old.id,
            f"{format_minute(old.start)}–{format_minute(old.end)}",
            old.created_at,
            sum(size[job_id] for job_id in entries[old.id].job_ids),
            old.timetable.network_id,
        )
        for old in rows
        if old.created_at < before and old.id not in unfinished
        if kept.isdisjoint(entries[old.id].job_ids) and any(replaces(new, old) for new in rows)
    ]


def clear(store: Store, playbook_id: int) -> bool:
    """False if somebody has just started it again, or cleared it."""
    own = EntryRow.playbook_id == playbook_id
    with store.transaction() as session:
        take_storage_turn(session)
        playbooks.take_playbooks_turn(session)
        closures = session.scalars(select(EntryRow.disruption_id).where(own)).all()
        if not closures or playbook_id in playbooks.unfinished_ids(session):
            return False
        delete_where(session, EntryRow, own)
        delete_where(session, PlaybookRow, PlaybookRow.id == playbook_id)
        delete_jobs(session, JobRow.disruption_id.in_(closures))
        delete_where(session, DisruptionRow, DisruptionRow.id.in_(closures))
    return True
