"""Results, kept as an outline and a row for each plan, until those are bundled.

A large network's result is megabytes of JSON, of which a page shows the scores and one plan.
"""

import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from importlib.metadata import version

from sqlalchemy import bindparam, delete, select, update
from sqlalchemy.orm import Session

from app.jobs.store import jobs
from app.jobs.store.tables import JobKind, JobRow, JobState
from app.reports.store.tables import DisruptionRow
from app.shared.store.database import NotFoundError, Store, is_id
from app.solves.store import bundles
from app.solves.store.tables import BundleRow, ClearedRow, PlanRow, ResultRow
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
_NO_PLAN_YET = "This search has found no plan yet."
_CARRIED_ON = "Carry on as ordered"
"""All that tells it in a result that was stored without `carries_on`. It must stay as it is."""
_STANDING = (
    select(JobRow, DisruptionRow, ResultRow.outline, ResultRow.revision)
    .join_from(JobRow, DisruptionRow)
    .outerjoin(ResultRow, ResultRow.job_id == JobRow.id)
    .where(JobRow.id == bindparam("id"), JobRow.kind == JobKind.SOLVE)
)
_PLAN = select(PlanRow.content).filter_by(job_id=bindparam("job_id"), id=bindparam("id"))
_BUNDLE = select(BundleRow.content).filter_by(job_id=bindparam("job_id"))


@dataclass(frozen=True)
class Outline:
    result: Result
    """Its plans have only their scores, summary and figures; `plan` gives one in full."""
    revision: int


class ResultWriter:
    """Stores one attempt's answers as they come, writing only the plans that are new."""

    def __init__(self, store: Store, lease: jobs.Lease) -> None:
        self._store = store
        self._lease = lease
        self._written: dict[str, ScoredPlan] = {}

    def named(self, result: Result) -> Result:
        """Every search counts its plans from 1, and those of earlier attempts keep their ids."""
        attempt = self._lease.attempt
        return result.with_suffix(f"r{attempt}") if attempt > 1 else result

    def write(self, result: Result, *, final: bool = False) -> None:
        result = self.named(result)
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
        row = session.get(ResultRow, self._job_id) or ResultRow(job_id=self._job_id, revision=0)
        rewritten = (PlanRow.job_id == self._job_id) & PlanRow.id.in_(self._plans)
        session.execute(delete(PlanRow).where(rewritten))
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
            packed.write(session, attempt=0)


def write_merge(
    store: Store, lease: jobs.Lease, result: Result, problems: Iterable[Problem]
) -> None:
    """The solve's result takes the place of its seeds'."""
    packed = _Packed(lease.job_id, result, _all_plans(result))
    with jobs.finishing(store, lease, problems) as (session, job):
        packed.write(session, job.attempt)
        jobs.drop_results(session, JobRow.parent_id == job.id)


def standing(store: Store, job_id: int) -> tuple[JobRow, DisruptionRow, Outline | None]:
    """Of one moment, so a solve that is seen to be over has its last result.

    It has no outline until the search first reports.
    """
    found = store.first(_STANDING, id=job_id) if is_id(job_id) else None
    if found is None:
        raise NotFoundError(f"There is no solve {job_id}.")
    job, disruption, packed, revision = found
    return job, disruption, Outline(_unpack_outline(packed), revision) if packed else None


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
    bundle = store.first(_BUNDLE, job_id=job_id)
    if bundle and (written := bundles.unpack(*bundle).get(plan_id)):
        return _read_plan(written)
    raise not_found(store, job_id, f"This search has no plan {plan_id}.")


def cleared(store: Store, job_id: int) -> ClearedRow | None:
    with store.glance() as session:
        return session.get(ClearedRow, job_id)


def not_found(store: Store, job_id: int, cause: str = _NO_PLAN_YET) -> NotFoundError:
    """With that cause, unless the result has been cleared."""
    if gone := cleared(store, job_id):
        cause = f"The result of this search was cleared on {gone.cleared_at.date()}."
    return NotFoundError(cause)


def passenger_minutes_holding(store: Store, job_id: int) -> float | None:
    """If no order were given. It outlasts the result."""
    if outline := standing(store, job_id)[-1]:
        return outline.result.hold.scores.passenger_minutes
    gone = cleared(store, job_id)
    return gone.passenger_minutes_holding if gone else None


def add_plan(session: Session, job_id: int, changed: ScoredPlan) -> bool:
    """One that a dispatcher has made. False if it is there already."""
    if jobs.lock(session, job_id).state == JobState.CANCELLED:
        raise NotFoundError("This search has just been cancelled.")
    is_new = session.get(PlanRow, (job_id, changed.id)) is None
    if is_new:
        session.add(PlanRow(job_id=job_id, id=changed.id, content=pack(changed)))
    return is_new


@lru_cache(_PLANS_KEPT)
def unpack_plan(packed: bytes) -> ScoredPlan:
    return ScoredPlan.model_validate_json(zlib.decompress(packed))


@lru_cache(_PLANS_KEPT)
def _read_plan(written: bytes) -> ScoredPlan:
    return ScoredPlan.model_validate_json(written)


def whole(store: Store, job_id: int) -> Result:
    """Every plan in full, all from one moment of the search."""
    with store.transaction() as session:
        # Writers lock the job's row. SQLite has no such lock, but its transactions are snapshots.
        if not store.is_postgres:
            session.connection().exec_driver_sql("BEGIN")
        session.execute(select(JobRow.id).filter_by(id=job_id).with_for_update(read=True))
        packed = session.scalar(select(ResultRow.outline).filter_by(job_id=job_id))
        if packed is None:
            raise not_found(store, job_id)
        bare = _unpack_outline(packed)
        wanted = PlanRow.id.in_([plan.id for plan in _all_plans(bare)])
        rows = session.scalars(select(PlanRow).filter_by(job_id=job_id).where(wanted)).all()
        bundle = session.scalar(_BUNDLE, {"job_id": job_id})
    written = {row.id: zlib.decompress(row.content) for row in rows}
    written.update(bundles.unpack(bundle) if bundle else {})
    return _with_plans(bare, lambda plan: ScoredPlan.model_validate_json(written[plan.id]))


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
