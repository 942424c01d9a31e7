"""What a no-stop station, a speed limit and a failed train come to, on cases worked by hand."""

import pytest

from tests.builders import (
    at,
    case,
    failure,
    network,
    no_stop,
    passengers,
    situation,
    speed_limit,
    train,
)
from tests.replanning.working_plans import balanced, solved_soundly
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.impact import Impact, impact
from turnout.model.budget import Budget
from turnout.model.plan import Plan
from turnout.model.situation import Working
from turnout.replanning import present
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

FIRST = train("first", "A 07:00, B 07:10-07:11, C 07:21")
SECOND = train("second", "A 07:30, B 07:40-07:41, C 07:51")
DEMAND = [passengers(100, "A-B", "07:00"), passengers(10, "A-C", "07:00")]


def line(demand=DEMAND, **stations):
    settings = {"buses": {"available": 0}, "passengers": {"opt_out_minutes": 120}}
    return case(network("A-B-C", **stations), FIRST, SECOND, demand=demand, **settings)


def solved(troubled):
    return solve(troubled, Budget(evaluations=100))


def test_those_for_a_no_stop_station_take_the_next_train_that_calls():
    troubled = situation(line(), no_stop("B", "07:00", "07:39"))
    assert impact(troubled) == Impact(trains=1, passengers=100)
    hold = solved(troubled).hold
    assert (hold.summary, hold.scores.passenger_minutes) == ("Run through Station B", 100 * 30)
    assert hold.figures.back_to_normal == at("07:39")


def test_a_train_waits_a_little_to_call_after_all():
    plan = balanced(solved(situation(line(), no_stop("B", "06:30", "07:13"))))
    assert [action.text for action in plan.actions] == [
        "By 06:55: hold the 07:00 L at Station A until 07:03"
    ]
    assert plan.scores.passenger_minutes == 110 * 3


def test_a_slow_train_is_late_but_not_trapped():
    hold = solved(situation(line(), speed_limit("A-B", 30, "06:30", "07:25"))).hold
    assert (hold.scores.passenger_minutes, hold.trapped) == (110 * 10, ())
    assert hold.summary == "Run every train, at reduced speed"


def test_a_wait_for_a_single_line_to_be_set_up_has_a_time():
    slow = speed_limit("B-C", 30, "07:05", "07:35", tracks=1, setup=600)
    (wait,) = solved(situation(line(), slow, now="07:05")).hold.waits
    assert wait.text == "Hold the 07:00 L from Station A at Station B from 07:10 until 07:15"


def test_the_passengers_of_a_failed_train_change_to_the_next():
    troubled = situation(line(), failure(FIRST, "B", "07:10", "07:30"), now="07:10")
    hold = solved(troubled).hold
    # They were to stand on board for a minute. Now they wait 31, and change.
    assert hold.scores.passenger_minutes == 10 * (31 * 2.5 + 10 - 1)
    unmarked = [service.model_copy(update={"fails": False}) for service in hold.services]
    assert evaluate(troubled, Plan(actions=(), services=unmarked)).scores == hold.scores


def test_a_spare_unit_takes_over_from_a_failed_one():
    spare = line([passengers(100, "A-C", "07:00")], B={"spare_units": 1})
    plan = balanced(solved(situation(spare, failure(FIRST, "B", "07:10", "07:30"), now="07:10")))
    assert plan.summary == "Replace the failed unit at Station B"
    assert [action.text for action in plan.actions] == [
        "By 07:10: start the 07:00 L from Station A at Station B with a spare unit "
        "in place of the failed one, leaving at 07:15 for Station C"
    ]


def test_a_train_that_fails_between_stations_is_trapped_with_its_load():
    troubled = situation(line(), failure(FIRST, "A-B", "07:04", "07:50"), now="07:04")
    (trapped,) = solved(troubled).hold.trapped
    assert (trapped.start, trapped.end, trapped.load) == (at("07:04"), at("07:50"), 110)


def test_a_failure_that_is_reported_late_overrules_the_working_plan():
    before = situation(line(), speed_limit("A-B", 30, "06:30", "07:25"), now="06:30")
    working = Working(solved(before).hold, before.start)
    failed = failure(FIRST, "B", "07:25", "07:45")
    both = Disruption.of(*before.disruption.troubles, failed, now=at("07:25"))
    now = present(before.case, both, working=working, cancelled=["first"])
    (failed,) = solved_soundly(now, now.working.plan, 20).hold.services
    assert (failed.fails, failed.calls[-1].arrival) == (True, at("07:20"))
    with pytest.raises(InputError, match="the 07:00 L from Station A does not reach Station B"):
        present(before.case, both, working=Working(Plan(cancelled=("first",)), before.start))


def test_the_papers_searches_are_only_for_closed_track():
    with pytest.raises(InputError, match="only for closed track"):
        solve(situation(line(), no_stop("B", "07:00", "07:39")), Budget(strategy="binder-2021"))
