from concurrent.futures import ThreadPoolExecutor

import pytest

from app.adoption import working_plan
from app.shared.store.database import ConflictError
from app.solves.solves import find_solve
from tests.app.api_client import CLOSURE, created, fields, problem
from tests.app.desk import Desk
from tests.app.visitors import log
from tests.builders import at
from turnout.evaluate import evaluate
from turnout.model.movement import movements

on_sqlite = pytest.mark.parametrize("database_url", [None])
SECOND = {"now": "07:55", "closures": [{"between": ["C", "D"], "end": "08:50"}]}


@pytest.fixture
def desk(api):
    return Desk(api, "tiny")


@pytest.fixture
def job(desk):
    return desk.solve(desk.report(CLOSURE))


def happened(case, plan, now):
    return sorted(
        (movement.train.id if movement.train else "", visit.station, verb, time)
        for movement in movements(case, plan)
        for verb, visits in (("arrival", movement.visits[1:]), ("departure", movement.visits[:-1]))
        for visit in visits
        if (time := getattr(visit, verb)) < now
    )


@pytest.mark.parametrize("database_url", ["postgres"], indirect=True)
def test_a_closure_is_adopted_extended_twice_ended_early_and_closed(api):
    desk = Desk(api, "dense")
    closure = {"between": ["D", "E"], "end": "08:10"}
    job = desk.solve(desk.report({"now": "07:41", "closures": [closure]}))
    for now, end in ("08:00", "08:30"), ("08:20", "09:00"), ("08:45", None):
        working = desk.solved(job)[1].plan(desk.adopt(job).json()["plan_id"])
        earlier = desk.disruption_of(job)
        job = desk.done(api.post(f"{earlier}/end", json={"now": now, "end": end}))
        situation, result = desk.solved(job)
        assert [closure.end for closure in situation.disruption.closures] == [at(end or now)]
        past = happened(desk.case, working, at(now))
        for plan in (*result.plans, result.hold):
            assert evaluate(situation, plan).violations == ()
            assert happened(desk.case, plan, at(now)) == past
        assert api.read(earlier)["state"] == "replaced"
    created(desk.adopt(job))
    assert desk.published() and desk.published("alerts.pb")

    assert api.post(f"{desk.disruption_of(job)}/close").json()["state"] == "closed"
    assert desk.state()["working"] is None
    assert not desk.published() and not desk.published("alerts.pb")
    entries = api.items(f"{desk.network}/adoptions")
    assert [each["state"] for each in entries] == ["ended", *["superseded"] * 3]
    actions = [action for _, action, _ in log(desk.store)]
    assert [actions.count(each) for each in ("plan.adopt", "disruption.change")] == [4, 3]


def test_of_dispatchers_who_race_one_wins_and_the_others_are_told(desk, job):
    solve = find_solve(desk.store, 1)

    def adopt(number):
        try:
            plan = ("hold", "rule_of_thumb")[number % 2]
            return working_plan.adopt(desk.store, solve, plan, f"desk{number}").adopted_by
        except ConflictError as refusal:
            return str(refusal)

    with ThreadPoolExecutor(6) as threads:
        answers = list(threads.map(adopt, range(6)))
    [entry] = desk.api.items(f"{desk.network}/adoptions")
    answers.remove(winner := entry["adopted_by"])
    assert all(answer.startswith(f"{winner} has ") for answer in answers)


@on_sqlite
def test_a_second_disruption_builds_on_the_first_and_withdrawing_goes_back(api, desk, job):
    first = created(desk.adopt(job, "rule_of_thumb"))
    assert created(desk.adopt(job, "rule_of_thumb")) == first
    assert "adopted another plan" in problem(desk.adopt(job, "hold"), 409)["detail"]
    later = desk.solve(desk.report(SECOND), seeds=2)
    situation, result = desk.solved(later)
    assert [closure.stations for closure in situation.disruption.closures] == [
        ("B", "C"),
        ("C", "D"),
    ]
    assert result.hold.actions and all(action.given for action in result.hold.actions)
    second = created(desk.adopt(later))

    problem(api.post(f"{first}/withdraw"), 409)
    assert api.post(f"{second}/withdraw").json()["is_withdrawn"]
    assert desk.state()["working"] == api.read(first)
    problem(api.post(f"{second}/withdraw"), 409)
    api.post(f"{first}/withdraw").raise_for_status()
    assert (desk.state()["working"], list(desk.published())) == (None, [])
    assert "no longer stands" in problem(desk.adopt(later), 409)["detail"]


@on_sqlite
def test_a_closed_disruption_stops_counting_but_the_plan_stands_for_the_rest(api, desk, job):
    desk.adopt(job, "hold")
    later = desk.solve(second := desk.report(SECOND))
    created(desk.adopt(later, "hold"))
    api.post(f"{desk.disruption_of(job)}/close").raise_for_status()
    situation, _ = desk.solved(desk.solve(second))
    assert [closure.end for closure in situation.disruption.closures] == [at("07:55"), at("08:50")]
    assert desk.state()["working"]["plan_id"] == "hold"


@on_sqlite
def test_a_changed_disruption_takes_no_plan_solve_or_change_for_its_old_version(api, desk, job):
    old = desk.disruption_of(job)
    assert fields(api.post(f"{old}/end", json={"end": "07:10"})) == ["end"]
    assert fields(api.post(f"{old}/end", json={"end": "09:00", "closure": 1})) == ["closure"]
    new = desk.done(api.post(f"{old}/end", json={"end": "09:00", "latest_end": "09:30"}))
    assert desk.solved(new)[0].disruption.closures[0].latest_end == at("09:30")
    for refused in desk.adopt(job), api.post(f"{old}/solves"), api.post(f"{old}/end", json={}):
        problem(refused, 409)


@on_sqlite
def test_the_feeds_are_public_only_if_an_admin_says_so(api, desk, job):
    desk.adopt(job, "rule_of_thumb")
    address = f"/public{desk.network}/realtime/trip-updates.pb"
    assert problem(api.get(address), 404) == problem(api.get(address.replace("/1/", "/9/")), 404)
    api.put(f"{desk.network}/live/source", json={"is_public": True}).raise_for_status()
    assert b"A0730" in api.get(address).raise_for_status().content
    assert "retimed" in api.get(f"{desk.network}/working/timetable.csv").text
    assert "lat and lon" in problem(api.get(f"{desk.network}/working/gtfs.zip"), 422)["detail"]
