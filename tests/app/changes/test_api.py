import pytest

from tests.app.api_client import created, fields, problem

HOLD = {"do": "hold", "train": "A0830", "call": 1, "minutes": 4}


def held_until(plan):
    steps = (step for action in plan["actions"] for step in action["steps"])
    return [step["time"] for step in steps if (step["do"], step.get("train")) == ("hold", "A0830")]


def test_a_change_makes_a_plan_to_read_adopt_and_search_on_from(api, solved, work):
    first, again = (api.post(f"{solved}/plans/hold/changes", json=HOLD) for _ in range(2))
    own = created(first)
    assert created(again) == own
    plan = api.read(own)
    assert (held_until(plan), plan["changed"]["previous"]) == (["08:45:00"], "hold")
    assert api.read(f"{solved}/plans/hold")["actions"] == []
    cost = api.read(f"{own}/actions/a1/left-out")
    assert cost["scores"]["decisions"] == -1
    assert cost["scores"]["deviation"] < 0

    search = created(api.post(f"{own}/search-on", json={"evaluations": 40, "seeds": 2}), 202)
    assert (
        created(api.post(f"{own}/search-on", json={"evaluations": 40, "seeds": 2}), 202) == search
    )
    work()
    result = api.read(f"{search}/result")
    assert {tuple(held_until(each)) for each in result["plans"]} == {("08:45:00",)}
    assert held_until(api.read(created(api.post(f"{own}/adopt")) + "/plan")) == ["08:45:00"]
    logged = [entry["action"] for entry in api.items("/audit")]
    assert logged.count("plan.change") == 1


def test_a_ban_outlasts_the_adoption_of_its_plan(api, disruption, solved, work):
    own = created(api.post(f"{solved}/plans/hold/changes", json=HOLD))
    own = created(api.post(f"{own}/changes", json={"do": "forbid", "action": "a1"}))
    created(api.post(f"{own}/adopt"))
    again = created(api.post(f"{disruption}/solves", json={"evaluations": 10}), 202)
    work()
    bans = api.read(f"{again}/result")["plans"][0]["locks"]["bans"]
    assert [(ban["kind"], ban["trains"]) for ban in bans] == [("hold", ["A0830"])]


def test_a_plan_that_breaks_a_rule_goes_no_further(api, solved):
    broken = created(
        api.post(f"{solved}/plans/hold/changes", json={"do": "cancel", "train": "A0730"})
    )
    assert api.read(broken)["violations"][0]["rule"] == "past"
    for step in "adopt", "search-on":
        assert "breaks a rule" in problem(api.post(f"{broken}/{step}"), 409)["detail"]


@pytest.mark.parametrize("database_url", [None])
@pytest.mark.parametrize(
    ("wrong", "field"),
    [({"train": "X"}, "train"), ({"minutes": 0}, "minutes"), ({"mins": 1}, "mins")],
)
def test_a_wrong_change_names_its_field(api, solved, wrong, field):
    (named,) = fields(api.post(f"{solved}/plans/hold/changes", json=HOLD | wrong))
    assert named.endswith(field)
