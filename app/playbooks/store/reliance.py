"""The guesses under the plans of a network's playbooks."""

import time
from dataclasses import dataclass

from sqlalchemy import select, update

from app.jobs.store.tables import JobRow, JobState
from app.networks.store.tables import TimetableRow
from app.playbooks.store.outcomes import Outcome
from app.playbooks.store.tables import EntryRow, PlaybookRow
from app.shared.store.database import Store
from app.solves.store import results, starts
from turnout.results.guesses import Guess, guesses_under

_CATCHING_UP_SECONDS = 0.5


@dataclass(frozen=True)
class Reliance:
    timetable_id: int
    guesses: tuple[Guess, ...] | None
    """In the ids of that timetable. None while they are still to be worked out."""


def of_network(store: Store, network_id: int) -> list[Reliance]:
    """One for each section, from the newest entry that is done.

    An entry that was stored without its guesses gets them here, a few with each call.
    """
    done = (
        select(EntryRow, PlaybookRow.timetable_id)
        .join(PlaybookRow, PlaybookRow.id == EntryRow.playbook_id)
        .join(TimetableRow, TimetableRow.id == PlaybookRow.timetable_id)
        .join(JobRow, JobRow.id == EntryRow.job_id)
        .where(TimetableRow.network_id == network_id, JobRow.state == JobState.DONE)
        .order_by(EntryRow.id)
    )
    with store.glance() as session:
        newest = {frozenset(row[0].stations): row for row in session.execute(done)}
    found, spent = [], 0.0
    for entry, timetable_id in newest.values():
        outcome = Outcome.model_validate(entry.outcome)
        if outcome.guesses is None and spent < _CATCHING_UP_SECONDS:
            began = time.monotonic()
            outcome = _with_guesses(store, entry, outcome)
            spent += time.monotonic() - began
        found.append(Reliance(timetable_id, outcome.guesses))
    return found


def _with_guesses(store: Store, entry: EntryRow, outcome: Outcome) -> Outcome:
    job = store.get(JobRow, entry.job_id)
    found = guesses_under(
        starts.situation(store, job), results.plan(store, job.id, outcome.plan_id)
    )
    outcome = outcome.model_copy(update={"guesses": tuple(sorted(found))})
    with store.transaction() as session:
        written = outcome.model_dump(mode="json")
        session.execute(update(EntryRow).filter_by(id=entry.id).values(outcome=written))
    return outcome
