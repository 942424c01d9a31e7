"""Results, kept as an outline and a row for each plan.

A large network's result is megabytes of JSON, of which a page shows the scores and one plan.
"""

import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from importlib.metadata import version

from sqlalchemy import bindparam, delete, func, select, update
from sqlalchemy.orm import Session

from app.jobs.store import jobs
from app.jobs.store.tables import JobKind, JobRow, JobState
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import NotFoundError, Store, is_id, take_turn
from app.solves.store.tables import PlanRow, ResultRow
from turnout.errors import Problem
from turnout.model.result import Result, ScoredPlan
from turnout.model.value import Value

_BULK = (
    *("actions", "cancelled", "services", "trapped", "waits", "follow_ups", "warnings"),
    *("duties", "rotations", "moves", "formations"),
)
_OUTLINES_KEPT = 32
_PLANS_KEPT = 16
_VERSION = version("turnout")
_CARRIED_ON = "Carry on as ordered"
"""All that tells it in a result that was stored without `carries_on`. It must stay as it is."""
_STANDING = (
    select(JobRow, DisruptionRow, ResultRow.outline, ResultRow.attempt, ResultRow.revision)
    .join_from(JobRow, DisruptionRow)
    .outerjoin(ResultRow, ResultRow.job_id == JobRow.id)
    .where(JobRow.id == bindparam("id"), JobRow.kind == JobKind.SOLVE)
)
_PLAN = select(PlanRow.content).filter_by(job_id=bindparam("job_id"), id=bindparam("id"))


@dataclass(frozen=True)
class Outline:
    result: Result
    """Its plans have only their scores, summary and figures; `plan` gives one in full."""
    attempt: int
    revision: int


class ResultWriter:
    """Stores one attempt's answers as they come, writing only the plans that are new."""

    def __init__(self, store: Store, lease: jobs.Lease) -> None:
        self._store = store
        self._lease = lease
        self._written: dict[str, ScoredPlan] = {}

    def write(self, result: Result, *, final: bool = False) -> None:
        plans = {plan.id: plan for plan in _all_plans(result)}
        new = [plan for plan in plans.values() if self._written.get(plan.id) != plan]
        packed = _Packed(self._lease.job_id, result, new)
        transaction = jobs.finishing if final else jobs.holding
        with transaction(self._store, self._lease) as (session, job):
            packed.write(session, job.attempt)
        self._written = plans


class _Packed:
    """Packing comes before the transaction, because SQLite has one write lock for everybody."""

    def __init__(self, job_id: int, result: Result, plans: Iterable[ScoredPlan]) -> None:
        self._job_id = job_id
        self._outline = pack(_outline(result))
        self._plans = {plan.id: pack(plan) for plan in plans}

    def write(self, session: Session, attempt: int) -> None:
        row = session.get(ResultRow, self._job_id)
        stale = delete(PlanRow).filter_by(job_id=self._job_id)
        if row is None:
            row = ResultRow(job_id=self._job_id, revision=0)
        else:
            # A new search numbers its plans afresh.
            is_same_search = row.attempt == attempt
            session.execute(stale.where(PlanRow.id.in_(self._plans)) if is_same_search else stale)
        row.attempt, row.revision, row.outline = attempt, row.revision + 1, self._outline
        row.turnout_version = _VERSION
        session.add(row)
        session.flush()
        for plan_id, content in self._plans.items():
            session.add(PlanRow(job_id=self._job_id, id=plan_id, content=content))


def write_early_merge(store: Store, job_id: int, result: Result) -> None:
    """Nothing is written once the solve's own merge has begun, or the solve is over."""
    packed = _Packed(job_id, result, _all_plans(result))
    lock = update(JobRow).where(jobs.awaits_seeds(job_id)).values(state=JobState.RUNNING)
    with store.transaction() as session:
        if session.scalar(lock.returning(JobRow.id)):
            packed.write(session, _attempt_of_seeds(session, job_id))


