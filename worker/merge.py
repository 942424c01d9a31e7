"""Making one result from those of a solve's seeds.

Each seed is a job with the whole budget, and is retried alone. The worker that ends the last one
merges them. If some fail, the others make the result.
"""

from contextlib import suppress
from dataclasses import replace

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow, JobState
from app.shared.store.database import NotFoundError, Store
from app.solves.store import results, starts
from turnout.errors import InputError
from turnout.model.situation import Situation
from turnout.solve import merge
from worker.heartbeat import Heartbeat
from worker.outage import insist


def share_early(store: Store, job: JobRow, situation: Situation) -> None:
    """Shows on a seed's solve what all have found so far. The oldest seed at work does it."""
    if job.parent_id is None:
        return
    seeds = jobs.seeds_of(store, job.parent_id)
    oldest_at_work = next((seed.id for seed in seeds if seed.state == JobState.RUNNING), job.id)
    is_ending = all(seed.is_over or seed.stop_requested for seed in seeds)
    if is_ending or oldest_at_work != job.id:
        return
    found = []
    for seed in seeds:
        with suppress(NotFoundError):
            found.append(results.whole(store, seed.id))
    if found:
        so_far = merge(situation, found).model_copy(update={"live": found[0].live})
        results.write_early_merge(store, job.parent_id, so_far.with_stop(None))


def run_merge(store: Store, job: JobRow, lease: jobs.Lease, heartbeat: Heartbeat) -> None:
    """One seed that is done is enough. The failures of others stay on the job as its problems."""
    heartbeat.report("Merging what the seeds have found", 1.0)
    seeds = jobs.seeds_of(store, job.id)
    problems = [
        replace(problem, cause=f"Seed {seed.budget['seed']}: {problem.cause}")
        for seed in seeds
        for problem in jobs.problems_of(seed)
    ]
    found = [results.whole(store, seed.id) for seed in seeds if seed.state == JobState.DONE]
    if not found and problems:
        raise InputError(*problems)
    if not found:
        jobs.cancel(store, job.id)
        return
    result = starts.with_live(merge(starts.situation(store, job), found), job)
    if job.stop_requested:
        result = result.with_stop("request")
    insist(lambda: results.write_merge(store, lease, result, problems), lease)
