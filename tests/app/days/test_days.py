"""A network moves from day to day, and reports take dates."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.api_client import CLOSURE, created, fields, problem
from tests.app.desk import Desk
from tests.app.feed import feed
from tests.app.page_text import words
from tests.app.report_fields import as_filled_in, part
from tests.app.running import Running, runs_over
from tests.builders import at

on_sqlite = pytest.mark.parametrize("database_url", [None])
WORKS = {"between": ["C", "D"], "start": "2026-03-21 22:00", "end": "2026-03-23 07:00"}


def test_the_next_day_comes_once_with_edits_counts_and_open_trouble(api, wall):
    counts = b"origin,destination,day,passengers\nA,E,Weekday,900\nA,E,Weekend,200\n"
    desk = Running(api, wall, "2026-03-13", counts)
    api.patch("/networks/1/edits", json={"stations": [{"station": "C", "turn": False}]})
    desk.at("23:00")
    over = desk.close_line("D", "E", end="23:30")
    desk.plan(desk.close_line("A", "B"), "hold")
    desk.at("00:30", "2026-03-14")
    assert (desk.picture.check()["day"], desk.state()["clock"]) == ("2026-03-13", "24:30:00")

    desk.at("04:10")
    with ThreadPoolExecutor(4) as readers:
        assert {each["day"] for each in readers.map(lambda _: desk.state(), "abcd")} == {desk.day}
    assert len(desk.said("day.started")) == 1 and desk.picture.check()["working"] is None
    assert not desk.case.network.station["C"].turn
    assert sum(row.passengers for row in desk.case.demand) == 200
    assert (api.read(over)["state"], api.read("/adoptions/1")["state"]) == ("closed", "expired")
    assert desk.picture.closures() == [
        "No trains between Alder and Birch from Fri 13 Mar 23:00 until further notice."
    ]
    for _ in range(2):
        desk.keep()
    [job] = api.items("/jobs", state="queued")
    desk.work()
    assert not runs_over(
        desk.solved(f"/jobs/{job['id']}")[1].hold, desk.case, "A", "B", "0:00", "7:00"
    )
    assert (
        "is running" in problem(api.post("/timetables/1/disruptions", json=CLOSURE), 409)["detail"]
    )


@on_sqlite
def test_works_are_entered_once_planned_for_each_day_and_published_ahead(api, wall):
    desk = Running(api, wall)
    desk.at("09:00")
    desk.plan(desk.close_line("A", "B", end="09:30"))
    works = desk.report({"cause": "Engineering works", "closures": [WORKS]})
    assert api.read(works)["content"]["closures"] == [WORKS]
    assert api.read(works)["period"] == "Sat 21 Mar 22:00 to Mon 23 Mar 07:00"
    assert desk.picture.closures()[1].endswith("Sat 21 Mar 22:00 until about Mon 23 Mar 07:00.")
    desk.keep()
    desk.work()

    days = api.items("/networks/1/calendar")[1:]
    assert [each["day"] for each in days] == ["2026-03-21", "2026-03-22", "2026-03-23"]
    for each, start, end in zip(
        days, ("22:00", "0:00", "0:00"), ("30:00", "30:00", "7:00"), strict=True
    ):
        situation, result = desk.solved(f"/jobs/{each['job_id']}")
        assert str(situation.case.settings.date) == each["day"] and situation.now is None
        assert not runs_over(result.rule_of_thumb, situation.case, "C", "D", start, end)
        created(desk.adopt(f"/jobs/{each['job_id']}", "rule_of_thumb"))
    assert words(desk.client.get("/networks/1/calendar")).count("Plan adopted") == 4
    dates = {each.trip_update.trip.start_date for each in desk.picture.feed("trip-updates")}
    assert dates == {"20260310", "20260321", "20260322", "20260323"}
    assert desk.picture.check()["working"]["id"] == 1
    assert fields(api.post(f"{works}/solves?day=2026-03-25")) == ["day"]

    desk.at("08:00", "2026-03-22")
    live = desk.picture.check()
    assert (live["working"]["id"], live["out_of_date"]) == (3, [])
    assert "Cedar – Damson closed all day" in words(desk.client.get("/networks/1"))
    moved = desk.done(api.post(f"{works}/end", json={"end": "15:00"}))
    assert desk.solved(moved)[0].disruption.closures[0].end == at("15:00")
    assert [each["day"] for each in api.items("/networks/1/calendar")] == ["2026-03-22"]
    assert api.read("/adoptions/4")["state"] == "ended"
    assert "20260323" not in {
        e.trip_update.trip.start_date for e in desk.picture.feed("trip-updates")
    }


@on_sqlite
def test_the_form_takes_dates_and_shows_them_again(api, wall):
    desk = Running(api, wall, hours=(6, 9))
    typed = {"from": "C", "to": "D", "start": "2200", "start_date": "2026-03-21", "end": "700"}
    sent = {"known": "in-advance"} | part("closures", typed)
    assert "give that date" in words(desk.client.post("/networks/1/report", data=sent))
    desk.client.post("/networks/1/report", data=sent | {"closures-0-end_date": "2026-03-23"})
    again = as_filled_in(desk.client.get("/networks/1/report?like=1")) | {"cause": "Ballast"}
    desk.client.post("/networks/1/report?like=1", data=again).raise_for_status()
    assert [each["content"]["closures"] for each in api.items("/disruptions")] == [[WORKS]] * 2


@on_sqlite
def test_another_day_a_new_feed_and_an_old_version_leave_the_running_day_alone(api, wall):
    desk = Running(api, wall, days=5, hours=(6, 10))
    desk.at("07:02")
    desk.plan(desk.close_line(end="08:00"))
    published = desk.picture.feed("trip-updates")

    def is_untouched():
        live = desk.picture.check()
        assert (live["day"], live["working"]["id"], live["out_of_date"]) == ("2026-03-10", 1, [])
        return desk.picture.feed("trip-updates") == published

    job = desk.done(api.post("/networks/1/days", json={"date": "2026-03-12"}))
    other = api.read(f"/timetables/{api.read(job)['timetable_id']}")
    assert other["date"] == "2026-03-12" and is_untouched()
    later = {"feed": ("next.zip", feed(first="2026-03-13", days=9, hours=(6, 8)))}
    desk.done(api.post("/imports", files=later, data={"date": "2026-03-13", "network_id": 1}))
    assert is_untouched()
    for day, trains in ("2026-03-12", 24), ("2026-03-13", 12):
        table = api.get("/networks/1/working/timetable.csv", params={"day": day}).text
        assert len(table.splitlines()) - 1 == 5 * trains
    created(api.post(f"/timetables/{other['id']}/restore"))
    assert is_untouched()


@on_sqlite
def test_when_the_feed_runs_out_that_is_said_and_yesterday_is_not_published(api, wall):
    desk = Running(api, wall, days=1, hours=(6, 10))
    desk.at("07:02")
    desk.plan(desk.close_line(end="08:00"))
    desk.at("07:30", "2026-03-11")
    assert "no timetable for Wednesday 2026-03-11" in desk.state()["no_timetable"]
    assert "There is no timetable for Wednesday" in words(desk.client.get("/networks/1"))
    assert not desk.picture.feed("trip-updates") and not desk.picture.feed("alerts")
    assert len(desk.said("day.missing")) == 1

    files = {"feed": ("next.zip", feed(first="2026-03-11", days=9))}
    desk.done(api.post("/imports", files=files, data={"date": "2026-03-13", "network_id": 1}))
    assert (desk.state()["day"], desk.state()["no_timetable"]) == ("2026-03-11", None)


@on_sqlite
def test_a_day_of_the_past_is_stayed_on(api, wall, work):
    wall.set("2026-03-20 09:00")
    api.post("/imports", files={"feed": ("valley.zip", feed(days=30))}, data={"date": "2026-03-10"})
    work()
    wall.set("2026-03-21 09:00")
    assert api.read("/networks/1/live")["day"] == "2026-03-10"
    for day in "2026-03-11", "2026-03-21":
        api.post("/networks/1/days", json={"date": day})
        work()
        assert api.read("/networks/1/live")["day"] == day
    wall.set("2026-03-22 09:00")
    assert api.read("/networks/1/live")["day"] == "2026-03-22"


@on_sqlite
def test_on_a_case_with_no_date_yesterday_s_plan_expires(api, wall):
    desk = Desk(api, "tiny")
    created(desk.adopt(desk.solve(desk.report(CLOSURE)), "rule_of_thumb"))
    assert desk.published()
    wall.set(wall.now() + dt.timedelta(days=1))
    assert desk.state()["working"] is None and not desk.published()
    assert api.read(f"{desk.network}/now")["open_disruption_ids"] == []
    assert desk.solved(desk.solve(desk.report(CLOSURE)))[0].working is None


@on_sqlite
def test_a_case_with_no_date_keeps_real_time_once_a_report_gives_it(api, client, wall):
    desk = Desk(api, "tiny")
    wall.set("2026-03-10 07:41", desk.case.settings.timezone)
    client.post("/networks/1/report", data={"now": "07:40"} | part("closures", {"from": "B"}))
    wall.set("2026-03-10 08:05", desk.case.settings.timezone)
    assert desk.state()["clock"] == "08:05:00"


@on_sqlite
@pytest.mark.parametrize(
    ("saturday", "sunday", "night", "end", "offset"),
    [
        ("2026-03-28", "2026-03-29", 23, "30:00", "+02:00"),
        ("2026-10-24", "2026-10-25", 25, "32:00", "+01:00"),
    ],
)
def test_both_nights_of_clock_change(api, wall, saturday, sunday, night, end, offset):
    desk = Running(api, wall, saturday, hours=(6, 25))
    desk.at("23:00")
    works = desk.close_line(end=f"{sunday} 07:00")
    assert desk.solved(desk.solve(works))[0].disruption.closures[0].end == at(end)
    [alert] = (each.alert for each in desk.picture.feed("alerts"))
    assert (
        alert.active_period[0].end
        == dt.datetime.fromisoformat(f"{sunday} 07:00{offset}").timestamp()
    )
    unclear = {"closures": [{"at": "A", "start": f"{sunday} 02:30", "end": f"{sunday} 09:00"}]}
    refused = problem(api.post("/timetables/1/disruptions", json=unclear), 422)["detail"]
    assert ("has no 02:30" if night == 23 else "02:30 comes twice") in refused

    desk.at("05:00", sunday)
    assert (desk.state()["day"], desk.state()["clock"]) == (sunday, "05:00:00")
    assert desk.solved(desk.solve(works))[0].disruption.closures[0].end == at("07:00")
    assert desk.said("day.started")[0]["at"] == f"{sunday}T05:00:00{offset}"
