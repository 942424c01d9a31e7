"""Why and Tell, through the API and the pages."""

from dataclasses import replace

import pytest

from app.solves.store import results
from app.solves.store.tables import PlanRow
from tests.app.api_client import Api, fields, problem
from tests.app.desk import Desk
from tests.app.page_text import words
from tests.app.rows import add_network
from tests.builders import example
from turnout.model.result import Finding

CLOSURE = {"now": "07:05", "closures": [{"between": ["LAU", "REN"], "end": "08:20"}]}
TOLD = "", "/stations", "/timetable.csv", "/gtfs.zip"


@pytest.fixture
def database_url():
    return None


@pytest.fixture
def desk(app):
    return Desk(Api(app), "vaud")


def test_the_working_plan_s_files_are_the_network_s_and_outlast_its_search(desk):
    job = desk.solve(desk.report(CLOSURE))
    plan = f"{job}/plans/rule_of_thumb"
    assert desk.api.read(f"{plan}/tell")["adoption_id"] is None
    assert (
        desk.api.read(f"{plan}/why")["total"]["gave_up"]
        == desk.api.read(plan)["figures"]["gave_up"]
    )
    adoption = desk.adopt(job, "rule_of_thumb").json()
    with desk.store.transaction() as session:
        session.query(PlanRow).delete()
    assert desk.api.read(f"{plan}/tell")["adoption_id"] == adoption["id"]
    for name in "timetable.csv", "gtfs.zip":
        own = desk.api.get(f"{plan}/tell/{name}").raise_for_status()
        assert own.content == desk.api.get(f"{desk.network}/working/{name}").content


def test_after_planning_again_only_new_orders_and_holds_are_to_be_given(desk):
    disruption = desk.report(CLOSURE)
    first = desk.solve(disruption)
    adoption = desk.adopt(first, "hold").json()
    before = desk.api.read(f"{first}/plans/hold/tell")
    assert before["holds"] and not before["standing_holds"] and not before["lifted_holds"]

    job = desk.done(desk.api.post(f"{disruption}/end", json={"end": "09:00", "now": "07:30"}))
    carry_on = desk.api.read(f"{job}/plans/hold/tell")
    assert carry_on["follows_adoption_id"] == adoption["id"] and not carry_on["orders"]
    held = [{wait["train"] for wait in sheet["holds"]} for sheet in (before, carry_on)]
    assert held[1] - held[0]
    assert {wait["train"] for wait in carry_on["standing_holds"]} <= held[0]
    assert carry_on["standing_holds"]

    turning = desk.api.read(f"{job}/plans/rule_of_thumb/tell")
    turned = {train for order in turning["orders"] for train in order["trains"]}
    assert turned & {wait["train"] for wait in turning["lifted_holds"]}
    why = desk.api.read(f"{job}/plans/rule_of_thumb/why")["total"]["passenger_minutes"]
    scores = desk.api.read(f"{job}/plans/rule_of_thumb")["scores"]
    assert why == pytest.approx(scores["passenger_minutes"], abs=0.011)


def test_a_station_s_sheet_is_from_the_time_asked_for(desk):
    tell = f"{desk.solve(desk.report(CLOSURE))}/plans/rule_of_thumb/tell"
    everywhere, early = desk.api.read(f"{tell}/stations"), desk.api.read(f"{tell}/stations/REN")
    [renens] = (each for each in everywhere["stations"] if each["station"] == "REN")
    assert (early["start"], early["announcements"]) == ("07:05:00", renens["announcements"])
    late = desk.api.read(f"{tell}/stations/REN", at="08:00")
    assert 0 < len(late["departures"]) < len(early["departures"])
    assert min(way["instead_of"] for way in late["ways"]) >= "08:00"
    assert desk.api.read(f"{tell}/stations/REN", at="999:59")["ways"] == []
    assert fields(desk.api.get(f"{tell}/stations", params={"at": "705"})) == ["at"]
    assert "no station Q/1" in problem(desk.api.get(f"{tell}/stations/Q/1"), 404)["detail"]


def test_a_dispatcher_s_own_bus_is_announced_advised_and_explained(desk):
    job = desk.solve(desk.report(CLOSURE))
    bus = {"do": "bus", "origin": "REN", "destination": "LAU", "first": "07:40", "both_ways": False}
    mine = desk.api.post(f"{job}/plans/rule_of_thumb/changes", json=bus).json()
    sheet = desk.api.read(f"{job}/plans/{mine['id']}/tell/stations/REN")
    assert "A bus to Lausanne leaves at 07:40." in [a["text"] for a in sheet["announcements"]]
    assert sheet["ways"][0]["text"].startswith("Take the bus towards Lausanne at 07:40, which may")
    why = desk.api.read(f"{job}/plans/{mine['id']}/why")
    assert why["total"]["gave_up"] == mine["figures"]["gave_up"]
    assert "the 07:40 bus from Renens VD" in [each["name"] for each in why["crowded"]]


def test_a_plan_that_breaks_a_rule_is_explained_but_neither_told_nor_exported(app, client):
    desk = Desk(Api(app), "madrid")
    job = desk.solve(
        desk.report({"fleet": {"line": "C4", "start": "06:00", "end": "07:00", "keep": 4}})
    )
    job_id, broken = int(job.rpartition("/")[2]), Finding(rule="headway", text="Two trains meet")
    plan = results.plan(desk.store, job_id, "rule_of_thumb")
    plan = plan.model_copy(update={"id": "mine", "violations": (broken,)})
    with desk.store.transaction() as session:
        session.add(PlanRow(job_id=job_id, id="mine", content=results.pack(plan)))
    for path in *(f"tell{each}" for each in TOLD), "timetable.csv":
        assert "Two trains meet" in problem(desk.api.get(f"{job}/plans/mine/{path}"), 409)["detail"]
        assert client.get(f"/solves/{job_id}/plans/mine/{path}").status_code == 409
        assert client.get(f"/solves/{job_id}/plans/rule_of_thumb/{path}").status_code != 409
    assert "are let down" in words(client.get(f"/solves/{job_id}/plans/mine/why"))


def test_a_station_s_name_stays_text(app, store, client):
    tiny = example("tiny").case
    stations = tuple(replace(s, name=f"<b>{s.name}</b>") for s in tiny.network.stations)
    desk = Desk(Api(app), "tiny")
    desk.timetable = add_network(
        store, replace(tiny, network=replace(tiny.network, stations=stations))
    )
    job = desk.solve(
        desk.report({"now": "07:40", "closures": [{"between": ["B", "C"], "end": "08:20"}]})
    )
    plan = job.replace("/api/v1/jobs", "/solves") + "/plans/rule_of_thumb"
    for path in "why", "why?station=A", "tell", "tell/stations", "tell/stations?station=B":
        page = client.get(f"{plan}/{path}").raise_for_status().text
        assert "&lt;b&gt;" in page and f"<b>{tiny.network.stations[1].name}" not in page
    for path in "why", "tell/stations":
        assert client.get(f"{plan}/{path}?station=Q").status_code == 404
