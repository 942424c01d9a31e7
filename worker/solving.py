"""A search: a whole solve, or one seed of a solve that is spread over workers."""

import math
import time

from app.store import results, starts
from app.store.database import Store
from app.store.jobs import Lease
from app.store.tables import JobRow
from turnout.model.budget import Budget, Progress
from turnout.solve import solve
from worker.heartbeat import Heartbeat
from worker.merging import share_early
from worker.outage import dispensable, insist


def run_search(store: Store, job: JobRow, lease: Lease, heartbeat: Heartbeat) -> None:
    heartbeat.report("Finding the trains and passengers that are hit")
    asked = store.get(JobRow, job.parent_id or job.id)
    situation = starts.situation(store, asked)
    writer = results.ResultWriter(store, lease)
    deadline = time.monotonic() + (job.most_seconds or math.inf)

    def should_stop() -> bool:
        return heartbeat.should_stop() or time.monotonic() > deadline

    def on_progress(progress: Progress) -> None:
        heartbeat.report(f"Searching: {progress.evaluations:,} plans tried", progress.fraction)
        if progress.result is not None:
            with dispensable("An early result"):
                writer.write(starts.with_live(progress.result, asked))
                share_early(store, job, situation)

    result = solve(situation, Budget(**job.budget, stop=should_stop), on_progress)
    if result.search.stopped_by == "request" and not heartbeat.should_stop():
        search = result.search.model_copy(update={"stopped_by": "seconds"})
        result = result.model_copy(update={"search": search})
    insist(lambda: writer.write(starts.with_live(result, asked), final=True), lease)
    share_early(store, job, situation)
