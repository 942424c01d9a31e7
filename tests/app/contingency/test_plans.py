"""Contingency plans through the API and the pages, and from one version to the next."""

from dataclasses import replace

import pytest

from tests.app.api_client import created, fields, problem
from tests.app.desk import Desk
from tests.app.feed import DATE, LINE, feed
from tests.app.page_text import values, words
from turnout.formats.cases import case_from_bytes, case_to_bytes

PLANS = "/networks/1/contingency-plans"
PAGE = "/networks/1/contingency"
NAME = "West/4 <b>"
PLAN = {
    "name": NAME,
    "between": ["Lausanne", "Renens VD"],
    "orders": [
        {"do": "turn", "lines": ["s3"], "side": "REN", "at": "Morges"},
        {"do": "bus", "between": ["LAU", "MOR"], "every_minutes": 15},
    ],
}
FORM = {
    "timetable": "1",
    "name": "West",
    "from": "Lausanne",
    "to": "Renens VD",
    "orders[0].do": "turn",
    "orders[0].lines": "S3, S4",
    "orders[0].side": "Renens VD",
    "orders[0].at": "Morges",
    "orders[1].do": "turn",
}
CLOSURE = {"closures": [{"between": ["LAU", "REN"], "start": "06:30", "end": "08:00"}]}
pytestmark = pytest.mark.parametrize("database_url", [None])


@pytest.fixture
def desk(api):
    return Desk(api, "vaud")


def names(api):
    return [each["plan"]["name"] for each in api.items(PLANS)]


def download(api, format="zip"):
    timetable = api.read("/networks/1")["timetable_id"]
    return api.get(f"/timetables/{timetable}/case?format={format}").content


def upload(api, name, content):
    created(api.post("/timetables", files={"case": (name, content)}, data={"network_id": 1}))


def test_a_plan_is_added_read_renamed_and_removed(api, desk):
    address = created(api.post(PLANS, json=PLAN))
    found = api.read(address)
    assert found["sentences"][0] == "Turn S3 trains from the Renens VD side at Morges."
    assert (found["plan"]["between"], found["doubts"]) == (["LAU", "REN"], [])
    assert "Choose another name" in problem(api.post(PLANS, json=PLAN), 409)["detail"]
    assert api.put(address, json=PLAN | {"name": "W"}).is_success
    assert names(api) == ["W"]
    assert api.delete(f"{PLANS}/W").status_code == 204
    assert names(api) == []
    assert api.delete(f"{PLANS}/W").status_code == 404


def test_faults_are_told_by_field_and_change_nothing(api, desk):
    orders = [{"do": "turn", "at": "Morgs"}, {"do": "cancel", "lines": ["S8"]}]
    wrong = PLAN | {"orders": orders}
    assert fields(api.post(PLANS, json=wrong)) == ["orders[0].at", "orders[1].lines"]
    assert fields(api.post(PLANS, json=PLAN | {"orders": [{"do": "fly"}]})) == ["orders[0].do"]
    assert fields(api.patch("/networks/1/edits", json={"contingency_plans": [wrong]}))
    assert api.read("/networks/1")["timetable_id"] == desk.timetable.id


def test_the_cards_name_the_plan_and_say_where_the_advice_differs(api, client, desk):
    created(api.post(PLANS, json=PLAN))
    job = desk.solve(desk.report(CLOSURE), evaluations=60)
    use = api.read(f"{job}/result")["contingency"]
    page = client.get(f"/solves/{job.rpartition('/')[2]}")
    assert use["followed"] == [NAME] and NAME not in page.text
    assert f"{NAME} The railway’s own contingency plan." in words(page)
    assert " ".join(
        (use["comparisons"][0]["text"], use["comparisons"][0]["differences"][0])
    ) in words(page)
    assert "Rule of thumb" not in words(page)


def test_the_card_says_why_a_plan_is_not_followed(api, client, desk):
    created(api.post(PLANS, json=PLAN | {"start": "16:00", "end": "19:00"}))
    job = desk.solve(desk.report(CLOSURE), evaluations=1)
    text = words(client.get(f"/solves/{job.rpartition('/')[2]}"))
    assert "Rule of thumb" in text and "it is for closures that begin 16:00–19:00" in text


