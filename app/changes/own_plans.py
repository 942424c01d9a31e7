"""Changing a plan by hand, and searching on from it."""

from dataclasses import replace
from functools import lru_cache

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.log.store.state import state_of
from app.networks.store import networks
from app.reports import standing
from app.reports.store.tables import DisruptionRow
from app.shared.settings import Settings
from app.shared.store import audit, idempotency
from app.shared.store.database import Store
from app.solves import queue, solve_order, solves
from app.solves.solves import Solve
from app.solves.start_point import StartPoint
from app.solves.store import results
from app.solves.store.starts import OwnPlan
from turnout.editing.editor import PlanEditor
from turnout.editing.retiming import retimed
from turnout.errors import InputError, Problem
from turnout.model.change import Change
from turnout.model.locks import Locks
from turnout.model.result import LeftOut, ScoredPlan
from turnout.model.settings import PassengerModel
from turnout.search.strategies import check_strategy

_EDITORS_KEPT = 4
_RETIMING = solve_order.SolveOrder(evaluations=30, playbook=False)


def change(store: Store, solve: Solve, plan_id: str, asked: Change, by: str) -> ScoredPlan:
    """The new plan is stored beside the old, which stays as it is."""
    networks.check_in_use(networks.find(store, solve.timetable.network_id))
    standing.check_solvable(state_of(store, solve.timetable.network_id), solve.disruption)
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
    """From the present, around the plan's locks. A second click joins the first's search."""
    plan = solves.sound_plan(store, solve, plan_id)
    start = queue.start_now(store, solve.disruption, solve.day)
    actions, locks = plan.actions, plan.locks
    if start.situation != replace(solve.situation, locks=start.situation.locks, own_plan=None):
        actions, locks = retimed(plan, solve.situation, start.situation)
    locks = Locks(steps=locks.steps, bans=locks.bans)
    own = OwnPlan(job_id=solve.job.id, plan_id=plan.id, actions=actions, locks=locks)
    return _queue(store, settings, solve, solve.disruption.id, start, own, order, by)


def retime(
    store: Store,
    settings: Settings,
    solve: Solve,
    plan_id: str,
    by: str,
    disruption_id: int | None = None,
) -> JobRow:
    """A short solve from the present, which recommends that plan as it can now be run.

    It can be for another disruption than its own, such as the report that its what-if has become.
    """
    plan = solves.sound_plan(store, solve, plan_id)
    row = store.kept(DisruptionRow, disruption_id or solve.disruption.id)
    if row.timetable.network_id != solve.timetable.network_id:
        raise InputError(Problem("That is of another network.", field="disruption_id"))
    if incident := state_of(store, solve.timetable.network_id).open.get(row.incident_id):
        row = store.kept(DisruptionRow, incident.version_id)
    start = queue.start_now(store, row, solve.day)
    actions, locks = retimed(plan, solve.situation, start.situation)
    own = OwnPlan(
        job_id=solve.job.id, plan_id=plan.id, actions=actions, locks=locks, is_retimed=True
    )
    return _queue(store, settings, solve, row.id, start, own, _RETIMING, by)


def _queue(
    store: Store,
    settings: Settings,
    solve: Solve,
    disruption_id: int,
    start: StartPoint,
    own: OwnPlan,
    order: solve_order.SolveOrder,
    by: str,
) -> JobRow:
    check_strategy(replace(start.situation, own_plan=own.actions), order.strategy)
    queue.check_limits(store, order)
    with store.transaction() as session:
        for rival in jobs.of_disruption(session, disruption_id):
            if not rival.is_over and queue.is_like(rival, order, start, own):
                idempotency.note(session, rival.id)
                return rival
        job = queue.queue_solve(session, settings, disruption_id, order, start)
        job.locks = own.model_dump(mode="json")
        subject = f"job {job.id}, on from plan {own.plan_id} of job {solve.job.id}"
        audit.add(session, by, "solve.start", subject)
        idempotency.note(session, job.id)
    if not solve.job.is_over:
        jobs.request_stop(store, solve.job.id)
    return job


def _editor(store: Store, solve: Solve) -> PlanEditor:
    return _kept_editor(store, solve.job.id, solve.result.passenger_model)


@lru_cache(_EDITORS_KEPT)
def _kept_editor(store: Store, job_id: int, model: PassengerModel | None) -> PlanEditor:
    return PlanEditor(solves.situation_of(store, job_id), model)
