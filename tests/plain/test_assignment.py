from dataclasses import replace

import pytest

from tests.builders import (
    bus,
    case,
    delay,
    empty,
    network,
    passengers,
    plan,
    service,
    shifted,
    situation,
    train,
)
from tests.plain import tiny
from tests.plain.assignment import Assigner, passenger_minutes
from tests.random_cases import random_situation

LINE = network("A-B-C")
FIRST = train("first", "A 07:00, B 07:10-07:11, C 07:21")
SECOND = train("second", "A 07:30, B 07:40-07:41, C 07:51")
FEEDER = train("feeder", "A 07:00, B 07:10")


def one_passenger(*trains, journey="A-C", wish="07:00", railway=LINE, now=None, **weights):
    demand = [passengers(1, journey, wish)]
    return situation(case(railway, *trains, demand=demand, passengers=weights), now=now)


def published_minutes(day):
    return [cost / 60_000 for cost in Assigner(day).published.costs]


def ridden(assignment):
    return [run.movement.id for run in assignment.outcomes[0].runs]


def with_call(train, position, **fields):
    calls = list(train.calls)
    calls[position] = replace(calls[position], **fields)
    return replace(train, calls=tuple(calls))


@pytest.mark.parametrize("entry", tiny.SCORED)
def test_agrees_with_the_separate_implementation(entry):
    minutes = passenger_minutes(*tiny.situation_and_plan(entry))
    assert minutes == pytest.approx(entry["scores"]["passenger_minutes"])


@pytest.mark.parametrize("seed", range(15))
def test_nobody_loses_on_the_published_day(seed):
    troubled = random_situation(seed)
    assigner = Assigner(replace(troubled, disruption=troubled.disruption.with_troubles([])))
    again = assigner.assign(plan())
    assert (again.costs, again.loads) == (assigner.published.costs, assigner.published.loads)


@pytest.mark.parametrize(("wish", "minutes"), [("06:50", 21 + 10), ("07:10", 21 + 5)])
def test_a_journey_costs_its_time_on_board_and_its_distance_from_the_wish(wish, minutes):
    assert published_minutes(one_passenger(FIRST, wish=wish)) == [minutes]


@pytest.mark.parametrize(
    ("run", "minutes"),
    [
        ("B 07:13:59, C 07:24", []),
        ("B 07:14, C 07:24", [20 + 10 + 2.5 * 4]),
        ("B 08:10, C 08:20", [20 + 10 + 2.5 * 60]),
        ("B 08:10:01, C 08:20", []),
    ],
)
def test_a_change_takes_between_the_least_and_the_greatest_time(run, minutes):
    assert published_minutes(one_passenger(FEEDER, train("onward", run))) == minutes


@pytest.mark.parametrize(("seconds", "left_out"), [(120, 0), (121, 1)])
def test_a_walk_takes_its_own_time(seconds, left_out):
    railway = network("A-B", "X-C", walks={"X-B": seconds})
    day = one_passenger(FEEDER, train("onward", "X 07:12, C 07:22"), railway=railway)
    assert Assigner(day).left_out == left_out


def test_pickup_and_drop_off_are_obeyed():
    assert published_minutes(one_passenger(with_call(FIRST, 1, pickup=False), journey="B-C")) == []
    no_drop_off = with_call(FIRST, 1, drop_off=False)
    assert published_minutes(one_passenger(no_drop_off, journey="A-B")) == []


def test_everyone_gets_off_where_a_service_ends():
    onward = train("onward", "B 07:14, C 07:24")
    day = one_passenger(with_call(FIRST, 1, drop_off=False), onward)
    assert passenger_minutes(day, plan(service("first", "A 07:00, B 07:10"))) == 40 - 21


