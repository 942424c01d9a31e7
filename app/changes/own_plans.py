"""Changing a plan by hand, and searching on from it."""

from dataclasses import replace
from functools import lru_cache

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.reports.store import disruptions
from app.shared.settings import Settings
from app.shared.store import audit
from app.shared.store.database import Store
from app.solves import queue, solve_order, solves
from app.solves.solves import Solve
from app.solves.store import results
from app.solves.store.starts import OwnPlan
from turnout.editing.editor import PlanEditor
from turnout.model.change import Change
from turnout.model.result import LeftOut, ScoredPlan
from turnout.model.settings import PassengerModel
from turnout.search.strategies import check_strategy

_EDITORS_KEPT = 4


def change(store: Store, solve: Solve, plan_id: str, asked: Change, by: str) -> ScoredPlan:
    """The new plan is stored beside the old, which stays as it is."""
    disruptions.check_open(solve.disruption)
    job_id = solve.job.id
    plan = _editor(store, solve).change(results.plan(store, job_id, plan_id), asked)
    assert plan.changed is not None
    with store.transaction() as session:
        if results.add_plan(session, job_id, plan):
            subject = f"plan {plan.id} of job {job_id}: {plan.changed.texts[-1]}"
            audit.add(session, by, "plan.change", subject)
    return plan


def left_out(store: Store, solve: Solve, plan_id: str, action_id: str) -> LeftOut:
    plan = results.plan(store, solve.job.id, plan_id)
    return _editor(store, solve).leave_out(plan, action_id)


def search_on(
    store: Store,
    settings: Settings,
    solve: Solve,
    plan_id: str,
    order: solve_order.SolveOrder,
    by: str,
) -> JobRow:
    """From the same moment as the plan's own solve. A second click joins the first's search."""
    disruptions.check_open(solve.disruption)
    plan = solves.sound_plan(store, solve, plan_id)
    check_strategy(replace(solve.situation, own_plan=plan.actions), order.strategy)
    queue.check_limits(store, order)
    own = OwnPlan(job_id=solve.job.id, plan_id=plan.id, actions=plan.actions, locks=plan.locks)
    with store.transaction() as session:
        for rival in jobs.of_disruption(session, solve.disruption.id):
            if not rival.is_over and queue.is_like(rival, order, solve.start, own):
                return rival
        job = queue.queue_solve(session, settings, solve.disruption.id, order, solve.start)
        job.locks = own.model_dump(mode="json")
        subject = f"job {job.id}, on from plan {plan.id} of job {solve.job.id}"
        audit.add(session, by, "solve.start", subject)
    if not solve.job.is_over:
        jobs.request_stop(store, solve.job.id)
    return job


def _editor(store: Store, solve: Solve) -> PlanEditor:
    return _kept_editor(store, solve.job.id, solve.result.passenger_model)


@lru_cache(_EDITORS_KEPT)
def _kept_editor(store: Store, job_id: int, model: PassengerModel | None) -> PlanEditor:
    return PlanEditor(solves.situation_of(store, job_id), model)
