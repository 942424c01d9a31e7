"""Reporting a disruption and having it solved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sqlalchemy.orm import Session

from app import limits
from app.desk import naming
from app.desk.live.railway import Railway, railway
from app.desk.live.starting import start_of
from app.settings import Settings
from app.store import audit, disruptions, jobs, networks
from app.store.database import Store
from app.store.jobs import Priority
from app.store.starts import OwnPlan, Start
from app.store.tables import DisruptionRow, DisruptionState, JobRow, TimetableRow
from turnout.errors import InputError, Problem
from turnout.formats.disruptions import disruption_to_json
from turnout.model.budget import Budget
from turnout.model.case import Case
from turnout.model.result import Objective
from turnout.solve import check_solvable
from turnout.troubles.disruption import Disruption

MOST_THREADS = 16
MOST_SEEDS = 32
MOST_EVALUATIONS = 10**12
LARGEST_SEED = 2**31 - 1


@dataclass(frozen=True)
class SolveOrder:
    """With neither `seconds` nor `evaluations`, a search takes the server's usual time."""

    seconds: float | None = None
    evaluations: int | None = None
    seed: int = 1
    threads: int = 1
    strategy: str = "default"
    seeds: int = 1
    """How many searches to spread over the workers, each with the whole budget."""
    batch: bool = False
    """Nobody is waiting for it, so all other work goes first."""
    bounds: Mapping[Objective, float] = field(default_factory=dict)
    first: Objective | None = None
    playbook: bool = True
    """Whether a closure's search starts from the matching entry, if there is one."""

    def __post_init__(self) -> None:
        for name, most in (("threads", MOST_THREADS), ("seeds", MOST_SEEDS)):
            if not 1 <= getattr(self, name) <= most:
                raise InputError(Problem(f"Give a number from 1 to {most}.", field=name))
        if not 0 <= self.seed <= LARGEST_SEED:
            raise InputError(Problem(f"Give a number from 0 to {LARGEST_SEED}.", field="seed"))
        if (self.evaluations or 0) > MOST_EVALUATIONS:
            raise InputError(Problem(f"Give at most {MOST_EVALUATIONS:,}.", field="evaluations"))

    def budget(self, usual_seconds: float | None = None) -> Budget:
        is_usual = self.seconds is None and self.evaluations is None
        seconds = usual_seconds if is_usual else self.seconds
        terms = self.evaluations, self.seed, self.threads, self.strategy
        return Budget(seconds, *terms, bounds=self.bounds, first=self.first)

    @property
    def priority(self) -> Priority:
        return Priority.BATCH if self.batch else Priority.DISPATCHER


_USUAL = SolveOrder()


def report(
    store: Store,
    settings: Settings,
    timetable_id: int,
    disruption: Disruption,
    order: SolveOrder = _USUAL,
    replacing: DisruptionRow | None = None,
) -> JobRow:
    """Stores the disruption, or a new version of one, and queues its first solve."""
    case = store.case(timetable_id)
    check_limits(store, order)
    now = railway(store, store.get(TimetableRow, timetable_id).network_id)
    first_id = replacing.chain if replacing else None
    start, _ = start_of(now, timetable_id, disruption, first_id)
    with store.transaction() as session:
        if replacing:
            networks.lock(session, now.network_id)
            disruptions.leave(session, replacing.id, DisruptionState.REPLACED)
        row = add_disruption(session, timetable_id, case, disruption)
        row.first_id = first_id
        return queue_solve(session, settings, row.id, order, start)


def report_now(
    now: Railway, settings: Settings, disruption: Disruption, by: str, amends: int | None = None
) -> JobRow:
    """As `report`, on the timetable in use. `amends` is the disruption that it was copied from."""
    # A copy of what the working plan is about would be counted on top of it.
    replacing = next((row for row in now.adopted if row.id == amends), None)
    job = report(now.store, settings, now.timetable.id, disruption, replacing=replacing)
    with now.store.transaction() as session:
        audit.add(session, by, "disruption.report", f"disruption {job.disruption_id}")
        _log_solve(session, job, by)
    return job


def report_unsolved(store: Store, timetable_id: int, disruption: Disruption, by: str) -> int:
    case = store.case(timetable_id)
    with store.transaction() as session:
        row = add_disruption(session, timetable_id, case, disruption)
        audit.add(session, by, "disruption.report", f"disruption {row.id}")
    return row.id


def _log_solve(session: Session, job: JobRow, by: str) -> None:
    audit.add(session, by, "solve.start", f"job {job.id}, for disruption {job.disruption_id}")


def _start(store: Store, row: DisruptionRow, order: SolveOrder) -> Start | None:
    disruptions.check_open(row)
    now, own = railway(store, row.timetable.network_id), disruptions.situation(store, row)
    start, situation = start_of(now, row.timetable_id, own.disruption, row.chain)
    check_solvable(situation, order.budget())
    return start


def start_solve(
    store: Store, settings: Settings, disruption_id: int, order: SolveOrder, by: str
) -> JobRow:
    disruption = store.get(DisruptionRow, disruption_id)
    start = _start(store, disruption, order)
    check_limits(store, order)
    with store.transaction() as session:
        job = queue_solve(session, settings, disruption.id, order, start)
        _log_solve(session, job, by)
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
        _log_solve(session, job, by)
    return job


def is_like(
    job: JobRow, order: SolveOrder, start: Start | None, own: OwnPlan | None = None
) -> bool:
    if (OwnPlan.model_validate(job.locks) if job.locks else None) != own:
        return False
    if (job.start or {}).get("adoption_id") != (start and start.adoption_id):
        return False
    steering = job.budget.get("bounds", {}), job.budget.get("first")
    return job.priority == order.priority and steering == (order.bounds, order.first)


def check_limits(store: Store, order: SolveOrder) -> None:
    limits.check_solve_time(order.seconds)
    limits.check_queue(store, order.priority, adding=order.seeds)


def add_disruption(
    session: Session,
    timetable_id: int,
    case: Case,
    disruption: Disruption,
    example: str | None = None,
) -> DisruptionRow:
    if not disruption.troubles:
        raise InputError("Say what has gone wrong: a closure, a late train or a fleet cut.")
    row = DisruptionRow(
        timetable_id=timetable_id,
        place=naming.place(disruption, case),
        period=naming.period(disruption, case),
        content=disruption_to_json(disruption, case),
        example=example,
    )
    session.add(row)
    session.flush()
    return row


def queue_solve(
    session: Session,
    settings: Settings,
    disruption_id: int,
    order: SolveOrder = _USUAL,
    start: Start | None = None,
) -> JobRow:
    budget = order.budget(settings.solve_seconds)
    most_seconds = limits.read_limits().solve_seconds
    job = jobs.add_solve(session, disruption_id, budget, order.priority, order.seeds, most_seconds)
    job.start = start.model_dump(mode="json") if start else None
    job.precedents = None if order.playbook else []
    return job
