"""Stages, platforms out, and cancelled and failed trains, through a running day."""

import pytest
from google.transit.gtfs_realtime_pb2 import Alert, TripDescriptor

from tests.app.api_client import created
from tests.app.desk import Desk
from tests.app.page_text import words
from tests.app.report_fields import part
from tests.app.running import Running, runs_over
from tests.app.sqlite_only import database_url as database_url
from tests.builders import at

STAGES = [{"start": "08:00", "tracks": 1, "speed_kmh": 40}]


@pytest.fixture
def desk(api, wall):
    desk = Running(api, wall, hours=(6, 13))
    desk.at("07:02")
    return desk


def next_train(desk):
    return min(
        (t for t in desk.case.trains if t.departure > at("07:15")), key=lambda t: t.departure
    )


def test_a_closure_in_stages_is_one_report_whose_news_moves_on(desk):
    closure = desk.close_line(end="09:00", stages=STAGES)
    assert desk.api.read(closure)["period"] == "07:02–09:00, in stages, sudden"
    job = desk.plan(closure)
    assert not runs_over(desk.solved(job)[1].hold, desk.case, "B", "C", "07:02", "08:00")
    assert runs_over(desk.solved(job)[1].hold, desk.case, "B", "C", "08:00", "09:00")
    assert "closed 07:02–08:00, then one track" in words(desk.client.get("/networks/1"))
    (news,) = desk.picture.closures()
    assert news.startswith("No trains") and "from 08:00 until about 09:00" in news

    desk.at("08:10")
    desk.picture.check()
    assert [news.split()[0] for news in desk.picture.closures()] == ["Delays"]
    job = desk.done(desk.api.post(f"{closure}/end", json={"end": "09:30"}))
    phases = desk.solved(job)[0].disruption.phases
    assert [(each.tracks, each.end) for each in phases] == [(None, at("08:00")), (1, at("09:30"))]
    created(desk.adopt(job))
    desk.picture.check()


def test_it_can_reopen_before_its_next_stage(desk):
    closure = desk.close_line(end="09:00", stages=STAGES)
    desk.plan(closure)
    desk.at("07:30")
    job = desk.done(desk.api.post(f"{closure}/end", json={}))
    (entry,) = desk.api.read(desk.disruption_of(job))["content"]["closures"]
    assert entry["end"] == "07:30" and "stages" not in entry


def test_passengers_are_not_told_that_a_station_with_platforms_out_is_closed(desk):
    report = desk.report({"now": "07:02", "closures": [{"at": "C", "platforms": 1}]})
    desk.plan(report, "p1")
    desk.picture.check()
    (alert,) = (each.alert for each in desk.picture.feed("alerts") if each.id == "closure-1")
    assert alert.effect == Alert.SIGNIFICANT_DELAYS


def test_a_cancellation_is_published_at_once_and_is_no_order(desk):
    train = next_train(desk).id
    report = desk.report({"now": "07:02", "cancellations": [{"train": train}]})
    assert desk.api.read(report)["period"] == "07:02, cancelled"
    updates = {each.id: each.trip_update.trip for each in desk.picture.feed("trip-updates")}
    assert updates[train].schedule_relationship == TripDescriptor.CANCELED
    desk.plan(report, "p1")
    desk.picture.check()
    assert "cancel" not in {order["kind"] for order in desk.picture.orders()}

    desk.at("07:10")
    result = desk.solved(desk.solve(desk.close_line(end="08:00")))[1]
    assert all(train in plan.cancelled for plan in result.plans)


def test_a_train_fails_at_its_origin_under_a_working_plan(desk):
    desk.plan(desk.close_line(end="07:30"), "p1")
    train = next_train(desk)
    desk.at("07:18")
    failed = {"train": train.id, "at": train.calls[0].station}
    job = desk.solve(desk.report({"now": "07:18", "failures": [failed]}))
    assert "the failed unit at" in words(desk.client.get(f"/solves/{job.split('/')[-1]}"))
    created(desk.adopt(job))
    desk.picture.check()


def test_the_form_shows_a_fault_at_the_stage_that_has_it(desk):
    typed = {"from": "B", "to": "C", "end": "900", "stage1_start": "930"}
    page = desk.client.post("/networks/1/report", data={"now": "702", **part("closures", typed)})
    assert 'id="closures-0-stage1_start-fault">This stage must start after 07:02' in page.text


def test_a_cancellation_that_is_known_in_advance_is_adopted_and_planned_on_from(api):
    desk, train = Desk(api, "vaud"), "S2-VAL-0710"
    job = desk.solve(desk.report({"cancellations": [{"train": train, "ends_at": "LAU"}]}))
    assert desk.solved(job)[1].hold.summary.startswith("Run all other trains")
    created(desk.adopt(job))
    works = {"between": ["REN", "MOR"], "start": "07:30", "end": "08:00"}
    result = desk.solved(desk.solve(desk.report({"closures": [works]})))[1]
    calls = [c.station for s in result.hold.services if s.train == train for c in s.calls]
    assert calls[-1] == "LAU"
