"""A dispatcher ends a train at another terminal, or starts it from one."""

import pytest
from pydantic import ValidationError

from tests.builders import at
from tests.editing.changes import change, changed, made
from tests.two_terminals import evacuated, two_terminals
from turnout.errors import InputError
from turnout.model.action import Action, Step
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler

SHUT = evacuated()
TO = change("divert", train="in2", call=2, destination="O")
FROM = change("divert", train="out1", origin="O", rejoin=1)


def order_for(plan, train):
    return next(a.text for a in plan.actions if a.kind == "divert" and train in a.trains)


def test_a_train_leaves_its_way_at_the_junction_and_ends_there():
    plan = changed(SHUT, TO)
    (times,) = made(SHUT, plan, "in2")
    assert (list(times), times["O"], plan.violations) == ([*"ABJKO"], at("07:29:30"), ())
    assert "at Woodside to Grand Central. It ends there" in order_for(plan, "in2")


def test_a_train_starts_from_there_in_time_to_join_its_way_as_published():
    spare = evacuated(two_terminals(O={"spare_units": 1}))
    plan = changed(spare, FROM)
    (times,) = made(spare, plan, "out1")
    assert (list(times), plan.violations) == ([*"OKJBA"], ())
    assert (times["O"], times["J"]) == (at("07:25"), at("07:35"))
    assert "from Grand Central at 07:25" in order_for(plan, "out1")
    assert "It joins its way at Woodside" in order_for(plan, "out1")


def test_it_does_not_leave_before_the_order_can_take_effect():
    spare = evacuated(two_terminals({"K-O": {"run_seconds": 900}}, O={"spare_units": 1}))
    plan = changed(spare, change("divert", train="out0", origin="O", rejoin=1))
    assert (made(spare, plan, "out0")[0]["O"], plan.violations) == (at("07:10"), ())


def test_it_waits_for_the_unit_that_is_diverted_there():
    plan = changed(SHUT, TO, FROM)
    assert (made(SHUT, plan, "out1")[0]["O"], plan.violations) == (at("07:34:30"), ())


def test_a_start_with_no_unit_there_says_so():
    with pytest.raises(InputError, match="No unit is at Grand Central"):
        changed(SHUT, FROM)


def test_it_takes_the_place_of_a_turn_and_a_cancellation_takes_its_place():
    plan = changed(SHUT, change("turn", train="in2", call=2), TO)
    assert [list(part) for part in made(SHUT, plan, "in2")] == [[*"ABJKO"]]
    turned = changed(SHUT, change("turn", train="in2", call=1), plan=plan)
    assert [list(part) for part in made(SHUT, turned, "in2")] == [[*"AB"]]
    assert "divert" not in {action.kind for action in turned.actions}


def test_a_train_that_does_not_leave_its_origin_cannot_be_retimed_there():
    plan = changed(SHUT, TO, FROM)
    with pytest.raises(InputError):
        changed(SHUT, change("retime", train="out1", minutes=5), plan=plan)


@pytest.mark.parametrize(
    ("fields", "field", "cause"),
    [
        ({"call": 2, "destination": "Q"}, "destination", "no station 'Q'"),
        ({"call": 2, "destination": "B"}, "destination", "Station B is on the way of"),
        ({"call": 2, "destination": "K"}, "destination", "cannot turn at Station K"),
        ({"call": 1, "destination": "O"}, "destination", "no other way between Station B and"),
        ({"call": 3, "destination": "O"}, "call", "ends at Penn"),
        ({"origin": "O", "rejoin": 1}, "origin", "no other way"),
        ({"origin": "O", "rejoin": 4}, "rejoin", "from 0 to 3"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(fields, field, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        changed(SHUT, change("divert", train="in4", **fields))
    assert refusal.value.problems[0].field == field


@pytest.mark.parametrize(
    "fields",
    [{"call": 2}, {"origin": "O", "destination": "O"}, {"call": 1, "rejoin": 2, "origin": "O"}],
)
def test_a_diversion_needs_two_ends_and_one_of_them_on_its_way(fields):
    with pytest.raises(ValidationError, match="call and destination"):
        change("divert", train="in4", **fields)


@pytest.mark.parametrize(
    ("train", "call", "rejoin", "route"),
    [("out1", 1, 2, "JKO"), ("in4", 1, 2, "OKJ"), ("in4", 2, 3, "JB"), ("in4", 0, 3, "KO")],
)
def test_a_step_can_swap_only_one_end_of_a_train_and_only_for_a_station_off_its_way(
    train, call, rejoin, route
):
    step = Step(do="divert", train=train, call=call, rejoin=rejoin, route=tuple(route))
    scheduler = Scheduler(SHUT, journeys_of(SHUT.case).index)
    with pytest.raises(InputError, match="must run from its call to its rejoin"):
        scheduler.schedule([Action(id="a1", kind="divert", steps=(step,))])
