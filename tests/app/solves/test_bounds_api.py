from tests.app.api_client import created, problem


def test_a_solve_can_be_bounded_and_put_one_score_first(api, disruption, work):
    budget = {"evaluations": 40, "bounds": {"cost": 0}, "first": "deviation"}
    job = created(api.post(f"{disruption}/solves", json=budget), 202)
    work()
    result = api.read(f"{job}/result")
    assert api.read(job)["budget"].items() >= budget.items()
    assert result["recommended"][0]["label"] == "Least deviation"
    assert max(plan["scores"]["cost"] for plan in result["plans"]) <= 0


def test_a_bound_on_an_unknown_score_is_refused(api, disruption):
    problem(api.post(f"{disruption}/solves", json={"bounds": {"comfort": 1}}), 422)