def test_a_full_train_sends_passengers_to_the_next_and_then_away():
    trains = replace(FIRST, capacity=1), replace(SECOND, capacity=1)
    day = situation(case(LINE, *trains, demand=[passengers(3, "A-C", "07:00")]))
    assert published_minutes(day) == [21, 21 + 30, 21 + 60]
    assert Assigner(day).published.loads == {"first": [1, 1], "second": [1, 1]}


@pytest.mark.parametrize(("late", "opts_out"), [(3600, False), (3601, True)])
def test_opting_out_must_be_strictly_cheaper(late, opts_out):
    assignment = Assigner(one_passenger(FIRST)).assign(plan(shifted(FIRST, late)))
    assert assignment.outcomes[0].opted_out == opts_out


def test_an_empty_service_carries_no_one():
    day = one_passenger(FEEDER, journey="A-B")
    assert passenger_minutes(day, plan(empty("A 07:00, B 07:10"), cancelled=["feeder"])) == 60


@pytest.mark.parametrize(("count_gains", "minutes"), [(False, 0), (True, -5)])
def test_gains_count_only_on_request(count_gains, minutes):
    day = one_passenger(FIRST, wish="07:10", count_gains=count_gains)
    assert passenger_minutes(day, plan(shifted(FIRST, 600))) == minutes


def test_a_tie_goes_to_the_published_journey_and_else_to_the_earlier_departure():
    assigner = Assigner(one_passenger(FEEDER, journey="A-B", wish="06:55"))
    early, late = bus("A 06:45, B 06:55", id="early"), bus("A 07:00, B 07:10", id="late")
    assert ridden(assigner.assign(plan(early))) == ["feeder"]
    assert ridden(assigner.assign(plan(late, early, cancelled=["feeder"]))) == ["early"]


def test_a_tie_on_the_way_goes_to_staying_on():
    slow = train("slow", "A 07:00, B 07:10-07:20, C 07:30")
    day = one_passenger(train("other", "B 07:15, C 07:30"), slow, wait_weight=1, transfer_minutes=0)
    assert ridden(Assigner(day).published) == ["slow", "slow"]


@pytest.mark.parametrize(("now", "minutes"), [("07:00", 15), ("07:00:01", 60)])
def test_nobody_takes_a_train_that_has_left(now, minutes):
    day = one_passenger(FIRST, SECOND, wish="07:30", now=now)
    assert passenger_minutes(day, plan(cancelled=["second"])) == minutes


def test_a_passenger_on_board_goes_on_from_there():
    held = plan(shifted(FIRST, 50 * 60, position=1))
    assert passenger_minutes(one_passenger(FIRST, SECOND, now="07:00"), held) == 30
    assert passenger_minutes(one_passenger(FIRST, SECOND, now="07:05"), held) == 50


def test_a_passenger_on_the_way_waits_as_long_as_it_takes():
    day = one_passenger(FIRST, SECOND, now="07:05", max_transfer_minutes=10, wait_weight=1)
    assert passenger_minutes(day, plan(service("first", "A 07:00, B 07:10"))) == 30 + 10


def test_a_passenger_who_got_off_cannot_have_stayed_on():
    slow = train("slow", "A 07:00, B 07:10-07:11, C 07:50")
    day = one_passenger(slow, train("fast", "B 07:15, C 07:25"), now="07:12")
    assert ridden(Assigner(day).published) == ["slow", "fast"]
    assert passenger_minutes(day, plan(cancelled=["fast"])) == 60


def test_one_who_gives_up_on_the_way_has_still_ridden_so_far():
    assigner = Assigner(one_passenger(FIRST, now="07:05"))
    assignment = assigner.assign(plan(service("first", "A 07:00, B 07:10")))
    assert assignment.outcomes[0].opted_out
    assert assignment.loads == {"first/A": [1]}


def test_a_train_that_was_due_to_leave_and_never_does_loses_its_passengers():
    day = situation(one_passenger(FIRST, SECOND).case, delay("first", 0, 10), now="07:05")
    assert passenger_minutes(day, plan(cancelled=["first"])) == 60
