"""What a dispatcher makes of early results outlasts whatever becomes of the search."""

import re

import pytest

from app.jobs.store import jobs
from app.solves.store.results import ResultWriter
from tests.app.api_client import created
from tests.app.rows import EXPIRED, claim, job, queue_solve
from tests.builders import example
from turnout.model.budget import Budget
from turnout.model.contingency import Comparison, ContingencyUse
from turnout.solve import solve
from worker.merge import share_early

LOCK = {"do": "lock", "action": "a1"}
TINY = example("tiny", "b-c-sudden")


@pytest.fixture(scope="module")
def early():
    return solve(TINY, Budget(evaluations=100, seed=9))


@pytest.fixture(params=[1, 2], ids=["alone", "seeds"])
def found(request, api, store, settings, early):
    """The address of a plan that job 1 has found, whose worker has just died."""
    queue_solve(store, settings, evaluations=100, seed=9, seeds=request.param)
    lease = claim(store, EXPIRED)
    ResultWriter(store, lease).write(early)
    share_early(store, job(store, lease.job_id), TINY)
    jobs.sweep(store)
    baselines = "p1", "p2", "hold", "rule_of_thumb"
    plan = next(each for each in api.items("/jobs/1/plans") if each["id"] not in baselines)
    return f"/jobs/1/plans/{plan['id']}"


def test_a_changed_plan_and_those_before_it_outlast_the_worker(api, client, found, work):
    once = created(api.post(f"{found}/changes", json=LOCK))
    twice = created(api.post(f"{once}/changes", json=LOCK | {"do": "unlock"}))
    before = {address: api.read(address) for address in (found, once, twice)}
    work()

    assert api.read("/jobs/1")["state"] == "done"
    assert {address: api.read(address) for address in before} == before
    assert before[found]["id"] not in [each["id"] for each in api.items("/jobs/1/plans")]
    assert "Your changes" in client.get(f"/solves/1/plans/{before[twice]['id']}").text
    created(api.post(f"{twice}/adopt"))


@pytest.mark.parametrize(("use", "body"), [("changes", LOCK), ("adopt", None)])
def test_cancelling_keeps_the_plans_that_someone_has_built_on(api, store, found, use, body):
    claim(store)
    made = created(api.post(f"{found}/{use}", json=body))
    assert api.post("/jobs/1/cancel").json()["state"] == "done"
    assert api.read(made) and api.read(f"{found}/tell")
    assert claim(store) is None


def test_a_later_attempt_renames_a_plan_wherever_its_result_names_it(early):
    first = early.recommended[0].plan
    figures = {"passenger_minutes": 0, "cost": 0, "minutes_to_normal": 0}
    against = Comparison(plan=first, differences=(), text="", **figures)
    use = ContingencyUse(followed=("Plan 4",), comparisons=(against,))
    before = early.model_copy(update={"contingency": use})
    after = before.with_suffix("r2").model_dump_json()
    assert f'"{first}r2"' in after
    assert after == re.sub(r'"(p\d\w*)"', r'"\1r2"', before.model_dump_json())
