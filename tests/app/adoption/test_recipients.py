"""A sheet for each recipient, and the orders that are no decisions."""

import pytest

from tests.app.api_client import Api, problem
from tests.app.desk import Desk
from tests.app.page_text import words
from tests.app.sqlite_only import database_url as database_url

CLOSURE = {"now": "07:05", "closures": [{"between": ["LAU", "REN"], "end": "08:20"}]}
NO_STOP = {"now": "07:05", "no_stops": [{"at": "MOR", "end": "08:00"}]}
BUS = {"do": "bus", "origin": "REN", "destination": "LAU", "first": "07:50"}


@pytest.fixture
def desk(app):
    return Desk(Api(app), "vaud")


def lines(sheet):
    return [line for s in sheet["sections"] for item in s["items"] for line in item["lines"]]


def test_each_recipient_gets_its_own_part_and_nothing_else(desk):
    job = desk.solve(desk.report(CLOSURE))
    made = desk.api.post(f"{job}/plans/rule_of_thumb/changes", json=BUS).raise_for_status().json()
    tell = f"{job}/plans/{made['id']}/tell"
    sheets = {each["recipient"]: each for each in desk.api.read(f"{tell}/sheets")["sheets"]}
    bus = lines(sheets["road"])[0]
    assert "07:50" in bus and bus in lines(sheets["station:REN"])
    assert bus not in lines(sheets["drivers"])

    turn = next(line for line in lines(sheets["station:REN"]) if line.startswith("Turn"))
    assert turn not in lines(sheets["station:LAU"])
    told = [s["title"] for s in sheets["drivers"]["sections"] if turn in lines({"sections": [s]})]
    assert len(told) == 2 and all(title[1:] in turn for title in told)

    assert desk.api.read(f"{tell}/sheets?to=road")["sheets"] == [sheets["road"]]
    problem(desk.api.get(f"{tell}/sheets?to=station:nowhere"), 404)
    address = tell.replace("/api/v1/jobs", "http://localhost/solves")
    page = desk.api.get(f"{address}/sheets?to=station:REN")
    assert all(line in words(page) for line in lines(sheets["station:REN"]))


def test_running_through_is_an_order_to_tick_but_not_to_refuse(desk):
    job = desk.solve(desk.report(NO_STOP))
    desk.adopt(job, "hold").raise_for_status()
    (follow_up,) = desk.api.read(f"{job}/plans/hold/tell")["follow_ups"]
    orders = desk.api.read(f"{desk.network}/orders")
    (order,) = (each for each in orders["items"] if each["kind"] == "run_through")
    assert order["details"] == [each["text"] for each in follow_up["instructions"]]
    address = f"{desk.network}/orders/{order['id']}"
    assert desk.api.post(address, json={"state": "given"}).json()["state"] == "given"
    problem(desk.api.post(address, json={"state": "refused", "reason": "No"}), 409)
