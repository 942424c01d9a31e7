"""The entries of a network's playbooks that a solve starts from.

Of the entries for sections in the closed stretch, those for the same kind of day and about the same
hours come first. Among them the one on the latest timetable is taken, then the nearest in time of
day, then the newest, then the most harmful. A rehearsal also has the playbooks of the network that
it copies.
"""

import datetime as dt
from collections.abc import Iterator
from itertools import pairwise

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.jobs.store.tables import JobRow, JobState
from app.live.store.tables import SourceRow
from app.networks.store.tables import TimetableRow
from app.playbooks.store.outcomes import Outcome
from app.playbooks.store.tables import EntryRow, PlaybookRow
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import Store
from turnout.model.precedent import Precedent
from turnout.model.value import Value
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import Disruption

_FRIDAY = 4
SAME_HOURS = 2 * 3600


class Match(Value):
    """A copy, so that the solve can be run again whatever becomes of the playbook."""

    playbook_id: int
    entry_id: int
    place: str
    period: str
    precedent: Precedent


def of_job(job: JobRow) -> list[Match]:
    return [Match.model_validate(each) for each in job.precedents or ()]


def settle(store: Store, solve: JobRow, disruption: Disruption) -> list[Match]:
    """The first search of a solve finds them. Its other seeds and attempts use the same."""
    if solve.precedents is not None or solve.budget.get("strategy", "default") != "default":
        return of_job(solve)
    own = store.get(DisruptionRow, solve.disruption_id).timetable
    timetable = store.kept(TimetableRow, solve.timetable_id or own.id)
    if found := find(store, timetable, disruption):
        with store.transaction() as session:
            written = [match.model_dump(mode="json") for match in found]
            session.execute(update(JobRow).filter_by(id=solve.id).values(precedents=written))
    return found


def kind_of_day(date: dt.date | None) -> int | None:
    """Monday to Friday are one kind, Saturday another and Sunday a third."""
    return max(date.weekday(), _FRIDAY) if date else None


def find(store: Store, timetable: TimetableRow, disruption: Disruption) -> list[Match]:
    """At most one for each stretch that no train can pass. A rehearsal has its original's too."""
    phases = (phase for closure in disruption.closures for phase in closure.phases)
    closures = [each for each in phases if each.tracks is None and not each.is_station]
    if not closures:
        return []
    with store.glance() as session:
        found = {m.entry_id: m for m in _matches(session, timetable, closures)}
    return list(found.values())


def _matches(session: Session, timetable: TimetableRow, closures: list[Closure]) -> Iterator[Match]:
    network_id, kind = timetable.network_id, kind_of_day(timetable.date)
    original = select(SourceRow.rehearses_id).filter_by(network_id=network_id).scalar_subquery()
    done = (
        select(EntryRow, PlaybookRow.timetable_id, PlaybookRow.start, TimetableRow.date)
        .join(PlaybookRow, PlaybookRow.id == EntryRow.playbook_id)
        .join(TimetableRow, TimetableRow.id == PlaybookRow.timetable_id)
        .join(JobRow, JobRow.id == EntryRow.job_id)
        .where((TimetableRow.network_id == network_id) | (TimetableRow.network_id == original))
        .where(JobRow.state == JobState.DONE)
    )
    rows = session.execute(done).all()
    for closure in closures:
        sections = set(map(frozenset, pairwise(closure.stations)))
        if within := [row for row in rows if frozenset(row[0].stations) in sections]:
            yield _match(session, max(within, key=lambda row: _fitness(closure, kind, *row))[0])


def _fitness(
    closure: Closure,
    kind: int | None,
    entry: EntryRow,
    timetable_id: int,
    start: int,
    date: dt.date | None,
) -> tuple[float, ...]:
    apart = abs(start - closure.start)
    is_alike = kind_of_day(date) == kind, apart <= SAME_HOURS
    harm = Outcome.model_validate(entry.outcome).passenger_minutes
    return *is_alike, timetable_id, -apart, entry.playbook_id, harm


def _match(session: Session, entry: EntryRow) -> Match:
    about = session.get_one(DisruptionRow, entry.disruption_id)
    return Match(
        playbook_id=entry.playbook_id,
        entry_id=entry.id,
        place=about.place,
        period=about.period.partition(",")[0],
        precedent=Precedent.model_validate(entry.precedent),
    )
