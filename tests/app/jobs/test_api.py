from app.jobs.store import jobs
from app.solves.store.results import ResultWriter
from tests.app.api_client import created, events, fields, problem
from tests.app.feed import DATE, feed
from tests.app.rows import claim
from tests.builders import example
from turnout.model.budget import Budget
from turnout.solve import solve


def half_done(store):
    """Takes the waiting solve as a worker would, and stores an early result."""
    lease = claim(store)
    ResultWriter(store, lease).write(solve(example("tiny", "b-c-sudden"), Budget(evaluations=5)))
    return lease


def test_a_solve_is_queued_and_then_done(api, queued, work):
    job = api.read(queued)
    assert (job["state"], job["result_revision"], job["timetable_id"]) == ("queued", None, 1)
    assert "no plan yet" in problem(api.get(f"{queued}/result"), 404)["detail"]
    work()
    job = api.read(queued)
    assert (job["state"], job["progress"], job["budget"]["evaluations"]) == ("done", 1, 60)
    assert job["result_revision"] >= 1
    assert list(events(api.get(f"{queued}/events").iter_lines())) == [("end", job)]


def test_a_solve_needs_no_body(api, disruption, settings):
    job = api.read(created(api.post(f"{disruption}/solves"), 202))
    assert job["budget"]["seconds"] == settings.solve_seconds


def test_seeds_show_as_one_job_with_one_result(api, disruption, work):
    budget = {"evaluations": 20, "seed": 7, "seeds": 2, "batch": True}
    job = created(api.post(f"{disruption}/solves", json=budget), 202)
    work()
    [listed] = api.items("/jobs")
    usual = {"seconds": None, "threads": 1, "strategy": "default", "bounds": {}, "first": None}
    usual["front"] = "choosable"
    usual["playbook"] = True
    assert listed["budget"] == budget | usual
    assert api.read(f"{job}/result")["search"]["evaluations"] == 40
    problem(api.get(f"/jobs/{listed['id'] + 1}"), 404)


def test_jobs_are_listed_by_kind_state_and_disruption(api, solved):
    created(api.post("/imports", files={"feed": feed()}, data={"date": DATE}), 202)

    def ids(**filters):
        return [job["id"] for job in api.items("/jobs", **filters)]

    assert ids() == [2, 1]
    assert ids(kind="import") == ids(state="queued") == [2]
    assert ids(disruption_id=1) == ids(kind="solve", state="done") == [1]
    assert problem(api.post("/jobs/2/stop"), 404)["detail"] == "There is no solve 2."
    assert api.post("/jobs/2/cancel").json()["state"] == "cancelled"


def test_stopping_tells_the_worker_and_keeps_the_result(api, store, queued):
    lease = half_done(store)
    assert api.post(f"{queued}/stop").json()["stop_requested"]
    assert jobs.renew(store, lease) is True
    assert api.read(f"{queued}/result")["plans"]


def test_cancelling_drops_the_result(api, store, queued):
    half_done(store)
    job = api.post(f"{queued}/cancel").json()
    assert (job["state"], job["result_revision"]) == ("cancelled", None)
    problem(api.get(f"{queued}/result"), 404)


def test_a_job_that_is_over_stays_as_it_is(api, solved):
    before, log = api.read(solved), api.items("/audit")
    assert api.post(f"{solved}/stop").json() == api.post(f"{solved}/cancel").json() == before
    assert api.items("/audit") == log


def test_bad_budgets_are_refused(api, disruption):
    def start(**budget):
        return api.post(f"{disruption}/solves", json=budget)

    assert fields(start(seconds=0, threads=True, second=5)) == ["seconds", "threads", "second"]
    assert "not both" in problem(start(seconds=5, evaluations=5), 422)["detail"]
    assert "TURNOUT_MAX_SOLVE_SECONDS" in problem(start(seconds=10**6), 422)["detail"]
    assert api.items("/jobs") == []


def test_a_full_queue_says_when_to_come_back(api, disruption, queued, monkeypatch):
    monkeypatch.setenv("TURNOUT_MAX_QUEUED_JOBS", "1")
    solving = api.post(f"{disruption}/solves")
    importing = api.post("/imports", files={"feed": feed()}, data={"date": DATE})
    for response in (solving, importing):
        assert "TURNOUT_MAX_QUEUED_JOBS" in problem(response, 429)["detail"]
        assert int(response.headers["retry-after"]) > 0


def test_a_delay_is_solved_by_the_strategy_that_is_asked_for(api, timetable, work):
    late = {"now": "07:30", "delays": [{"train": "A0730", "station": "A", "minutes": 12}]}
    solves = created(api.post(f"{timetable}/disruptions", json=late)) + "/solves"
    assert fields(api.post(solves, json={"strategy": "guess"})) == ["strategy"]
    job = created(api.post(solves, json={"strategy": "add"}), 202)
    work()
    result = api.read(f"{job}/result")
    assert (result["kind"], result["search"]["strategy"]) == ("delay", "add")
    assert api.read(job)["budget"]["strategy"] == "add"
