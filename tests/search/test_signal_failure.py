"""What a signal failure comes to, from the report to the plans."""

from dataclasses import replace
from random import Random

import pytest

from tests.builders import at, case, network, passengers, train
from tests.random_cases import random_situation, signal_failure
from tests.search.soundness import assert_any_plan_is_sound
from turnout.errors import InputError
from turnout.formats.disruptions import disruption_to_json, parse_disruption
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.situation import Situation
from turnout.solve import solve

MINUTES = range(0, 60, 10)
LINE = case(
    network("A-B-C"),
    *(train(f"t{m}", f"A 07:{m:02}, B 07:{m + 4:02}, C 07:{m + 8:02}") for m in MINUTES),
    # Every second train runs empty.
    demand=[passengers(50, "A-C", f"07:{m:02}") for m in MINUTES[::2]],
    buses={"available": 0},
)


def reported(trains_per_hour):
    entry = {"between": ["A", "B"], "start": "07:00", "end": "08:00"}
    return {"now": "06:50", "signal_failures": [entry | {"trains_per_hour": trains_per_hour}]}


def solved(trains_per_hour):
    disruption = parse_disruption(reported(trains_per_hour), LINE)
    return solve(Situation(LINE, disruption), Budget(evaluations=200))


def test_it_is_read_and_written_back():
    assert disruption_to_json(parse_disruption(reported(3), LINE), LINE) == reported(3)


@pytest.mark.parametrize("number", [0, 61, 2.5, "many", True])
def test_the_number_of_trains_is_a_whole_one_up_to_sixty(number):
    with pytest.raises(InputError, match=r"signal_failures\[0\]\.trains_per_hour"):
        parse_disruption(reported(number), LINE)


def test_the_trains_that_are_left_out_to_thin_the_queue_are_one_order():
    [order] = min(solved(3).plans, key=lambda plan: plan.scores.recovery_minutes).actions
    assert (order.kind, len(order.trains) > 2) == ("cancel", True)


def test_with_no_decision_trains_queue_until_the_signals_work_again():
    left = [m.visits[0].departure for m in movements(LINE, solved(3).hold)]
    assert sorted(left)[:4] == [at("07:00"), at("07:20"), at("07:40"), at("08:00")]


def test_the_search_thins_the_service_out_so_that_the_rest_runs_on_time():
    on_time = [p for p in solved(3).plans if not p.services and p.scores.passenger_minutes == 0]
    assert [plan.cancelled for plan in on_time] == [("t10", "t30", "t50")]


def test_a_limit_that_the_timetable_keeps_anyway_asks_for_nothing():
    (plan,) = solved(6).plans
    assert (plan.actions, plan.services) == ((), ())


@pytest.mark.parametrize("seed", range(25))
def test_any_plan_keeps_the_rules_and_is_scored_as_defined(seed):
    usual = random_situation(seed, passengers=30)
    own = signal_failure(Random(seed), usual.case, usual.start, usual.start + 2400)
    others = usual.disruption.troubles if seed % 2 else ()
    disruption = usual.disruption.with_troubles([own, *others])
    assert_any_plan_is_sound(replace(usual, disruption=disruption), seed)