def test_under_an_adopted_plan_it_orders_no_bus_twice(api, desk):
    created(api.post(PLANS, json=PLAN))
    disruption = desk.report(CLOSURE | {"now": "06:25"})
    first = desk.solve(disruption, evaluations=1)
    assert desk.adopt(first, "rule_of_thumb").is_success
    again = desk.solve(disruption, evaluations=1)
    before, after = (api.read(f"{job}/plans/rule_of_thumb") for job in (first, again))
    assert api.read(f"{again}/result")["contingency"]["followed"] == [NAME]
    assert after["figures"]["bus_trips"] == before["figures"]["bus_trips"] > 0
    assert after["scores"]["decisions"] == 0


def test_a_solved_plan_is_saved_with_one_click_or_one_call(api, client, desk):
    job = desk.solve(desk.report(CLOSURE), evaluations=1)
    page = f"/solves/{job.rpartition('/')[2]}/plans/rule_of_thumb"
    assert "Save as a contingency plan" in client.get(page).text
    listed = client.post(f"{page}/contingency", follow_redirects=True)
    assert "Saved from a plan for a closure 06:30–08:00" in words(listed)
    created(api.post(f"{job}/plans/hold/contingency-plan"))
    created(api.post(f"{job}/plans/hold/contingency-plan", json={"name": "Wait"}))
    assert names(api) == ["Lausanne – Renens VD plan", "Lausanne – Renens VD plan 2", "Wait"]
    problem(api.post(f"{job}/plans/nothing/contingency-plan"), 404)
    assert fields(api.post(f"{job}/plans/hold/contingency-plan", json={"closure": 1})) == [
        "closure"
    ]


def test_the_form_saves_a_plan_and_shows_it_again(api, client, desk):
    listed = client.post(f"{PAGE}/plan", data=FORM, follow_redirects=True)
    assert "Turn S3 and S4 trains from the Renens VD side at Morges." in words(listed)
    form = client.get(f"{PAGE}/plan", params={"name": "West"})
    assert values(form, "to") == ["Renens VD"] and 'value="S3, S4"' in form.text
    client.post(f"{PAGE}/remove", data={"timetable": "2", "name": "West"})
    assert names(api) == []


def test_the_form_comes_back_with_what_was_typed_and_its_faults(api, client, desk):
    for field, text, cause in (
        ("orders[0].at", "Morgs", "Did you mean Morges"),
        ("start", "soon", "is not a time"),
        ("to", "Lausanne", "Both ends are Lausanne"),
    ):
        page = client.post(f"{PAGE}/plan", data=FORM | {field: text})
        assert (page.status_code, cause in words(page)) == (422, True)
        assert f'name="{field}" value="{text}"' in page.text
    assert names(api) == []


def test_a_colleague_s_change_is_not_replaced_unseen(api, client, desk):
    client.post(f"{PAGE}/plan", data=FORM)
    api.put(f"{PLANS}/West", json=PLAN | {"name": "West"})
    page = client.post(f"{PAGE}/plan", data=FORM | {"timetable": "2", "was": "West"})
    assert (page.status_code, "has changed “West”" in words(page)) == (409, True)
    assert client.post(f"{PAGE}/remove", data={"timetable": "2", "name": "West"}).status_code == 409
    assert len(api.read(f"{PLANS}/West")["sentences"]) == 2


def test_a_plan_outlasts_days_feeds_and_workbooks(api, work):
    def import_feed(**more):
        files = {"feed": ("valley.zip", feed(hours=(6, 12)))}
        created(api.post("/imports", data={"date": DATE, **more}, files=files), 202)
        work()

    def in_force():
        return case_from_bytes(download(api), "case.zip").contingency_plans

    import_feed()
    orders = [{"do": "cancel", "lines": [LINE]}]
    created(api.post(PLANS, json={"name": "P", "between": ["B", "C"], "orders": orders}))
    (plan,) = in_force()
    upload(api, "ours.xlsx", download(api, "xlsx"))
    case = case_from_bytes(download(api), "case.zip")
    upload(api, "bare.zip", case_to_bytes(replace(case, contingency_plans=())))
    assert in_force() == (plan,)
    other = plan.model_copy(update={"name": "Q", "between": ("C", "D")})
    upload(api, "other.zip", case_to_bytes(replace(case, contingency_plans=(other,))))
    import_feed(network_id=1)
    created(api.post("/networks/1/days", json={"date": "2026-03-11"}), 202)
    work()
    assert in_force() == (other,)
