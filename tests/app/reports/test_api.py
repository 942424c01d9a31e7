import pytest

from tests.app.api_client import CLOSURE, created, fields, problem
from tests.builders import example
from turnout.impact import impact


def test_a_disruption_is_stored_as_it_was_understood(api, timetable):
    sent = {
        "now": "7:40",
        "closures": [{"between": ["Station B", "C"], "tracks": 1}, {"at": "D", "end": "08:00"}],
        "delays": [{"train": "A0800", "station": "A", "minutes": 2.5}],
    }
    stored = api.read(created(api.post(f"{timetable}/disruptions", json=sent)))
    assert stored["content"] == {
        "now": "07:40",
        "closures": [
            {"between": ["B", "C"], "start": "07:40", "tracks": 1},
            {"at": "D", "start": "07:40", "end": "08:00"},
        ],
        "delays": sent["delays"],
    }
    assert api.items("/disruptions", timetable_id=1) == [stored]
    assert api.items("/disruptions", timetable_id=2) == api.items("/jobs") == []


def test_every_fault_of_a_disruption_is_named(api, timetable):
    def report(**body):
        return api.post(f"{timetable}/disruptions", **body)

    wrong = {"closures": [{"between": ["B", "Q"], "start": "08:00", "end": "07:00"}]}
    assert fields(report(json=wrong)) == ["closures[0].between[1]", "closures[0].end"]
    assert "Did you mean 'closures'?" in problem(report(json={"closure": []}), 422)["detail"]
    assert problem(report(content='{\n"now": }'), 422)["errors"][0]["row"] == 2
    assert "Say what has gone wrong" in problem(report(json={}), 422)["detail"]
    assert api.items("/disruptions") == []


def test_the_preview_counts_what_is_hit_and_stores_nothing(api, timetable):
    expected = impact(example("tiny", "b-c-sudden"))
    assert expected.trains > 0
    assert api.post(f"{timetable}/impact", json=CLOSURE).json() == vars(expected)
    assert api.items("/disruptions") == []


def test_a_found_plan_scores_the_same_when_it_is_sent_back(api, disruption, solved):
    plan = api.read(f"{solved}/plans/rule_of_thumb")
    evaluation = api.post(f"{disruption}/evaluate", json=plan).json()
    assert (evaluation["feasible"], evaluation["scores"]) == (True, plan["scores"])


def test_a_plan_that_breaks_a_rule_is_scored_and_told_so(api, disruption):
    evaluation = api.post(f"{disruption}/evaluate", json={"cancelled": []}).json()
    assert not evaluation["feasible"]
    assert "closure" in {violation["rule"] for violation in evaluation["violations"]}
    unknown = api.post(f"{disruption}/evaluate", json={"cancelled": ["A0701"]})
    assert fields(unknown) == ["cancelled[0]"]


@pytest.mark.parametrize("database_url", [None])
def test_extreme_plans_and_disruptions_are_answered(api, timetable, disruption):
    def service(first=(), last=(), **more):
        calls = [
            {"station": "A", "departure": "08:00", **dict(first)},
            {"station": "B", "arrival": "08:10", **dict(last)},
        ]
        return {"services": [{"id": "x", "calls": calls, **more}]}

    plans = [
        *(service(kind=kind, capacity=n) for kind in ("train", "bus") for n in (0, 2**31, 10**30)),
        *(service({"call": n}, train="A0800") for n in (-1, 3, 10**30)),
        service(last={"arrival": "00:00"}, capacity=1),
        service(last={"arrival": "999:59"}, train="A0800"),
        service(last={"station": "A"}, capacity=1),
        service(last={"station": "D"}, kind="empty", forms="x", line="\x00", unit_type="?"),
    ]
    for plan in plans:
        assert api.post(f"{disruption}/evaluate", json=plan).status_code in (200, 422), plan
    for body in ({}, {"closures": [{"at": "A", "start": "999:00"}]}, {"now": "0:00"}):
        assert api.post(f"{timetable}/impact", json=body).status_code in (200, 422), body
