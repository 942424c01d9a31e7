"""Duties on a running railway."""

import datetime as dt

from tests.app.api_client import problem
from tests.app.page_text import words
from tests.app.running import Running
from tests.app.sqlite_only import database_url as database_url


def crewed(api, wall):
    desk = Running(api, wall, hours=(6, 11))
    assert api.put(f"{desk.network}/duties/made-up").is_success
    return desk


def best_of(desk, job):
    result = desk.solved(job)[1]
    plan = result.plan(result.recommended[0].plan)
    return plan, f"/solves/{job.rpartition('/')[2]}/plans/{plan.id}"


def test_a_planner_makes_up_duties_corrects_them_and_takes_them_back(api, wall):
    desk = Running(api, wall, hours=(6, 11))
    assert "No duties" in words(desk.client.get("/networks/1/duties"))
    assert "Missing driver" not in words(desk.client.get("/networks/1/report"))
    api.put(f"{desk.network}/duties/made-up")
    table = api.get(f"/timetables/{desk.timetable['id']}/duties.csv").content
    own = table.replace(b"D1,", b"<b>7</b>,").replace(b",1\n", b",\n")

    bad = api.put(f"{desk.network}/duties", files={"table": ("own.csv", own + b"X,,nope,,,,,,\n")})
    assert "There is no train 'nope'" in str(problem(bad, 422))
    assert api.put(f"{desk.network}/duties", files={"table": ("own.csv", own)}).is_success
    first = api.read(f"/timetables/{desk.timetable['id']}/duties")["items"][0]
    assert (first["duty"], first["is_made_up"]) == ("<b>7</b>", False)
    assert "&lt;b&gt;7" in desk.client.get("/networks/1/duties").text
    assert "Missing driver" in words(desk.client.get("/networks/1/report"))
    assert api.delete(f"{desk.network}/duties").is_success
    assert desk.case.duties == ()


def test_an_order_to_a_crew_is_told_ticked_and_refused(api, wall):
    desk = crewed(api, wall)
    desk.at("06:30")
    missing = desk.report({"now": "06:30", "missing_drivers": [{"duty": "D1"}]})
    job = desk.done(api.post(f"{missing}/solves", json={"evaluations": 20}))
    plan, address = best_of(desk, job)
    desk.adopt(job, plan.id)
    kinds = "call_standby", "change_duty", "swap_duties"
    order = next(each for each in desk.picture.orders() if each["kind"] in kinds)

    assert "Duty D1 has nobody" in words(desk.client.get(address))
    assert "made up" in words(desk.client.get(f"/parts{address}/duties"))
    assert order["text"] in words(desk.client.get(f"{address}/tell/sheets?to=crews"))
    assert desk.mark(order, "given").is_success
    desk.picture.check()
    assert desk.mark(order, "refused", reason="Out of hours").is_success
    again, _ = best_of(desk, desk.done(api.post(f"{missing}/solves", json={"evaluations": 20})))
    refuser = order["text"].split()[1]
    assert refuser not in [each.duty for each in again.follow_ups if each.can_be_refused]
    amending = desk.client.get(f"/networks/1/report?like={missing.rpartition('/')[2]}")
    assert 'value="D1" selected' in amending.text
    desk.at("07:10")
    assert api.post(f"{missing}/close").is_success
    desk.picture.check()


def test_tomorrows_strike_is_reported_in_the_form_and_gives_a_public_timetable(api, wall):
    desk = crewed(api, wall)
    tomorrow = dt.date.fromisoformat(str(desk.day)) + dt.timedelta(days=1)
    typed = {
        "known": "in-advance",
        "duties_out-0-duties": "3",
        "duties_out-0-start_date": str(tomorrow),
    }
    sent = desk.client.post("/networks/1/report", data=typed, follow_redirects=False)
    job = "/jobs/" + sent.headers["location"].rpartition("/")[2]
    desk.work()
    plan, address = best_of(desk, job)

    assert api.read(job)["day"] == str(tomorrow)
    assert sum(duty.is_out for duty in plan.duties) == 3
    assert "3 duties out" in words(desk.client.get("/networks/1/calendar"))
    assert "Towards" in words(desk.client.get(f"{address}/timetable"))
