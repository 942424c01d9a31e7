import plotly.graph_objects as go

from tests.app.api_client import fields, problem
from tests.builders import example
from turnout.model.budget import Budget
from turnout.model.result import Result
from turnout.solve import solve


def test_the_result_is_the_one_that_the_library_gives(api, solved):
    def comparable(result):
        # An early result may have used up some ids.
        plans = sorted(plan.model_dump_json(exclude={"id"}) for plan in result.plans)
        return plans, result.hold, result.published, result.search.evaluations

    served = Result.model_validate_json(api.get(f"{solved}/result").content)
    direct = solve(example("tiny", "b-c-sudden"), Budget(evaluations=60))
    assert comparable(served) == comparable(direct)


def test_plans_are_listed_with_the_recommended_first(api, solved):
    result, listed = api.read(f"{solved}/result"), api.items(f"{solved}/plans")
    whole = {p["id"]: p for p in (*result["plans"], result["hold"], result["rule_of_thumb"])}
    first = result["recommended"][0]
    assert (listed[0]["id"], listed[0]["label"]) == (first["plan"], first["label"])
    assert sorted(plan["id"] for plan in listed) == sorted(whole)
    for plan in listed:
        assert api.read(f"{solved}/plans/{plan['id']}") == whole[plan["id"]]
    assert "no plan p999" in problem(api.get(f"{solved}/plans/p999"), 404)["detail"]


def test_bounds_narrow_the_front(api, solved):
    everything = api.read(f"{solved}/front")["within"]
    fewest = min(plan["scores"]["decisions"] for plan in everything)
    front = api.read(f"{solved}/front", max_orders=fewest)
    assert front["within"] == [p for p in everything if p["scores"]["decisions"] == fewest]
    assert len(front["within"]) < len(everything)
    assert front["nearest"] in [plan["id"] for plan in front["within"]]
    assert api.read(f"{solved}/front", max_orders=-1) == {"within": [], "nearest": None}
    assert fields(api.get(f"{solved}/front?max_cost=nan")) == ["max_cost"]


def test_plotly_takes_every_figure(api, timetable, solved):
    [corridor] = api.items(f"{timetable}/corridors")
    assert corridor["stations"] == list("ABCD")
    front = api.read(f"{solved}/figures/front", plan_id="hold", theme="dark")
    published = api.read(f"{timetable}/figures/diagram", via=["D", "B"])
    plan = api.read(f"{solved}/plans/hold/figures/diagram", colour="crowding")
    for figure in (front["space"], *front["projections"], published, plan):
        assert go.Figure(figure).data
    assert "Station A" in str(plan["layout"])
    assert "Station A" not in str(published["layout"])
    assert "no station Q" in problem(api.get(f"{timetable}/figures/diagram?via=Q"), 422)["detail"]
