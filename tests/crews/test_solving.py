"""Crews shape the plan."""

import json
from dataclasses import replace

import pytest

from tests.builders import at, case, closure, delay, example, network, passengers, situation, train
from tests.crews.duties import legs, with_duties
from turnout.editing.editor import PlanEditor
from turnout.evaluate import evaluate
from turnout.formats.disruptions import disruption_to_json, parse_disruption
from turnout.formats.plans import parse_plan
from turnout.model.budget import Budget
from turnout.model.change import Hold
from turnout.model.situation import Situation, Working
from turnout.replanning import present, refusal_of
from turnout.results.timetable import as_csv
from turnout.solve import solve

TRAINS = (
    train("up", "A 07:00, B 07:10-07:11, C 07:21"),
    train("down", "C 07:30, B 07:40-07:41, A 07:51", unit_type="other"),
    train("up2", "A 07:03, B 07:13-07:14, C 07:24", line="M"),
    train("down2", "C 07:50, B 08:00-08:01, A 08:11", line="M"),
)
LINE = case(
    network("A-B-C"),
    *TRAINS,
    demand=[passengers(300, "C-A", "07:30"), passengers(900, "A-C", "07:00")],
)
ONE = "D1,drive,up", "D1,drive,down"
TWO = "D2,drive,up2", "D2,drive,down2"


def solved(troubled, evaluations=60):
    result = solve(troubled, Budget(evaluations=evaluations))
    best = result.plan(result.recommended[0].plan)
    assert evaluate(troubled, best).violations == ()
    return result, best


def reported(railway, **written):
    return Situation(railway, parse_disruption(written, railway))


def departure(plan, name):
    return next((s.calls[0].departure for s in plan.services if s.train == name), None)


def test_a_late_driver_makes_the_next_train_late_with_no_order():
    alone = replace(LINE, trains=TRAINS[:2])
    blind, crewed = (
        solve(situation(each, delay("up", 0, 10), now="07:00"), Budget(evaluations=20))
        for each in (alone, with_duties(alone, *ONE))
    )

    assert (departure(blind.hold, "down"), departure(crewed.hold, "down")) == (None, at("07:36"))
    assert crewed.hold.actions == ()
    assert "waits until 07:36 for its driver, of duty D1" in crewed.hold.follow_ups[0].text
    assert "Crews" in blind.not_checked and "Crews" not in crewed.not_checked


def test_a_train_that_was_due_before_now_has_not_left_without_its_driver():
    railway = with_duties(replace(LINE, trains=TRAINS[:2]), *ONE)
    result, _ = solved(situation(railway, delay("up", 0, 25), now="07:35"), 5)

    assert departure(result.hold, "down") == at("07:51")


def test_two_duties_swap_to_spare_a_full_train_the_wait():
    railway = with_duties(replace(LINE, network=network("A-B-C", B={"turn": False})), *ONE, *TWO)
    _, best = solved(situation(railway, delay("up", 1, 20), now="07:10"), 150)

    assert departure(best, "down") is None
    assert legs(best, "D1") == ["drive up A-C", "drive down2 C-A"]
    assert legs(best, "D2") == ["drive up2 A-C", "drive down C-A"]
    assert [order.kind for order in best.follow_ups if order.duty] == ["swap_duties"] * 2


def test_a_standby_works_for_a_missing_driver_and_the_plan_reads_back():
    railway = with_duties(LINE, *ONE, *TWO, "S1,standby,,A,,06:00,12:00")
    troubled = reported(railway, now="06:30", missing_drivers=[{"duty": "d1"}])
    _, best = solved(troubled)
    written = json.loads(best.model_dump_json())

    assert (best.cancelled, best.services, legs(best, "D1")) == ((), (), [])
    assert (
        written["duties"][1]["legs"][0].items()
        >= {"service": "up", "from": "A", "to": "C", "role": "drive"}.items()
    )
    assert (best.figures.crews.duties_changed, best.figures.crews.standbys_used) == (2, 1)
    assert parse_plan(written, railway).duties == best.duties
    assert (
        parse_disruption(disruption_to_json(troubled.disruption, railway), railway)
        == troubled.disruption
    )


def test_what_nobody_can_drive_is_cancelled():
    railway = with_duties(replace(LINE, trains=TRAINS[:2]), *ONE)
    _, best = solved(reported(railway, now="06:30", missing_drivers=[{"duty": "D1"}]))

    assert set(best.cancelled) == {"up", "down"}


