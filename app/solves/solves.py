"""A solve as it stands: its job, its disruption and what the search has found so far."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property, lru_cache

from app.jobs.store import jobs
from app.jobs.store.tables import JobKind, JobRow
from app.log.store.state import state_of
from app.networks.store.tables import TimetableRow
from app.reports.standing import DisruptionState, standing
from app.reports.store.tables import DisruptionRow
from app.shared.store import audit
from app.shared.store.database import ConflictError, Store
from app.solves.store import results, starts
from app.solves.store.results import Outline
from app.solves.store.tables import ClearedRow
from turnout.model.result import Result, ScoredPlan
from turnout.model.situation import Situation

_SITUATIONS_KEPT = 8


@dataclass(frozen=True)
class Solve:
    job: JobRow
    disruption: DisruptionRow
    situation: Situation
    outline: Outline | None
    store: Store

    @property
    def timetable(self) -> TimetableRow:
        return self.store.kept(TimetableRow, self.job.timetable_id)

    @property
    def day(self) -> dt.date | None:
        """The one that it is for. None for a what-if that suits any."""
        return self.job.day if self.disruption.day else None

    @cached_property
    def standing(self) -> DisruptionState:
        """Of its disruption."""
        return standing(state_of(self.store, self.timetable.network_id), self.disruption)

    @property
    def is_open(self) -> bool:
        """Whether its plans can be changed and searched on from."""
        return self.standing in (DisruptionState.OPEN, DisruptionState.WHAT_IF)

    @property
    def start(self) -> starts.Start | None:
        return starts.of_job(self.job)

    @property
    def result(self) -> Result:
        if self.outline is None:
            raise results.not_found(self.store, self.job.id)
        return self.outline.result

    @cached_property
    def cleared(self) -> ClearedRow | None:
        return None if self.outline else results.cleared(self.store, self.job.id)


def find_solve(store: Store, job_id: int) -> Solve:
    job, disruption, outline = results.standing(store, job_id)
    return Solve(job, disruption, situation_of(store, job.id), outline, store)


@lru_cache(_SITUATIONS_KEPT)
def situation_of(store: Store, job_id: int) -> Situation:
    """What a solve started from never changes."""
    return starts.situation(store, store.get(JobRow, job_id))


def sound_plan(store: Store, solve: Solve, plan_id: str) -> ScoredPlan:
    """One to adopt, pass on or search on from."""
    plan = results.plan(store, solve.job.id, plan_id)
    if plan.violations:
        cause = plan.violations[0].text
        raise ConflictError(f"This plan breaks a rule, so it goes no further. {cause}")
    return plan


def stop(store: Store, job_id: int, by: str) -> None:
    """Ends a search early, with what it has found as its result. One that is over stays so."""
    jobs.find(store, JobKind.SOLVE, job_id)
    with store.transaction() as session:
        if jobs.stop_in(session, job_id):
            audit.add(session, by, "job.stop", f"job {job_id}")


def cancel(store: Store, kind: JobKind, job_id: int, by: str) -> None:
    """Ends a solve or an import at once. One that is over stays so."""
    jobs.find(store, kind, job_id)
    with store.transaction() as session:
        if jobs.cancel_in(session, job_id):
            audit.add(session, by, "job.cancel", f"job {job_id}")
