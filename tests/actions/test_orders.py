"""The rule of thumb on a small line, and how orders are counted and worded."""

from dataclasses import replace

import pytest

from tests.builders import at, case, closure, network, situation, train
from tests.schedule.scheduling import order
from turnout.actions.decisions import Decisions
from turnout.actions.orders import actions
from turnout.actions.timed_day import TimedDay
from turnout.arrays.railway import Index
from turnout.model.budget import Budget
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array
from turnout.scores.operator import LATE, MADE, tally
from turnout.solve import solve


def run(name, stations, start, line):
    calls = (f"{code} {start // 60:02}:{start % 60 + 10 * n:02}" for n, code in enumerate(stations))
    return train(name, ", ".join(calls), line)


def railway(lines="LLL", **stations):
    """A train each way at 07:00, 08:00 and 09:00, ten minutes from station to station."""
    trains = [
        run(f"{way}{hour}", codes, 60 * hour, line)
        for hour, line in enumerate(lines, 7)
        for way, codes in (("up", "ABCD"), ("down", "DCBA"))
    ]
    return case(network("A-B-C-D", **stations), *trains)


def rule_of_thumb(troubled):
    return solve(troubled, Budget(evaluations=1)).rule_of_thumb


def worded(troubled, *steps):
    scheduler = Scheduler(troubled, Index(troubled.case))
    orders = scheduler.steps([order(*steps)])
    day = scheduler.run(as_array(orders))
    is_made = tally(scheduler.index.railway, day, troubled.until, LATE).runs == MADE
    return actions(TimedDay(scheduler, day), Decisions(scheduler).of(orders, is_made))


def cancel(name):
    return {"do": "end", "train": name, "call": 0}


def test_the_rule_of_thumb_turns_trains_in_pairs_on_both_sides():
    plan = rule_of_thumb(situation(railway(), closure("B-C", "07:00", "07:50")))
    assert [action.text for action in plan.actions] == [
        "By 07:05: turn the 07:00 L from Station A at Station B, "
        "to form the 07:00 L from Station D, leaving at 07:20 for Station A",
        "By 07:05: turn the 07:00 L from Station D at Station C, "
        "to form the 07:00 L from Station A, leaving at 07:20 for Station D",
    ]
    assert plan.summary == "Turn 2 L trains at Station B and Station C"


@pytest.mark.parametrize(("end", "decisions"), [("07:20", 0), ("07:21", 2)])
def test_it_holds_trains_that_meet_the_last_ten_minutes(end, decisions):
    plan = rule_of_thumb(situation(railway(), closure("B-C", "07:00", end)))
    assert plan.scores.decisions == decisions
    assert len(plan.waits) == 2 - decisions
    assert all(wait.text.endswith("from 07:10 until the line reopens") for wait in plan.waits)


def test_it_turns_at_the_nearest_station_where_trains_can():
    plan = rule_of_thumb(situation(railway(C={"turn": False}), closure("B-C", "07:00", "07:50")))
    assert plan.summary == "Turn the 07:00 L from Station A at Station B"
    assert [s.calls[0].station for s in plan.services if s.train == "down7"] == ["B"]
    assert plan.actions[0].text.split(". ")[1:] == [
        "Cancel the 07:00 L from Station A between Station B and Station D",
        "Cancel the 07:00 L from Station D between Station D and Station B",
    ]
    assert plan.actions[0].stations == ("B", "D")


def test_a_unit_with_no_work_and_no_room_goes_back_empty():
    alone = case(network("A-B-C-D", B={"platforms": 2}), run("up", "ABCD", 420, "L"))
    (action,) = rule_of_thumb(situation(alone, closure("B-C", "07:00", "07:50"))).actions
    assert "Send its unit empty from Station B to Station A, leaving at 07:15." in action.text


def test_turning_every_train_at_a_station_is_one_order():
    plan = rule_of_thumb(situation(railway("LML"), closure("B-C", "07:00", "09:50")))
    assert plan.scores.decisions == 2
    assert plan.actions[0].text == (
        "By 07:05: at Station B, turn every train towards Station C "
        "that is due from 07:10 to 09:10 (3 trains)"
    )
    assert len(plan.actions[0].details) == 3


def test_a_train_that_runs_on_in_between_breaks_a_standing_order_unless_of_another_line():
    cancelled = cancel("up7"), cancel("up9")
    assert len(worded(situation(railway("LLL")), *cancelled)) == 2
    (action,) = worded(situation(railway("LML")), *cancelled)
    assert "cancel every L train" in action.text


def test_a_train_that_is_diverted_in_between_breaks_it_too():
    with_loop = replace(railway(), network=network("A-B-C-D", "B-X-C"))
    ends = [{"do": "end", "train": name, "call": 1} for name in ("up7", "up9")]
    detour = {"do": "divert", "train": "up8", "call": 1, "rejoin": 2, "route": ("B", "X", "C")}
    kinds = [action.kind for action in worded(situation(with_loop), *ends, detour)]
    assert kinds == ["turn", "divert", "turn"]


