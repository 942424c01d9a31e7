"""Every solve covers every open report and the latest edits. A what-if affects nobody."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.app.api_client import created, problem
from tests.app.page_text import words
from tests.app.report_fields import as_filled_in, part
from tests.app.running import Running, runs_over
from tests.builders import at

on_sqlite = pytest.mark.parametrize("database_url", [None])


@pytest.fixture
def desk(api, wall):
    desk = Running(api, wall, hours=(6, 13))
    desk.at("07:02")
    return desk


def plans(result):
    return *result.plans, result.hold


@on_sqlite
def test_a_second_report_is_planned_with_the_first_which_nobody_adopted(desk):
    first = desk.close_line("A", "B", end="08:30")
    early = desk.solve(first)
    desk.at("07:15")
    job = desk.solve(desk.close_line("D", "E", end="08:00"))
    for plan in plans(desk.solved(job)[1]):
        assert not runs_over(plan, desk.case, "A", "B", "07:02", "08:30")
        assert not runs_over(plan, desk.case, "D", "E", "07:15", "08:00")
    assert "is not planned for" in problem(desk.adopt(early), 409)["detail"]
    assert desk.adopt(job).json()["disruption_ids"] == [1, 2]
    assert desk.picture.check()["out_of_date"] == []


@on_sqlite
def test_a_closure_that_is_reported_late_has_held_trains_since_its_start(desk):
    desk.at("07:35")
    situation, result = desk.solved(desk.solve(desk.close_line(start="07:00", end="08:00")))
    assert situation.now == at("07:35")
    assert not any(runs_over(plan, desk.case, "B", "C", "07:00", "08:00") for plan in plans(result))


@on_sqlite
def test_an_edit_reaches_the_next_plan_and_hides_nothing(desk):
    closure = desk.close_line(end="09:00")
    job = desk.plan(closure)
    turns = [
        a for a in desk.api.read(f"{job}/plans/rule_of_thumb")["actions"] if a["kind"] == "turn"
    ]
    station = turns[0]["stations"][0]
    desk.api.patch("/networks/1/edits", json={"stations": [{"station": station, "turn": False}]})

    live = desk.picture.check()
    assert live["out_of_date"] == ["The timetable has been changed, and is at version 2."]
    assert desk.api.read("/networks/1/now")["open_disruption_ids"] == [1]
    assert "made on version 1" in words(desk.client.get(job.replace("/api/v1/jobs", "/solves")))
    again = desk.done(desk.api.post("/networks/1/solves"))
    for plan in plans(desk.solved(again)[1]):
        assert not [a for a in plan.actions if a.kind == "turn" and station in a.stations]
    created(desk.adopt(again))
    assert desk.picture.check()["out_of_date"] == []


@on_sqlite
def test_to_confirm_a_guess_leaves_the_working_plan_as_it_is(desk):
    desk.plan(desk.close_line(end="08:00"))
    edit = {"stations": [{"station": "B", "turn": desk.case.network.station["B"].turn}]}
    assert desk.api.patch("/networks/1/edits", json=edit).json()["version"] == 2
    assert desk.state()["out_of_date"] == []


@on_sqlite
def test_amending_leaves_one_report_with_the_new_figure(desk):
    late = {"train": "down-420", "station": "A", "minutes": 18}
    desk.report({"now": "07:02", "cause": "Door fault", "delays": [late]})
    sent = as_filled_in(desk.client.get("/networks/1/report?like=1")) | {"delays-0-minutes": "4"}
    for _ in "ab":
        assert desk.client.post("/networks/1/report?like=1", data=sent).url.path == "/solves/2"

    now = desk.api.read("/networks/1/now")
    assert now["open_disruption_ids"] == [2]
    assert [each["seconds_late"] for each in now["running"] if each["seconds_late"]] == [240]
    assert [each["cause"] for each in desk.said("report.filed", "report.amended")] == [
        "Door fault"
    ] * 2
    desk.picture.check()


@pytest.mark.parametrize("button", [{}, {"what_if": "true"}])
def test_a_double_click_files_one(desk, button):
    sent = {"now": "07:02"} | part("closures", {"from": "B", "to": "C", "end": "08:00"}) | button
    with ThreadPoolExecutor(3) as clicks:
        pages = clicks.map(lambda _: desk.client.post("/networks/1/report", data=sent), range(3))
        assert len({page.url.path for page in pages}) == 1
    assert len(desk.api.items("/disruptions")) == len(desk.api.items("/jobs", kind="solve")) == 1


@on_sqlite
def test_a_what_if_sees_the_railway_is_seen_by_nobody_and_can_become_a_report(desk):
    desk.close_line("A", "B", end="08:30")
    written = {"now": "07:02", "closures": [{"between": ["D", "E"], "end": "08:00"}]}
    what_if = desk.report(written, "what-ifs")
    job, before = desk.solve(what_if), desk.picture.log()

    assert len(desk.solved(job)[0].disruption.closures) == 2
    assert len(desk.solved(desk.solve("/disruptions/1"))[0].disruption.closures) == 1
    assert "only a what-if" in problem(desk.adopt(job), 409)["detail"]
    assert "Adopt this plan" not in words(desk.client.get(job.replace("/api/v1/jobs", "/solves")))
    assert len(desk.picture.closures()) == 1 and desk.picture.log() == before

    real = desk.done(desk.api.post(f"{what_if}/report"))
    assert created(desk.api.post(f"{what_if}/report"), 202) == real
    created(desk.adopt(real))
    assert desk.api.read(what_if)["state"] == "what_if" and len(desk.picture.closures()) == 2
    desk.picture.check()


@on_sqlite
def test_a_closure_with_no_end_asks_and_stays_in_force_until_it_is_ended(desk):
    closure = desk.close_line()
    desk.plan(closure, "hold")
    desk.at("07:46")
    assert desk.state()["ends_to_confirm"] == []
    desk.at("07:47")
    assert desk.state()["ends_to_confirm"] == [
        {"disruption_id": 1, "closure": 0, "end": "08:02:00"}
    ]
    assert "has it ended?" in words(desk.client.get("/networks/1/log"))

    desk.at("08:20")
    desk.picture.check()
    running = desk.api.read("/networks/1/now")["running"]
    between = [e for e in running if {e["last_station"], e["next_station"]} == {"B", "C"}]
    assert between and not any(each["share"] for each in between)
    assert desk.picture.closures()[0].endswith("until further notice.")
    job = desk.solve(closure)
    situation, result = desk.solved(job)
    assert situation.disruption.closures[0].end == at("09:20")
    assert not runs_over(result.hold, desk.case, "B", "C", "07:02", "09:20")
    created(desk.adopt(job))
    assert desk.state()["ends_to_confirm"] == []

    desk.done(desk.api.post(f"{closure}/end", json={}))
    [ended] = desk.said("report.amended")
    assert (ended["planned"], ended["actual"]) == ("no end", "ends 08:20")
    assert desk.picture.closures() == []


@on_sqlite
def test_withdrawing_revives_no_plan_whose_disruption_is_closed(desk):
    first = desk.close_line("A", "B", end="07:40")
    desk.plan(first)
    desk.at("07:10")
    desk.plan(desk.close_line("D", "E", end="08:30"), "hold")
    desk.api.post(f"{first}/close").raise_for_status()
    desk.api.post("/adoptions/2/withdraw").raise_for_status()

    assert desk.picture.check()["working"] is None
    states = [each["state"] for each in desk.api.items("/networks/1/adoptions")]
    assert states == ["withdrawn", "superseded"]


@on_sqlite
def test_a_change_to_the_working_plan_is_adopted_and_takes_back_what_went_out(desk):
    job = desk.plan(desk.close_line(end="08:30"))
    turns = [each for each in desk.picture.orders() if each["kind"] == "turn"]
    desk.mark(turns[-1], "given").raise_for_status()
    change = {"do": "forbid", "action": turns[-1]["id"].partition("-")[2]}
    own = desk.api.post(f"{job}/plans/rule_of_thumb/changes", json=change).json()["id"]
    page = desk.client.get(f"{job.replace('/api/v1/jobs', '/solves')}/plans/{own}")
    assert "Adopt this plan" in words(page)
    created(desk.adopt(job, own))

    [back] = [each for each in desk.picture.orders() if each["kind"] == "take_back"]
    assert back["text"].removeprefix("Take back: ") in turns[-1]["text"]
    desk.picture.check()
    rival = desk.client.get(f"{job.replace('/api/v1/jobs', '/solves')}/plans/hold")
    assert "cannot be adopted" in words(rival) and 'id="adopt"' not in rival.text


@on_sqlite
def test_a_what_if_becomes_a_report_with_the_plan_that_was_made_for_it(desk):
    written = {"now": "07:02", "closures": [{"between": ["D", "E"], "end": "08:00"}]}
    job = desk.solve(desk.report(written, "what-ifs"))
    change = {"do": "cancel", "train": "down-480"}
    own = desk.api.post(f"{job}/plans/hold/changes", json=change).json()["id"]
    real = desk.client.post(f"{job.replace('/api/v1/jobs', '/solves')}/plans/{own}/report")
    desk.work()
    created(desk.adopt(real.url.path.replace("/solves", "/jobs")))
    assert "down-480" in desk.api.read("/adoptions/1/plan")["cancelled"]
    assert desk.picture.check()["working"]["disruption_ids"] == [2]


@on_sqlite
def test_a_train_can_be_a_day_late_and_a_later_one_is_told_what_to_report(desk):
    late = {"train": "down-420", "station": "A", "minutes": 1440}
    desk.report({"now": "07:02", "delays": [late]})
    form = as_filled_in(desk.client.get("/networks/1/report?like=1"))
    answers = (
        desk.api.post("/timetables/1/disruptions", json={"delays": [late | {"minutes": 1441}]}),
        desk.client.post("/networks/1/report?like=1", data=form | {"delays-0-minutes": "2000"}),
    )

    assert form["delays-0-minutes"] == ["1440"]
    for answer in answers:
        assert answer.status_code == 422
        assert "If it will not run today, report it as cancelled" in answer.text
    assert desk.client.post("/networks/1/report?like=1", data=form).status_code == 200
