"""Reports that reach beyond one day are changed, and the plans and feeds keep up."""

import pytest

from tests.app.api_client import fields, problem
from tests.app.feed import feed
from tests.app.page_text import words
from tests.app.report_fields import as_filled_in
from tests.app.running import Running

pytestmark = pytest.mark.parametrize("database_url", [None])
AHEAD = "2026-03-21"


def works(start, end, between=("C", "D")):
    return {"closures": [{"between": list(between), "start": start, "end": end}]}


@pytest.fixture
def desk(api, wall):
    desk = Running(api, wall, hours=(6, 10))
    desk.at("07:00")
    return desk


def test_works_handed_back_before_the_first_train_end_that_days_plan(api, desk):
    report = desk.report(works("2026-03-11 06:00", "2026-03-13 04:00"))
    desk.plan(report, day="2026-03-12")
    desk.at("05:00", "2026-03-12")

    assert api.post(f"{report}/end", json={}).status_code == 204
    assert desk.picture.check()["working"] is None and not desk.picture.feed("trip-updates")


def test_works_that_are_put_off_end_todays_plan(api, desk):
    report = desk.report(works("2026-03-10 08:30", "2026-03-10 09:30"))
    desk.plan(report)

    assert api.post(f"{report}/amend", json=works(f"{AHEAD} 08:30", f"{AHEAD} 09:30")).is_success
    assert desk.picture.check()["working"] is None


def test_a_plan_for_a_day_ahead_is_solved_again_once_it_no_longer_fits(api, desk):
    desk.close_line("A", "B")
    job = desk.plan(desk.report(works(f"{AHEAD} 06:00", f"{AHEAD} 09:00")), day=AHEAD)

    def is_planned():
        return {each["day"]: each["is_planned"] for each in api.items("/networks/1/calendar")}[
            AHEAD
        ]

    assert [each.stations for each in desk.solved(job)[0].disruption.closures] == [("C", "D")]
    assert is_planned()
    api.patch("/networks/1/edits", json={"stations": [{"station": "C", "spare_units": 1}]})
    for _ in range(2):
        desk.keep()

    assert not is_planned() and len(api.items("/jobs", state="queued")) == 1
    assert "no longer fits, and is still published" in words(desk.client.get("/networks/1"))


def test_works_just_after_midnight_belong_to_the_evening_before(api, wall):
    desk = Running(api, wall)
    desk.at("20:00")
    report = desk.report(works("2026-03-11 00:10", "2026-03-11 01:10"))
    desk.at("00:30", "2026-03-11")

    assert api.post(f"{report}/end", json={"end": "24:50"}).status_code == 202
    assert api.items("/disruptions")[0]["content"]["closures"][0]["end"] == "24:50"


def test_the_clock_runs_all_evening(desk):
    desk.at("23:00")

    assert desk.state()["clock"] == "23:00:00"
    assert as_filled_in(desk.client.get("/networks/1/report"))["now"] == ["23:00"]


def test_trouble_with_no_end_is_asked_about_with_no_plan_too(desk):
    desk.close_line()
    desk.at("07:50")

    assert len(desk.state()["ends_to_confirm"]) == 1


def test_trouble_that_is_over_is_not_offered_for_retiming(desk):
    job = desk.solve(desk.close_line(end="07:30"), evaluations=5)
    desk.at("07:31")

    assert "is over" in problem(desk.adopt(job), 409)["detail"]


@pytest.mark.parametrize("day", ["2062-03-21", "9999-12-31"])
def test_a_date_that_is_years_off_is_refused(api, desk, day):
    sent = api.post("/timetables/1/disruptions", json=works(f"{day} 10:00", f"{day} 11:00"))

    assert "closures[0].start" in fields(sent)


def test_a_day_with_no_timetable_files_nothing_on_the_day_before(api, wall):
    desk = Running(api, wall, days=1, hours=(6, 10))
    desk.at("08:00", "2026-03-11")
    sent = api.post("/timetables/1/disruptions", json=works("08:00", "10:00"))

    assert "has no timetable" in problem(sent, 409)["detail"]


def test_a_closure_on_track_that_today_lacks_keeps_its_number(api, desk):
    closures = [{"between": ["D", "E"]}, {"between": ["A", "B"]}]
    report = desk.report({"now": "07:00", "closures": closures})
    shorter = {"feed": ("shorter.zip", feed(days=30, hours=(6, 10), stops="ABCD"))}
    desk.done(api.post("/imports", files=shorter, data={"date": "2026-03-11", "network_id": 1}))
    desk.at("07:00", "2026-03-11")
    page = desk.client.get("/networks/1")

    assert 'id="end-1-1"' in page.text and "Change the end of the closure, Alder" in words(page)
    assert desk.client.get("/networks/1/report?like=1").status_code == 409
    assert api.post(f"{report}/end", json={"closure": 0}).is_success
    closures = api.items("/disruptions")[0]["content"]["closures"]
    assert [each.get("end") for each in closures] == ["31:00", None]
