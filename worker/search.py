"""A search: a whole solve, or one seed of a solve that is spread over workers."""

import math
import time

from app.jobs.store.jobs import Lease, LeaseLostError
from app.jobs.store.tables import JobRow
from app.playbooks.store import matches, playbooks
from app.shared.store.database import Store
from app.solves.store import results, starts
from turnout.model.budget import Budget, Progress
from turnout.solve import solve
from worker.heartbeat import Heartbeat
from worker.merge import share_early
from worker.outage import dispensable, insist
from worker.playbook import Lookout, keep_outcome


def run_search(store: Store, job: JobRow, lease: Lease, heartbeat: Heartbeat) -> None:
    heartbeat.report("Finding the trains and passengers that are hit")
    asked = store.get(JobRow, job.parent_id or job.id)
    if entry := playbooks.entry_of(store, job.id):
        heartbeat.on_beat = Lookout(store, entry.id).look
    situation = starts.situation(store, asked)
    writer = results.ResultWriter(store, lease)
    deadline = time.monotonic() + (job.most_seconds or math.inf)

    def should_stop() -> bool:
        if entry and heartbeat.is_lost:
            # Somebody is waiting for this worker, so there is no time to sum up.
            raise LeaseLostError(f"Job {job.id} has given way, or was stopped.")
        return heartbeat.should_stop() or time.monotonic() > deadline

    def on_progress(progress: Progress) -> None:
        heartbeat.report(f"Searching: {progress.evaluations:,} plans tried", progress.fraction)
        if progress.result is not None:
            with dispensable("An early result"):
                writer.write(starts.with_live(progress.result, asked))
                share_early(store, job, situation)

    matched = [] if entry else matches.settle(store, asked, situation.disruption)
    precedents = tuple(match.precedent for match in matched)
    budget = Budget(**job.budget, stop=should_stop, precedents=precedents)
    result = solve(situation, budget, on_progress)
    if result.search.stopped_by == "request" and not heartbeat.should_stop():
        result = result.with_stop("seconds")
    if entry:
        keep_outcome(store, lease, situation, writer.named(result))
    insist(lambda: writer.write(starts.with_live(result, asked), final=True), lease)
    share_early(store, job, situation)
