import pytest

from app.jobs.store import jobs
from app.jobs.store.tables import JobRow
from app.solves.store import results
from app.solves.store.results import ResultWriter
from tests.app.rows import EXPIRED, claim, job, outline_of, queue_solve
from tests.builders import example
from turnout.model.budget import Budget
from turnout.solve import solve


@pytest.fixture(scope="module")
def result():
    return solve(example("tiny", "b-c-sudden"), Budget(evaluations=300))


@pytest.fixture
def job_id(store, settings):
    return queue_solve(store, settings)


def baselines_only(result):
    return result.model_copy(update={"plans": (), "recommended": ()})


def own_plan(result):
    return next(plan for plan in result.plans if plan.id not in ("hold", "rule_of_thumb"))


def test_every_plan_comes_back_as_it_was_found(store, job_id, result):
    ResultWriter(store, claim(store)).write(result, final=True)
    outline = outline_of(store, job_id).result
    assert outline.recommended == result.recommended
    for plan in (*result.plans, result.hold, result.rule_of_thumb):
        assert results.plan(store, job_id, plan.id) == plan
        assert outline.plan(plan.id).scores == plan.scores
    assert job(store, job_id).state == "done"


def test_a_plan_that_leaves_the_front_can_still_be_read(store, job_id, result):
    writer = ResultWriter(store, claim(store))
    writer.write(result)
    writer.write(baselines_only(result))
    assert outline_of(store, job_id).revision == 2
    assert results.plan(store, job_id, own_plan(result).id) == own_plan(result)


def test_a_second_attempt_takes_over_from_the_first_which_can_write_no_more(store, job_id, result):
    first = ResultWriter(store, claim(store, EXPIRED))
    first.write(result)
    jobs.sweep(store)
    ResultWriter(store, claim(store)).write(baselines_only(result))
    with pytest.raises(jobs.LeaseLostError):
        first.write(result, final=True)
    assert outline_of(store, job_id).result.plans == ()
    assert results.plan(store, job_id, own_plan(result).id) == own_plan(result)


def test_a_solve_that_cannot_run_fails_with_the_cause(store, job_id, work):
    with store.transaction() as session:
        row = session.get(JobRow, job_id)
        row.budget = row.budget | {"strategy": "Atlantis"}
    work()
    assert job(store, job_id).state == "failed"
    assert "Atlantis" in jobs.problems_of(job(store, job_id))[0].cause


def test_cancelling_drops_early_results_but_leaves_a_finished_job(store, settings, job_id, result):
    finished = queue_solve(store, settings)
    writer = ResultWriter(store, claim(store))
    writer.write(result)
    ResultWriter(store, claim(store)).write(result, final=True)
    jobs.cancel(store, job_id)
    jobs.cancel(store, finished)
    with pytest.raises(jobs.LeaseLostError):
        writer.write(result, final=True)
    assert (job(store, job_id).state, outline_of(store, job_id)) == ("cancelled", None)
    assert (job(store, finished).state, results.whole(store, finished)) == ("done", result)
