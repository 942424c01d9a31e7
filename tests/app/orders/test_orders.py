"""An order is to give, given, acknowledged, refused or done."""

import pytest
from google.transit.gtfs_realtime_pb2 import FeedMessage

from tests.app.api_client import created, fields, problem
from tests.app.page_text import words
from tests.app.running import Running
from tests.app.sqlite_only import database_url as database_url
from tests.builders import at
from tests.live.small_feeds import feed, late, update


@pytest.fixture
def desk(api, wall):
    desk = Running(api, wall, hours=(6, 13))
    desk.at("07:02")
    return desk


def of_kind(desk, kind):
    return [each for each in desk.picture.orders() if each["kind"] == kind]


def test_an_order_goes_forward_by_whom_and_when_and_keeps_that_in_the_next_plan(desk):
    closure = desk.close_line(end="09:00")
    desk.plan(closure)
    order = of_kind(desk, "turn")[0]
    for time, state in ("07:03", "given"), ("07:04", "acknowledged"), ("07:05", "given"):
        desk.at(time)
        marked = desk.mark(order, state).json()
    assert [(mark["state"], mark["by"], mark["at"][11:16]) for mark in marked["marks"]] == [
        ("given", "(local)", "06:03"),
        ("acknowledged", "(local)", "06:04"),
    ]
    desk.plan(closure, "hold")
    states = {each["id"]: each["state"] for each in of_kind(desk, "turn")}
    assert states.pop(order["id"]) == "acknowledged" and set(states.values()) == {"to_give"}
    assert desk.mark(order, "to_give").json()["state"] == "to_give"
    assert desk.mark(order, "done").json()["state"] == "done"
    problem(desk.mark(order, "refused", reason="No driver"), 409)
    problem(desk.mark({"id": "9-a1"}, "given"), 404)
    desk.picture.check()


def test_now_counts_down_to_holds_too_and_folds_only_what_is_past(desk):
    closure = desk.close_line(end="08:00")
    desk.plan(closure, "hold")
    desk.plan(closure, "hold")
    holds = of_kind(desk, "wait")
    due, last = at(holds[-1]["due"]) // 60, holds[-1]

    def shown(minute):
        desk.at(f"{minute // 60:02}:{minute % 60:02}")
        return words(desk.client.get("/networks/1"))

    assert f"In 5 min {last['text']}" in shown(due - 5) and "done or past" not in shown(due - 5)
    assert f"Give now {last['text']}" in shown(due)
    assert f"2 min overdue {last['text']}" in shown(due + 2)
    assert f"{len(holds)} orders done or past" in shown(at("09:30") // 60)


@pytest.mark.parametrize("is_withdrawn", [False, True])
def test_a_refused_turn_is_asked_for_by_no_later_plan(desk, is_withdrawn):
    closure = desk.close_line(end="09:00")
    first = desk.plan(closure)
    order = of_kind(desk, "turn")[0]
    actions = desk.solved(first)[1].rule_of_thumb.actions
    [station] = next(a.stations for a in actions if order["id"] == f"1-{a.id}")
    assert fields(desk.mark(order, "refused")) == ["reason"]
    refused = desk.mark(order, "refused", reason="Can't turn there", altogether=True).json()
    desk.work()
    job = f"/jobs/{refused['job_id']}"
    assert "Refused (Can't turn there)" in desk.picture.check()["out_of_date"][0]
    problem(desk.mark(order, "given"), 409)
    if is_withdrawn:
        desk.api.post("/adoptions/1/withdraw").raise_for_status()
        job = desk.solve(closure)
    for _ in range(2):
        result = desk.solved(job)[1]
        turns = (
            a for plan in (*result.plans, result.hold) for a in plan.actions if a.kind == "turn"
        )
        assert station not in {each for action in turns for each in action.stations}
        created(desk.adopt(job))
        assert desk.picture.check()["out_of_date"] == []
        job = desk.solve(closure)


def test_a_plan_whose_deadlines_have_passed_is_retimed_before_it_is_adopted(desk):
    job = desk.solve(desk.close_line(end="09:00"))
    old = desk.solved(job)[1].rule_of_thumb
    late = min(action.decide_by for action in old.actions) // 60 + 3
    desk.at(f"{late // 60:02}:{late % 60:02}")
    assert "Re-time the plan" in problem(desk.adopt(job, "rule_of_thumb"), 409)["detail"]
    page = job.replace("/api/v1/jobs", "/solves") + "/plans/rule_of_thumb"
    assert "Re-time this plan" in words(desk.client.get(page))

    again = desk.client.post(f"{page}/adopt")
    assert "re-timed from the present" in words(again) and desk.state()["working"] is None
    desk.work()
    job = again.url.path.replace("/solves", "/jobs")
    result = desk.solved(job)[1]
    new = result.plan(result.recommended[0].plan)
    assert min(action.decide_by for action in new.actions) >= 60 * late
    assert {a.stations for a in new.actions if a.kind == "turn"} == {
        a.stations for a in old.actions if a.kind == "turn"
    }
    created(desk.adopt(job))


def test_now_says_when_live_data_leaves_the_plan_behind_and_passengers_hear_of_it(desk):
    desk.plan(desk.close_line("A", "B", end="07:15"), "hold")

    def send(minutes):
        now = int(desk.wall.now().timestamp())
        content = feed(update("up-440", late("E", 60 * minutes)), timestamp=now)
        return desk.api.post("/networks/1/live", content=content).json()

    desk.at("07:20")
    assert send(2)["out_of_date"] == []
    desk.at("07:21")
    assert send(9)["out_of_date"] == ["Live data has 1 train behind it."]
    assert "Plan again" in words(desk.client.get("/networks/1"))
    published = desk.api.get("/networks/1/realtime/trip-updates.pb").content
    [told] = [each for each in FeedMessage.FromString(published).entity if each.id == "up-440"]
    assert told.trip_update.stop_time_update[0].departure.delay == 540
    created(desk.adopt(desk.done(desk.api.post("/networks/1/solves"))))
    assert desk.picture.check()["out_of_date"] == []