def test_a_shuttle_is_one_order_and_needs_its_lead_time():
    trips = [
        {"do": "add", "service": "bus", "route": route, "time": at(time)}
        for route, time in ((("B", "C"), "08:00"), (("B", "C"), "08:00"), (("C", "B"), "08:15"))
    ]
    (action,) = worded(situation(railway()), *trips)
    assert action.text == (
        "By 07:30: run buses between Station B and Station C from 08:00 to 08:15. "
        "That is 3 trips, with 3 buses."
    )
    assert action.details == ("Leave Station B at 08:00 (2 buses).", "Leave Station C at 08:15.")


def test_an_order_into_the_closed_stretch_names_no_time():
    extra = {"do": "add", "service": "train", "line": "L", "route": ("B", "C"), "time": at("07:30")}
    blocked = situation(railway(B={"spare_units": 1}), closure("B-C", "07:25", "07:50"))
    (action,) = worded(blocked, extra)
    assert "leaving when the line reopens. Use a spare unit" in action.text


def test_an_extra_train_that_sets_out_before_the_reopening_is_told_where_to_wait():
    blocked = situation(railway(A={"spare_units": 1}), closure("B-C", "07:25", "07:50"))
    extra = {"do": "add", "service": "train", "line": "L", "route": ("A", "B", "C")}
    during, after = (worded(blocked, extra | {"time": at(t)})[0].text for t in ("07:40", "07:52"))
    assert during.endswith(". Do not let it beyond Station B until the line reopens")
    assert "reopens" not in after


@pytest.mark.parametrize(
    ("platforms", "leaves", "unit"),
    [
        (2, "07:50", "the unit of the 07:50 empty"),
        (None, "07:50", "the unit of the 07:50 empty"),
        (None, "08:30", "a spare unit,"),
    ],
)
def test_a_start_says_which_unit_it_takes(platforms, leaves, unit):
    move = {"do": "add", "service": "empty", "line": "L", "route": ("A", "B"), "time": at(leaves)}
    start = {"do": "start", "train": "up8", "call": 1}
    stocked = railway(A={"spare_units": 1}, B={"spare_units": 1, "platforms": platforms})
    found = worded(situation(stocked), move, cancel("up8"), start)
    assert any(f"at Station B with {unit}" in action.text for action in found), found


def test_a_single_line_is_ordered_from_the_first_train_that_is_held():
    one_track = situation(railway(), closure("B-C", "07:00", "09:50", tracks=1))
    (action,) = worded(one_track, {"do": "hold", "train": "up9", "call": 1, "time": at("09:25")})
    assert (action.kind, action.decide_by) == ("sequence", at("09:05"))
    assert action.details == (
        "Let the 09:00 L from Station D leave Station C at 09:10",
        "Let the 09:00 L from Station A leave Station B at 09:25",
    )


def test_a_turn_says_which_guess_it_rests_on():
    guessed = railway(B={"guessed": frozenset({"turn"})})
    at_b, at_c = rule_of_thumb(situation(guessed, closure("B-C", "07:00", "07:50"))).actions
    assert (at_b.rests_on, at_c.rests_on) == (
        ("This is a guess: trains can turn at Station B.",),
        (),
    )


def test_a_standing_order_lists_no_more_than_two_lines():
    busy = railway(["ICE 11", "ICE 12", "ICE 16", "RE 1"])
    busy = replace(busy, trains=(*busy.trains, run("other", "ABCD", 440, "S1")))
    (action,) = worded(situation(busy), *map(cancel, ("up7", "up8", "up9", "up10")))
    assert action.without_deadline == (
        "at Station A, cancel these 4 trains towards Station B, which are due from 07:00 to 10:00"
    )
    assert action.details[1] == "Cancel the 08:00 ICE 12 from Station A"


def test_a_train_is_called_by_its_number_and_namesakes_by_where_they_go():
    trains = replace(run("n", "ABCD", 480, "L"), number="1213"), run("a", "BCD", 420, "L")
    both_ways = situation(case(network("A-B-C-D"), *trains, run("b", "BA", 420, "L")))
    assert [worded(both_ways, cancel(name))[0].without_deadline for name in "bn"] == [
        "cancel the 07:00 L from Station B to Station A",
        "cancel train 1213 (08:00 L from Station A)",
    ]


def test_a_diversion_says_where_it_stops_and_where_it_does_not():
    with_loop = situation(replace(railway(), network=network("A-B-C-D", "A-X-C")))
    detour = {"do": "divert", "train": "up8", "call": 0, "rejoin": 2, "route": ("A", "X", "C")}
    (action,) = worded(with_loop, detour)
    assert action.text.split(". ")[1:] == ["Stop it at Station X", "It does not call at Station B"]
    assert set(action.instructions[0].stations) == set("ABCX")
