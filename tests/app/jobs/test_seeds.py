"""One solve, spread over workers."""

import pytest

from app.jobs.store import jobs
from app.shared.store.database import NotFoundError
from app.solves.store import results
from tests.app.rows import EXPIRED, claim, job, queue_solve
from tests.builders import example
from turnout.errors import Problem
from turnout.model.budget import Budget
from turnout.solve import merge, solve
from worker.job import run_job


@pytest.fixture
def job_id(store, settings):
    return queue_solve(store, settings, evaluations=100, seed=5, seeds=2)


def test_the_result_is_the_merge_of_each_seeds_search(store, job_id, work):
    work()
    situation = example("tiny", "b-c-sudden")
    alone = [solve(situation, Budget(evaluations=100, seed=seed)) for seed in (5, 6)]
    assert job(store, job_id).state == "done"
    assert results.whole(store, job_id).plans == merge(situation, alone).plans
    for seed in jobs.seeds_of(store, job_id):
        with pytest.raises(NotFoundError):
            results.whole(store, seed.id)


def test_the_solve_is_no_work_until_its_seeds_are_over(store, job_id):
    assert [job(store, claim(store).job_id).parent_id for _ in range(2)] == [job_id, job_id]
    assert claim(store) is None


def test_it_shows_its_seeds_progress_and_plans_which_keep_their_names(store, job_id):
    run_job(store, claim(store))
    early = results.whole(store, job_id)
    assert early.search.stopped_by is None
    second = claim(store)
    jobs.renew(store, second, 0.5)
    assert (job(store, job_id).state, job(store, job_id).progress) == ("running", 0.75)
    run_job(store, second)
    assert job(store, job_id).state == "done"
    for plan in early.plans:
        assert results.plan(store, job_id, plan.id).actions == plan.actions
    results.write_early_merge(store, job_id, early)
    assert results.whole(store, job_id).search.stopped_by


def test_a_stop_keeps_what_the_seeds_that_ran_have_found(store, job_id, work):
    run_job(store, claim(store))
    jobs.request_stop(store, job_id)
    work()
    assert [seed.state for seed in jobs.seeds_of(store, job_id)] == ["done", "cancelled"]
    assert job(store, job_id).state == "done"
    assert results.whole(store, job_id).search.stopped_by == "request"


def test_a_stop_before_any_seed_has_begun_ends_it_at_once(store, job_id):
    jobs.request_stop(store, job_id)
    assert job(store, job_id).state == "cancelled"
    assert claim(store) is None


def test_a_stop_with_nothing_found_cancels_it(store, job_id, work):
    claim(store, EXPIRED)
    jobs.request_stop(store, job_id)
    jobs.sweep(store)
    work()
    assert job(store, job_id).state == "cancelled"


def test_cancelling_ends_every_seed_and_keeps_nothing(store, job_id):
    run_job(store, claim(store))
    second = claim(store)
    jobs.cancel(store, job_id)
    with pytest.raises(jobs.LeaseLostError):
        jobs.renew(store, second)
    with pytest.raises(NotFoundError):
        results.whole(store, job_id)
    assert job(store, job_id).state == "cancelled"


def test_one_seed_that_fails_does_not_lose_the_others_work(store, job_id, work):
    jobs.fail(store, claim(store), [Problem("Out of memory.")])
    work()
    assert job(store, job_id).state == "done"
    assert jobs.problems_of(job(store, job_id)) == [Problem("Seed 5: Out of memory.")]


def test_it_fails_and_says_why_when_every_seed_does(store, job_id, work):
    for _ in range(2):
        jobs.fail(store, claim(store), [Problem("Out of memory.")])
    work()
    assert job(store, job_id).state == "failed"
    assert "Seed 6: Out of memory." in map(str, jobs.problems_of(job(store, job_id)))


def test_a_merge_whose_worker_is_lost_is_done_by_another(store, job_id, work):
    doomed = claim(store)
    run_job(store, claim(store))
    jobs.fail(store, doomed, [])
    assert claim(store, EXPIRED).job_id == job_id
    jobs.sweep(store)
    work()
    assert (job(store, job_id).state, job(store, job_id).attempt) == ("done", 2)
