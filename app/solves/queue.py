"""Putting a solve of a stored disruption into the queue."""

import datetime as dt
from dataclasses import replace
from operator import attrgetter

from sqlalchemy.orm import Session

from app.jobs import queue_limit
from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.live.railway import Railway, railway
from app.networks.store import networks
from app.networks.store.tables import NetworkRow
from app.reports import standing
from app.reports.report import Report, report_of
from app.reports.store import disruptions
from app.reports.store.tables import DisruptionRow, Purpose
from app.shared import limits
from app.shared.settings import Settings
from app.shared.store import audit, idempotency
from app.shared.store.database import ConflictError, Store, require
from app.solves.solve_order import LARGEST_SEED, USUAL, SolveOrder
from app.solves.start_point import StartPoint, start_of
from app.solves.store import starts
from app.solves.store.starts import OwnPlan
from turnout.errors import InputError, Problem
from turnout.model.budget import Budget
from turnout.search.strategies import check_strategy


def log_solve(session: Session, job: JobRow, by: str) -> None:
    audit.add(session, by, "solve.start", f"job {job.id}, for disruption {job.disruption_id}")


def start_for(
    now: Railway,
    report: Report,
    incident_id: int | None = None,
    day: dt.date | None = None,
    *,
    is_new: bool = False,
) -> StartPoint:
    """By default for the running day, or else for the next day that it is about."""
    then = now.on(day or _day_to_solve(now, report))
    placed = report.on(now.store, then.timetable.id, then.day)
    if not placed.on_the_day.troubles:
        cause = f"It meets no train of {then.day:%A} {then.day}."
        if placed.unplaced:
            cause = f"The timetable does not have the train or the place of: {placed.unplaced[0]}."
        raise InputError(Problem(cause, field="day" if day else None))
    return start_of(then, placed.on_the_day, incident_id, is_new=is_new)


def has_trains_to_plan(now: Railway, report: Report) -> bool:
    """On the running day or a later one."""
    day = _day_to_solve(now, report)
    return day > now.day or bool(
        report.on(now.store, now.timetable.id, now.day).on_the_day.troubles
    )


def _day_to_solve(now: Railway, report: Report) -> dt.date:
    store, today = now.store, now.state.day
    running = report.on(store, now.state.timetable_id, today)
    if running.on_the_day.troubles and report.first_day(store, today) <= today:
        return today
    coming = next(report.days(store, today), None)
    return coming or report.day or today


def start_now(store: Store, row: DisruptionRow, day: dt.date | None = None) -> StartPoint:
    now = railway(store, row.timetable.network_id)
    standing.check_solvable(now.state, row)
    is_real = row.purpose == Purpose.REPORT
    report = report_of(store, row.id)
    if is_real and (own := day or _day_to_solve(now, report)) < now.day:
        raise ConflictError(f"{own:%A} {own} is over.")
    return start_for(now, report, row.incident_id, day, is_new=not is_real)


def start_solve(
    store: Store,
    settings: Settings,
    disruption_id: int,
    order: SolveOrder,
    by: str,
    day: dt.date | None = None,
) -> JobRow:
    start = start_now(store, store.kept(DisruptionRow, disruption_id), day)
    check_strategy(start.situation, order.strategy)
    check_limits(store, order)
    with store.transaction() as session:
        job = queue_solve(session, settings, disruption_id, order, start)
        log_solve(session, job, by)
        idempotency.note(session, job.id)
    return job


def solve_again(
    store: Store,
    settings: Settings,
    disruption_id: int,
    order: SolveOrder,
    by: str,
    day: dt.date | None = None,
) -> JobRow:
    """A second click joins the search that the first began. A later one takes a new seed."""
    latest = disruptions.latest_solve(store, [disruption_id])
    start = start_now(store, store.kept(DisruptionRow, disruption_id), day)
    check_strategy(start.situation, order.strategy)
    if latest and not latest.is_over and is_like(latest, order, start):
        return latest
    seed = (latest.budget["seed"] + latest.seeds) % LARGEST_SEED if latest else 1
    order = replace(order, seed=seed)
    check_limits(store, order)
    with store.transaction() as session:
        for rival in jobs.of_disruption(session, disruption_id):
            if rival.id > (latest.id if latest else 0) and is_like(rival, order, start):
                return rival
        job = queue_solve(session, settings, disruption_id, order, start)
        log_solve(session, job, by)
    return job


def is_like(job: JobRow, order: SolveOrder, start: StartPoint, own: OwnPlan | None = None) -> bool:
    """Whether it is the same search, but for its seed and a few seconds."""
    if (OwnPlan.model_validate(job.locks) if job.locks else None) != own:
        return False
    basis = attrgetter("adoption_id", "other_ids", "refusals", "disruption.troubles")
    theirs = starts.of_job(job)
    if theirs and (basis(theirs), job.day) != (basis(start.start), start.day):
        return False
    steering = attrgetter("bounds", "first", "front")
    is_same = (job.priority, job.timetable_id) == (order.priority, start.timetable_id)
    return is_same and steering(Budget(**job.budget)) == steering(order)


def check_limits(store: Store, order: SolveOrder) -> None:
    limits.check_solve_time(order.seconds)
    queue_limit.check_queue(store, order.priority, adding=order.seeds)


def queue_solve(
    session: Session,
    settings: Settings,
    disruption_id: int,
    order: SolveOrder = USUAL,
    start: StartPoint | None = None,
) -> JobRow:
    network_id = require(session, DisruptionRow, disruption_id).timetable.network_id
    networks.check_in_use(require(session, NetworkRow, network_id))
    budget = order.budget(settings.solve_seconds)
    most_seconds = limits.read_limits().solve_seconds
    job = jobs.add_solve(session, disruption_id, budget, order.priority, order.seeds, most_seconds)
    job.precedents = None if order.playbook else []
    if start:
        start.put_on(job)
    return job
