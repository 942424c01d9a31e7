"""The log is evidence."""

import pytest

from tests.app.api_client import created, fields
from tests.app.feed import MARKUP
from tests.app.ops.databases import contents
from tests.app.page_text import words
from tests.app.running import Running
from tests.app.sqlite_only import database_url as database_url
from tests.live.small_feeds import feed, late, update


@pytest.fixture
def desk(api, wall):
    return Running(api, wall, hours=(6, 13))


def kept(desk):
    rows = contents(desk.store)
    return {name: rows[name] for name in ("events", "disruptions", "adoptions", "timetables")}


def send(desk, *updates):
    content = feed(*updates, timestamp=int(desk.wall.now().timestamp()))
    return desk.api.post("/networks/1/live", content=content).raise_for_status().json()


def an_incident(desk):
    """It gives the rows as they were after each step."""
    desk.at("07:02")
    closed = {"between": ["B", "C"], "end": "07:40"}
    closure = desk.report({"now": "07:02", "cause": MARKUP, "notes": "=1+1", "closures": [closed]})
    desk.plan(closure)
    desk.mark(desk.picture.orders()[0], "given")
    yield kept(desk)
    desk.at("07:30")
    job = desk.done(desk.api.post(f"{closure}/end", json={"end": "08:10"}))
    created(desk.adopt(job))
    yield kept(desk)
    desk.at("08:40")
    send(desk, update("up-520", late("E", 300)))
    desk.at("09:30")
    desk.api.post(f"{desk.disruption_of(job)}/close").raise_for_status()
    desk.api.post(f"{closure}/notes", json={"text": "A fallen tree"}).raise_for_status()
    yield kept(desk)


def test_no_row_is_ever_rewritten(desk):
    before = kept(desk)
    for after in an_incident(desk):
        assert all(after[name][: len(rows)] == rows for name, rows in before.items())
        desk.picture.check()
        before = after


def test_an_incident_is_one_report_in_local_time_with_planned_beside_actual(desk):
    *_, _ = an_incident(desk)
    incident = desk.api.read("/disruptions/1/incident")
    assert [(each["at"][11:16], each["kind"]) for each in incident["timeline"]] == [
        ("07:02", "report.filed"),
        ("07:02", "plan.adopted"),
        ("07:02", "order.marked"),
        ("07:30", "report.amended"),
        ("07:30", "plan.adopted"),
        ("09:30", "report.closed"),
        ("09:30", "plan.ended"),
        ("09:30", "report.noted"),
    ]
    minutes = desk.api.read("/adoptions/2/plan")["scores"]["passenger_minutes"]
    assert incident["passenger_hours_lost"] == pytest.approx(minutes / 60) != 0
    for address in "/incidents/2", "/networks/1/log":
        page = desk.client.get(address)
        for text in "ends 08:10 closed 09:30", MARKUP, "A fallen tree", "superseded", "07:30:00":
            assert text in words(page)
        assert MARKUP not in page.text
    assert desk.client.get("/parts/adoptions/2/diagram").json()["data"]


def test_closing_keeps_how_the_day_ran(desk):
    *_, _ = an_incident(desk)
    assert desk.state()["working"] is None
    ran = desk.api.get("/networks/1/working/timetable.csv").content
    plan = desk.api.read("/adoptions/2")
    assert (
        ran
        == desk.api.get(
            f"/jobs/{plan['job_id']}/plans/{plan['plan_id']}/tell/timetable.csv"
        ).content
    )
    diagram = desk.client.get("/parts/networks/1/diagram", params={"at": "07:45"}).json()
    assert (7 * 3600 + 120, 8 * 3600 + 600) in {
        (s["x0"], s["x1"]) for s in diagram["layout"]["shapes"]
    }


def test_any_past_moment_can_be_viewed(desk):
    *_, _ = an_incident(desk)
    desk.at("12:00", "2026-03-11")

    def then(time):
        return desk.api.read("/networks/1/now", as_of=f"2026-03-10T{time}")

    moments = [then(time) for time in ("06:59", "07:02", "07:35", "09:31")]
    assert [(each["open_disruption_ids"], each["adoption_id"]) for each in moments] == [
        ([], None),
        ([1], 1),
        ([2], 2),
        ([], None),
    ]
    late = {each["train"]: each["seconds_late"] for each in then("08:47")["running"]}
    assert late["up-520"] == 300
    page = desk.client.get("/networks/1", params={"as_of": "2026-03-10T07:20"})
    assert "Birch – Cedar closed 07:02–07:40" in words(page) and "Given at 07:02" in words(page)
    assert 'method="post"' not in page.text.partition("<main")[2]
    [filed] = desk.said("report.filed")
    assert "No plan adopted" in words(desk.client.get("/networks/1", params={"event": filed["id"]}))
    assert fields(desk.api.get("/networks/1/now?as_of=2026-03-12T07:00")) == ["as_of"]
    for query in "as_of=then", "event=x", "day=0001-01-01", "as_of=1999-01-01":
        assert desk.client.get(f"/networks/1?{query}").status_code == 422


def test_an_alert_that_goes_stale_leaves_now_and_stays_in_the_log(desk):
    desk.at("07:02")
    assert send(desk, update("down-420", late("B", 25 * 60)))["alert"]
    desk.at("07:04")
    assert send(desk, update("down-420", late("B", 0)))["alert"] is None
    assert desk.api.read("/networks/1/now")["open_disruption_ids"] == []
    assert [each["by"] for each in desk.said("alert.raised", "report.lapsed")] == [
        "(live data)"
    ] * 2