def test_a_driver_who_is_only_late_is_waited_for():
    railway = with_duties(replace(LINE, trains=TRAINS[:2]), *ONE)
    _, best = solved(
        reported(railway, now="06:50", missing_drivers=[{"duty": "D1", "end": "07:04"}])
    )

    assert (best.cancelled, departure(best, "up"), departure(best, "down")) == (
        (),
        at("07:04"),
        None,
    )


def test_a_standby_from_another_depot_does_not_know_the_route():
    branch = train("side", "A 05:00, X 05:10"), train("back", "X 05:20, A 05:30")
    rows = *ONE, "D3,drive,back", "S1,standby,,X,,06:00,12:00"
    found = {}
    for knowledge in "depot", "all":
        railway = case(network("X-A-B-C"), *TRAINS[:2], *branch, crews={"knowledge": knowledge})
        troubled = reported(
            with_duties(railway, *rows), now="06:00", missing_drivers=[{"duty": "D1"}]
        )
        found[knowledge] = len(solved(troubled)[1].cancelled)

    assert found == {"depot": 2, "all": 0}


def test_a_line_that_has_conductors_needs_one():
    guard = "G1,drive,up,,,,,Conductor", "G1,drive,down,,,,,Conductor"
    railway = with_duties(LINE, *ONE, *TWO, *guard, "S1,standby,,A,,06:00,12:00")
    _, best = solved(reported(railway, now="06:30", missing_drivers=[{"duty": "G1"}]))

    assert set(best.cancelled) == {"up", "down"}


def test_a_strike_gives_a_timetable_that_the_other_duties_can_work():
    railway = with_duties(example("dense").case)
    troubled = reported(railway, duties_out=[{"duties": 7}])
    _, best = solved(troubled, 30)

    assert sum(duty.is_out and not duty.legs for duty in best.duties) == 7
    assert 0 < len(best.cancelled) < len(railway.trains) * 0.6
    assert b",cancelled," in as_csv(troubled, best)
    unchanged = evaluate(troubled, best.model_copy(update={"duties": ()}))
    assert "7 duties are out" in unchanged.violations[0].text


def test_duties_are_out_until_the_last_train_of_the_night():
    night = replace(LINE, trains=(*TRAINS, train("owl", "A 24:30, B 24:40")))
    [out] = reported(with_duties(night, *ONE), duties_out=[{"duties": 1}]).disruption.duties_out

    assert (out.start, out.end) == (0, at("24:40"))


@pytest.fixture(scope="module")
def closed():
    troubled = example("vaud", "lau-ren-sudden")
    troubled = replace(troubled, case=with_duties(troubled.case))
    return troubled, solved(troubled, 80)[1]


def test_planning_again_keeps_the_duties_that_were_ordered(closed):
    troubled, best = closed
    later = replace(troubled.disruption, now=troubled.now + 1200)
    again = present(troubled.case, later, working=Working(best, troubled.now))
    hold = solved(again, 10)[0].hold

    assert {d.duty: legs(hold, d.duty) for d in hold.duties} == {
        d.duty: legs(best, d.duty) for d in best.duties
    }


def test_a_crew_that_refuses_is_not_asked_again(closed):
    troubled, best = closed
    order = next(each for each in best.follow_ups if each.can_be_refused)
    refusals = [refusal_of(troubled, best, order)]
    again = present(
        troubled.case, troubled.disruption, working=Working(best, troubled.now), refusals=refusals
    )
    other = solved(again, 20)[1]

    assert order.duty not in [each.duty for each in other.follow_ups if each.can_be_refused]


def test_a_change_by_hand_is_crewed_too():
    railway = with_duties(replace(LINE, trains=TRAINS[:2]), *ONE)
    troubled = situation(railway, closure("A-B", "09:00", "09:30"), now="06:50")
    hold = solved(troubled, 5)[0].hold
    changed = PlanEditor(troubled).change(hold, Hold(do="hold", train="up", call=0, minutes=15))

    assert (changed.violations, departure(changed, "down")) == ((), at("07:41"))


@pytest.mark.parametrize(("hours", "leaves"), [((), "11:00"), ((7, 10, 11), "10:20")])
def test_a_standby_does_not_set_out_hours_before_its_train(hours, leaves):
    out = (train(f"up{hour}", f"A {hour:02}:20, B {hour:02}:30, C {hour:02}:40") for hour in hours)
    railway = case(network("A-B-C"), *out, train("down", "C 12:00, B 12:10, A 12:20"))
    railway = with_duties(railway, "D1,drive,down", "S1,standby,,A,,06:00,14:00")
    _, best = solved(reported(railway, now="06:00", missing_drivers=[{"duty": "D1"}]), 5)
    [standby] = (each for each in best.duties if each.duty == "S1")

    assert standby.legs[0].departure == at(leaves)
