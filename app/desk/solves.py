"""A solve as it stands: its job, its disruption and what the search has found so far."""

from dataclasses import dataclass
from functools import lru_cache

from app.store import audit, jobs, results, starts
from app.store.database import ConflictError, NotFoundError, Store
from app.store.results import Outline
from app.store.tables import DisruptionRow, JobKind, JobRow
from turnout.model.action import Action
from turnout.model.plan import Plan
from turnout.model.result import Result, ScoredPlan, Wait
from turnout.model.situation import Situation

_SITUATIONS_KEPT = 8
_SOON_SECONDS = 15 * 60


@dataclass(frozen=True)
class Solve:
    job: JobRow
    disruption: DisruptionRow
    situation: Situation
    outline: Outline | None

    @property
    def start(self) -> starts.Start | None:
        return starts.of_job(self.job)

    @property
    def result(self) -> Result:
        if self.outline is None:
            raise NotFoundError("This search has found no plan yet.")
        return self.outline.result


def find_solve(store: Store, job_id: int) -> Solve:
    # The job is read before its result, so a job that is seen to be over has its last result.
    job = jobs.find(store, JobKind.SOLVE, job_id)
    disruption = store.get(DisruptionRow, job.disruption_id)
    return Solve(job, disruption, situation_of(store, job.id), results.outline(store, job.id))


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
    if not jobs.find(store, JobKind.SOLVE, job_id).is_over:
        jobs.request_stop(store, job_id)
        audit.record(store, by, "job.stop", f"job {job_id}")


def cancel(store: Store, kind: JobKind, job_id: int, by: str) -> None:
    """Ends a solve or an import, and keeps nothing of it. One that is over stays so."""
    if not jobs.find(store, kind, job_id).is_over:
        jobs.cancel(store, job_id)
        audit.record(store, by, "job.cancel", f"job {job_id}")


def holds(plan: ScoredPlan, situation: Situation) -> tuple[list[Wait], list[Wait]]:
    """The trains to hold right now, and those that can wait until the orders have gone out."""
    now = situation.now
    urgent = [wait for wait in plan.waits if now is not None and wait.start <= now + _SOON_SECONDS]
    return urgent, [wait for wait in plan.waits if wait not in urgent]


def is_pending(action: Action, situation: Situation) -> bool:
    """Whether some of an order that has gone out can still be taken back."""
    settled = {step for each in situation.given + situation.fixed for step in each.steps}
    return not settled.issuperset(action.steps)


def orders(plan: Plan) -> list[Action]:
    """The new ones, by deadline; those with none come last."""
    return sorted(
        (action for action in plan.actions if not action.given),
        key=lambda action: (action.decide_by is None, action.decide_by or 0),
    )


def unnumbered(plan: ScoredPlan) -> list[Action]:
    """A fleet cut's many cancellations, which every list of orders puts first, with no number."""
    return [action for action in orders(plan) if plan.figures.fleet and action.kind == "cancel"]