def write_merge(
    store: Store, lease: jobs.Lease, result: Result, problems: Iterable[Problem]
) -> None:
    """The solve's result takes the place of its seeds'."""
    packed = _Packed(lease.job_id, result, _all_plans(result))
    with jobs.finishing(store, lease, problems) as (session, job):
        packed.write(session, _attempt_of_seeds(session, job.id))
        jobs.drop_results(session, JobRow.parent_id == job.id)


def _attempt_of_seeds(session: Session, job_id: int) -> int:
    """Merged plans are named after their seed's, so a seed that starts again renames some."""
    restarts = select(func.sum(ResultRow.attempt - 1)).join(JobRow).filter_by(parent_id=job_id)
    return 1 + (session.scalar(restarts) or 0)


def standing(store: Store, job_id: int) -> tuple[JobRow, DisruptionRow, Outline | None]:
    """Of one moment, so a solve that is seen to be over has its last result.

    It has no outline until the search first reports.
    """
    found = store.first(_STANDING, id=job_id) if is_id(job_id) else None
    if found is None:
        raise NotFoundError(f"There is no solve {job_id}.")
    job, disruption, packed, attempt, revision = found
    return job, disruption, Outline(_unpack_outline(packed), attempt, revision) if packed else None


@lru_cache(_OUTLINES_KEPT)
def _unpack_outline(packed: bytes) -> Result:
    """Everyone who watches a solve asks for the same one, again and again."""
    result = Result.model_validate_json(zlib.decompress(packed))
    if result.hold.summary == _CARRIED_ON and not result.carries_on:
        return result.model_copy(update={"carries_on": True})
    return result


def plan(store: Store, job_id: int, plan_id: str) -> ScoredPlan:
    if found := store.first(_PLAN, job_id=job_id, id=plan_id):
        return unpack_plan(*found)
    raise NotFoundError(f"This search has no plan {plan_id}.")


def add_plan(session: Session, job_id: int, changed: ScoredPlan) -> bool:
    """One that a dispatcher has made. False if it is there already."""
    take_turn(session.connection(), f"changing {job_id}")
    is_new = session.get(PlanRow, (job_id, changed.id)) is None
    if is_new:
        session.add(PlanRow(job_id=job_id, id=changed.id, content=pack(changed)))
    return is_new


@lru_cache(_PLANS_KEPT)
def unpack_plan(packed: bytes) -> ScoredPlan:
    return ScoredPlan.model_validate_json(zlib.decompress(packed))


def whole(store: Store, job_id: int) -> Result:
    """Every plan in full, all from one moment of the search."""
    with store.transaction() as session:
        # Writers lock the job's row. SQLite has no such lock, but its transactions are snapshots.
        if not store.is_postgres:
            session.connection().exec_driver_sql("BEGIN")
        session.execute(select(JobRow.id).filter_by(id=job_id).with_for_update(read=True))
        packed = session.scalar(select(ResultRow.outline).filter_by(job_id=job_id))
        if packed is None:
            raise NotFoundError("This search has found no plan yet.")
        bare = _unpack_outline(packed)
        wanted = PlanRow.id.in_([plan.id for plan in _all_plans(bare)])
        rows = session.scalars(select(PlanRow).filter_by(job_id=job_id).where(wanted)).all()
    plans = {row.id: ScoredPlan.model_validate_json(zlib.decompress(row.content)) for row in rows}
    return _with_plans(bare, lambda plan: plans[plan.id])


def _with_plans(result: Result, change: Callable[[ScoredPlan], ScoredPlan]) -> Result:
    return result.model_copy(
        update={
            "plans": tuple(map(change, result.plans)),
            "hold": change(result.hold),
            "rule_of_thumb": result.rule_of_thumb and change(result.rule_of_thumb),
        }
    )


def _all_plans(result: Result) -> list[ScoredPlan]:
    return [plan for plan in (*result.plans, result.hold, result.rule_of_thumb) if plan]


def _outline(result: Result) -> Result:
    def bare(plan: ScoredPlan) -> ScoredPlan:
        return plan.model_copy(update={**dict.fromkeys(_BULK, ()), "loads": {}})

    return _with_plans(result, bare)


def pack(value: Value) -> bytes:
    return zlib.compress(value.model_dump_json().encode(), level=1)
