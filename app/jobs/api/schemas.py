"""A job, and the order that starts a solve."""

import datetime as dt
from typing import Literal, Self

from pydantic import ConfigDict, Field, FiniteFloat

from app.jobs.store import jobs
from app.jobs.store.job_status import JobStatus
from app.jobs.store.tables import JobKind, JobState
from app.shared.api.problems import Fault
from app.shared.api.schema import Answer, Order, like
from app.solves import solve_order
from turnout.model.result import Extent, Objective

Kind = Literal["solve", "import"]


class Budget(Order):
    """With neither `seconds` nor `evaluations`, a search takes the server's usual time."""

    model_config = ConfigDict(strict=True, json_schema_extra={"examples": [{"seconds": 10}]})

    seconds: float | None = Field(default=None, gt=0)
    evaluations: int | None = Field(default=None, ge=1, le=solve_order.MOST_EVALUATIONS)
    """How many plans to try, in place of `seconds`. The same budget then gives the same plans."""
    seed: int = Field(default=1, ge=0, le=solve_order.LARGEST_SEED)
    threads: int = Field(default=1, ge=1, le=solve_order.MOST_THREADS)
    """Searches that run side by side in one worker."""
    strategy: str = Field(default="default", max_length=40)
    """As for `turnout solve`. Which there are depends on the trouble."""
    seeds: int = Field(default=1, ge=1, le=solve_order.MOST_SEEDS)
    """Searches to spread over workers, from `seed` up. Each has the whole budget."""
    batch: bool = False
    """Nobody is waiting for it, so all other work goes first."""
    bounds: dict[Objective, FiniteFloat] = Field(default_factory=dict)
    """The most that a plan may score."""
    first: Objective | None = None
    """The score to make least, in place of a balance of all."""
    front: Extent = "choosable"
    """With `whole`, most of the search goes to all of the front, however harsh its plans are."""
    playbook: bool = True
    """For a closure: whether to start from the matching entry of a playbook, if there is one."""


class Job(Answer):
    id: int = like(7)
    kind: Kind
    state: JobState = like("running")
    progress: float | None = like(0.4)
    """From 0 to 1, where it is known."""
    activity: str = like("Searching: 12,400 plans tried")
    attempt: int = like(1)
    """It rises when a worker dies and another starts afresh. Plans then get new ids."""
    stop_requested: bool = like(False)
    errors: list[Fault] = like([])
    """Why it failed. On a solve that is done, why some of its seeds did."""
    timetable_id: int | None = like(1)
    """The one that a solve works on, or that an import has made."""
    day: dt.date | None
    """The service day that a solve is for."""
    disruption_id: int | None = like(3)
    budget: Budget | None
    playbook_entry_ids: list[int] = like([])
    """The entries that a solve starts from. They are chosen when it begins."""
    result_revision: int | None = like(2)
    """Null until a solve has a result to read. It rises with each newer one."""
    result_cleared_at: dt.datetime | None = like(None)
    """Set once its result has been cleared. It then has no `result_revision`."""
    created_at: dt.datetime
    started_at: dt.datetime | None
    finished_at: dt.datetime | None

    @classmethod
    def of(cls, status: JobStatus) -> Self:
        job = status.job
        is_solve = job.kind == JobKind.SOLVE
        return cls(
            id=job.id,
            kind="solve" if is_solve else "import",
            state=job.state,
            progress=job.progress,
            activity="" if job.is_over else job.activity,
            attempt=job.attempt,
            stop_requested=job.stop_requested,
            errors=[Fault.of(problem) for problem in jobs.problems_of(job)],
            timetable_id=job.timetable_id,
            day=job.day,
            disruption_id=job.disruption_id,
            budget=_budget(status) if is_solve else None,
            playbook_entry_ids=[match["entry_id"] for match in job.precedents or ()],
            result_revision=status.result_revision,
            result_cleared_at=status.result_cleared_at,
            created_at=job.created_at,
            started_at=job.started_at,
            finished_at=job.finished_at,
        )


def _budget(status: JobStatus) -> Budget:
    job = status.job
    terms = {name: value for name, value in job.budget.items() if name in Budget.model_fields}
    is_batch = job.priority == jobs.Priority.BATCH
    return Budget(**terms, seeds=job.seeds, batch=is_batch, playbook=job.precedents != [])
