"""Putting a solve of a stored disruption into the queue."""

from dataclasses import replace
from operator import attrgetter

from sqlalchemy.orm import Session

from app.jobs import queue_limit
from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.live.railway import railway
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow
from app.shared import limits
from app.shared.settings import Settings
from app.shared.store import audit
from app.shared.store.database import Store
from app.solves.solve_order import LARGEST_SEED, USUAL, SolveOrder
from app.solves.start_point import start_of
from app.solves.store.starts import OwnPlan, Start
from turnout.model.budget import Budget
from turnout.search.strategies import check_strategy


def log_solve(session: Session, job: JobRow, by: str) -> None:
    audit.add(session, by, "solve.start", f"job {job.id}, for disruption {job.disruption_id}")


def _start(store: Store, row: DisruptionRow, order: SolveOrder) -> Start | None:
    disruptions.check_open(row)
    now, own = railway(store, row.timetable.network_id), disruptions.situation(store, row)
    start, situation = start_of(now, row.timetable_id, own.disruption, row.chain)
    check_strategy(situation, order.strategy)
    return start


def start_solve(
    store: Store, settings: Settings, disruption_id: int, order: SolveOrder, by: str
) -> JobRow:
    disruption = store.get(DisruptionRow, disruption_id)
    start = _start(store, disruption, order)
    check_limits(store, order)
    with store.transaction() as session:
        job = queue_solve(session, settings, disruption.id, order, start)
        log_solve(session, job, by)
    return job


def solve_again(
    store: Store, settings: Settings, disruption_id: int, order: SolveOrder, by: str
) -> JobRow:
    """A second click joins the search that the first began. A later one takes a new seed."""
    disruption = store.get(DisruptionRow, disruption_id)
    latest = disruptions.latest_solve(store, disruption.id)
    start = _start(store, disruption, order)
    if latest and not latest.is_over and is_like(latest, order, start):
        return latest
    seed = (latest.budget["seed"] + latest.seeds) % LARGEST_SEED if latest else 1
    order = replace(order, seed=seed)
    check_limits(store, order)
    with store.transaction() as session:
        for rival in jobs.of_disruption(session, disruption.id):
            if rival.id > (latest.id if latest else 0) and is_like(rival, order, start):
                return rival
        job = queue_solve(session, settings, disruption.id, order, start)
        log_solve(session, job, by)
    return job


def is_like(
    job: JobRow, order: SolveOrder, start: Start | None, own: OwnPlan | None = None
) -> bool:
    if (OwnPlan.model_validate(job.locks) if job.locks else None) != own:
        return False
    if (job.start or {}).get("adoption_id") != (start and start.adoption_id):
        return False
    steering = attrgetter("bounds", "first", "front")
    return job.priority == order.priority and steering(Budget(**job.budget)) == steering(order)


def check_limits(store: Store, order: SolveOrder) -> None:
    limits.check_solve_time(order.seconds)
    queue_limit.check_queue(store, order.priority, adding=order.seeds)


def queue_solve(
    session: Session,
    settings: Settings,
    disruption_id: int,
    order: SolveOrder = USUAL,
    start: Start | None = None,
) -> JobRow:
    budget = order.budget(settings.solve_seconds)
    most_seconds = limits.read_limits().solve_seconds
    job = jobs.add_solve(session, disruption_id, budget, order.priority, order.seeds, most_seconds)
    job.start = start.model_dump(mode="json") if start else None
    job.precedents = None if order.playbook else []
    return job
