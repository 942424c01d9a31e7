"""Starts, added stops, diversions, new times and added trains, given by hand."""

import pytest

from tests.builders import at, case, delay, fleet_cut, network, situation, train
from tests.editing.changes import change, changed, made
from turnout.errors import InputError

LINE = case(
    network("A-B-C-D", "B-X-C", "Y-Z", A={"spare_units": 1}, B={"spare_units": 1}),
    train("gone", "A 06:20, B 06:30-06:31, C 06:41-06:42, D 06:52"),
    train("local", "A 07:00, B 07:10-07:11, C 07:21-07:22, D 07:32"),
    train("express", "A 07:30, (B) 07:39, C 07:48-07:49, D 07:59", line="X"),
    train("next", "A 08:00, B 08:10-08:11, C 08:21-08:22, D 08:32"),
)
LATE = situation(LINE, delay("gone", 2, 3), now="06:30")


def only_order(plan, kind):
    """The plan keeps the rules, and has this one order, which is locked."""
    (action,) = plan.actions
    assert (action.kind, plan.violations, plan.locks.steps) == (kind, (), action.steps)
    return action.text


def test_a_train_that_is_started_on_its_way_is_cancelled_up_to_there():
    plan = changed(LATE, change("start", train="local", call=1))
    assert made(LATE, plan, "local") == [{"B": at("07:11"), "C": at("07:22"), "D": at("07:32")}]
    assert "at Station B with a spare unit" in only_order(plan, "start")


def test_a_start_where_there_is_no_unit_says_so():
    with pytest.raises(InputError, match="No unit is at Station C"):
        changed(LATE, change("start", train="local", call=2))


def test_a_train_that_was_ended_short_can_start_again_further_on():
    ended = changed(LATE, change("cancel", train="local"))
    plan = changed(LATE, change("start", train="local", call=1), plan=ended)
    assert ([list(part) for part in made(LATE, plan, "local")], plan.violations) == ([[*"BCD"]], ())


def test_an_added_stop_costs_the_train_time():
    plan = changed(LATE, change("stop", train="express", call=1))
    (service,) = (each for each in plan.services if each.train == "express")
    assert service.calls[1].stops
    assert service.calls[2].arrival > at("07:48")
    assert "additionally at Station B" in only_order(plan, "stop")


def test_a_stop_and_a_skip_undo_each_other():
    for train_id, verbs in ("local", ("skip", "stop")), ("express", ("stop", "skip")):
        plan = changed(LATE, *(change(do, train=train_id, call=1) for do in verbs))
        assert (plan.actions, plan.services) == ((), changed(LATE).services)


def test_a_diverted_train_takes_the_other_way_and_rejoins_its_own():
    plan = changed(LATE, change("divert", train="local", call=1, rejoin=2))
    assert [list(part) for part in made(LATE, plan, "local")] == [[*"ABXCD"]]
    assert only_order(plan, "divert").endswith("via Station X to Station C. Stop it at Station X")


def test_a_diversion_takes_the_place_of_a_turn():
    turned = changed(LATE, change("turn", train="local", call=1))
    plan = changed(LATE, change("divert", train="local", call=1, rejoin=2), plan=turned)
    assert "divert" in only_order(plan, "divert")


def test_a_retimed_train_moves_as_a_whole_from_its_published_time():
    plan = changed(LATE, *(change("retime", train="local", minutes=n) for n in (9, 4)))
    (times,) = made(LATE, plan, "local")
    assert list(times.values()) == [at(time) for time in ("07:04", "07:15", "07:26", "07:36")]
    assert "4 min later, at 07:04" in only_order(plan, "retime")
    assert changed(LATE, change("retime", train="local", minutes=0), plan=plan).actions == ()


def test_a_train_of_a_fleet_cut_can_run_early_but_not_in_the_past():
    cut = situation(LINE, fleet_cut("L", "06:50", "09:00", keep=1), now="06:30")
    plan = changed(cut, change("retime", train="local", minutes=-10))
    assert (made(cut, plan, "local")[0]["A"], plan.violations) == (at("06:50"), ())
    with pytest.raises(InputError, match="cannot leave before 06:30"):
        changed(cut, change("retime", train="local", minutes=-40))


@pytest.mark.parametrize(("do", "kind"), [("extra", "train"), ("empty", "empty")])
def test_an_added_train_takes_the_shortest_way_and_the_line_that_runs_most_there(do, kind):
    plan = changed(LATE, change(do, origin="B", destination="D", first="06:50"))
    (added,) = (service for service in plan.services if service.train is None)
    assert (added.kind, added.line, added.calls[0].departure) == (kind, "L", at("06:50"))
    assert [call.station for call in added.calls] == [*"BCD"]
    assert "from Station B to Station D, leaving at 06:50. Use a spare" in only_order(plan, do)


def test_an_extra_train_can_be_of_another_line():
    plan = changed(LATE, change("extra", origin="A", destination="B", first="06:50", line="X"))
    assert [service.line for service in plan.services if service.train is None] == ["X"]


def added(do="extra", **fields):
    return change(do, **{"origin": "A", "destination": "C", "first": "07:15"} | fields)


@pytest.mark.parametrize(
    ("asked", "field", "cause"),
    [
        (change("start", train="local", call=0), "call", "starts at Station A in any case"),
        (change("start", train="local", call=3), "call", "ends at Station D"),
        (change("stop", train="local", call=1), "call", "stops at Station B"),
        (change("stop", train="local", call=3), "call", "does not go on from Station D"),
        (change("stop", train="nobody", call=1), "train", "no train 'nobody'"),
        (change("divert", train="local", call=2, rejoin=1), "rejoin", "beyond Station C"),
        (change("divert", train="local", call=2, rejoin=3), "rejoin", "no other way"),
        (change("divert", train="local", call=1, rejoin=4), "rejoin", "from 0 to 3"),
        (change("retime", train="gone", minutes=5), "train", "has left, at 06:20. Hold it"),
        (change("retime", train="local", minutes=-1), "minutes", "a fleet cut is about"),
        (added(first="06:31"), "first", "before 06:35"),
        (added(first="23:00"), "first", "is planned up to"),
        (added(origin="Q"), "origin", "no station 'Q'"),
        (added(line="Q"), "line", "no line 'Q'"),
        (added("empty", destination="A"), "destination", "two different stations"),
        (added("empty", destination="Z"), "destination", "No line joins"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(asked, field, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        changed(LATE, asked)
    assert refusal.value.problems[0].field == field
