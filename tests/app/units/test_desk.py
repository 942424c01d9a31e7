"""Rotations on a running railway."""

from tests.app.api_client import problem
from tests.app.crews.test_desk import best_of
from tests.app.page_text import words
from tests.app.running import Running
from tests.app.sqlite_only import database_url as database_url
from turnout.model.clock import format_minute


def test_a_planner_corrects_the_guess_and_takes_that_back(api, wall):
    desk = Running(api, wall, hours=(6, 11))
    assert "a guess from the timetable" in words(desk.client.get("/networks/1/rotations"))
    table = api.get(f"/timetables/{desk.timetable['id']}/rotations.csv").content
    own = table.replace(b"U1,", b"<b>7</b>,")

    bad = api.put(f"{desk.network}/rotations", files={"table": ("own.csv", own + b"X,nope\n")})
    assert "There is no train 'nope'" in str(problem(bad, 422))
    assert api.put(f"{desk.network}/rotations", files={"table": ("own.csv", own)}).is_success
    first = api.read(f"/timetables/{desk.timetable['id']}/rotations")["items"][0]
    assert (first["unit"], first["source"]) == ("<b>7</b>", "given")
    assert "&lt;b&gt;7" in desk.client.get("/networks/1/rotations").text
    assert problem(api.put(f"{desk.network}/rotations/made-up"), 409)
    assert api.delete(f"{desk.network}/rotations").is_success
    assert desk.case.rotations == ()


def test_a_move_is_on_the_depots_sheet_and_stays_one_order_once_it_has_left(api, wall):
    desk = Running(api, wall, hours=(6, 11))
    assert api.put(f"{desk.network}/rotations/made-up").is_success
    desk.at("06:30")
    last = max(desk.case.trains, key=lambda train: train.departure)
    report = desk.report({"now": "06:30", "cancellations": [{"train": last.id}]})
    job = desk.done(api.post(f"{report}/solves", json={"evaluations": 5}))
    plan, address = best_of(desk, job)
    desk.adopt(job, plan.id)
    [order] = (each for each in desk.picture.orders() if each["kind"] == "move_unit")

    assert "1 move afterwards" in words(desk.client.get(f"/parts{address}/units"))
    assert order["text"] in words(desk.client.get(f"{address}/tell/sheets?to=depot"))
    assert desk.mark(order, "given").is_success
    desk.picture.check()
    now = format_minute(plan.moves[0].calls[0].departure + 60)
    desk.at(now)
    closure = {"between": [call.station for call in last.calls[:2]], "end": "20:00"}
    report = desk.report({"now": now, "speed_limits": [closure | {"speed_kmh": 400}]})
    job = desk.done(api.post(f"{report}/solves", json={"evaluations": 5}))
    desk.adopt(job, best_of(desk, job)[0].id)
    [same] = (each for each in desk.picture.orders() if each["text"].endswith(order["text"]))
    assert (same["id"], same["state"]) == (order["id"], "given")
