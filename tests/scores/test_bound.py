"""The lower bound, where its value can be worked out on paper."""

import pytest

from tests.builders import (
    at,
    bus,
    case,
    closure,
    delay,
    example,
    network,
    no_stop,
    passengers,
    plan,
    shifted,
    situation,
    train,
)
from tests.replanning.working_plans import later
from tests.scores.bounds import bound, held
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.result import Result
from turnout.results.builder import ResultBuilder
from turnout.search.searches import Searches
from turnout.solve import merge, solve

NO_BUSES = {"available": 0}
B_C = closure("B-C", "06:00", "08:30")


def line(*demand, others=(), **tables):
    """One train, which is due out of B at 08:00. Every section takes ten minutes."""
    lines, up = network("A-B-C", *others), train("up", "A 07:50, B 08:00, C 08:10")
    tables = {"buses": NO_BUSES, "operations": {"stop_loss_seconds": 0}} | tables
    return case(lines, up, demand=demand or [passengers(10, "B-C", "08:00")], **tables)


def scored(troubled, *services, cancelled=()):
    evaluation = evaluate(troubled, plan(*services, cancelled=cancelled))
    assert evaluation.violations == ()
    return evaluation.scores.passenger_minutes


def test_with_no_other_way_everyone_waits_for_the_reopening():
    closed = situation(line(), B_C)
    assert bound(closed) == 10 * 30 == scored(closed, shifted(closed.case.trains[0], 1800, 1))


def test_nobody_loses_more_than_by_giving_up():
    closed = situation(line(), closure("B-C", "05:00", "11:00"))
    assert bound(closed) == 10 * 60 == scored(closed, cancelled=["up"])


def test_a_closure_that_is_known_in_advance_can_be_beaten_by_leaving_early():
    # The last train could leave at 07:40, and a minute early counts half.
    from_0750 = closure("B-C", "07:50", "08:30")
    assert bound(situation(line(), from_0750)) == 10 * 20 / 2
    assert bound(situation(line(), from_0750, now="07:45")) == 10 * 30


def test_those_on_board_wait_there():
    aboard = line(passengers(10, "A-C", "07:50"))
    closed = situation(aboard, closure("B-C", "07:55", "08:30"), now="07:55")
    assert bound(closed) == 10 * 30 == scored(closed, shifted(aboard.trains[0], 1800, 1))


def test_a_train_could_go_round():
    assert bound(situation(line(others=["B-X-C"]), B_C)) == 10 * 10


def test_a_walk_round_costs_a_change():
    railway = case(
        network("X-A-B-C-D-Y", walks={"A-D": 720}),
        train("up", "X 07:40, A 07:50, B 08:00, C 08:10, D 08:20, Y 08:30"),
        demand=[passengers(10, "X-Y", "07:40")],
        buses=NO_BUSES,
        operations={"stop_loss_seconds": 0},
    )
    assert bound(situation(railway, B_C)) == 10 * (10 + 2.5 * 12 - 30)


def test_a_skipped_stop_and_the_margin_win_time_back():
    quick = line(operations={"stop_loss_seconds": 60, "running_margin_percent": 10})
    assert bound(situation(quick, B_C)) == 10 * (30 - 1 - 1)


def test_a_closed_station_can_be_reached_as_it_opens():
    assert bound(situation(line(), closure("C", "06:00", "08:30"))) == 10 * 20
    assert bound(situation(line(), closure("B", "06:00", "08:30"))) == 10 * 30


def test_a_train_inside_the_stretch_may_still_clear_it():
    sudden = closure("A-B-C", "07:55", "08:30")
    assert bound(situation(line(), sudden, now="07:55")) is None
    assert bound(situation(line(), closure("A-B-C", "07:45", "08:30"), now="07:45")) == 10 * 30


def test_buses_take_twice_as_long_and_come_late():
    with_buses = line(buses={"available": 1})
    closed = situation(with_buses, B_C)
    assert bound(closed) == 10 * 10 == scored(closed, bus("B 08:00, C 08:20"), cancelled=["up"])
    sudden = situation(with_buses, closure("B-C", "07:35", "08:30"), now="07:35")
    assert bound(sudden) == 10 * (5 + 10)


def test_those_from_further_back_change_to_a_bus_or_start_on_one():
    """A change costs 20 minutes, and the bus is 10 minutes slower on each section."""
    through = line(passengers(10, "A-C", "07:50"), buses={"available": 1})
    assert bound(situation(through, closure("B-C", "07:20", "10:00"), now="07:20")) == 10 * 20
    sudden = situation(through, closure("B-C", "07:45", "10:00"), now="07:45")
    # The first bus is at 08:15: by then they can be waiting at B.
    assert bound(sudden) == 10 * (15 + 10 + 10 + 1.5 * 4)


def test_under_an_adopted_plan_a_bus_that_was_not_ordered_comes_later():
    closed = situation(line(buses={"available": 1}), closure("B-C", "07:35", "08:45"), now="07:35")
    assert bound(closed) == 10 * (5 + 10)
    assert bound(later(closed, held(closed)[2], at("07:45"))) == 10 * (15 + 10)


def test_a_bus_has_only_so_many_seats():
    """At 08:00, 08:20 and 08:40 it saves 50, 30 and 10 minutes a seat."""
    crowded = line(passengers(100, "B-C", "08:00"), buses={"available": 1, "capacity": 20})
    closed = situation(crowded, closure("B-C", "07:30", "11:00"), now="07:30")
    best = scored(closed, bus("B 08:00, C 08:20"), bus("B 08:40, C 09:00"), cancelled=["up"])
    assert best == 100 * 60 - 20 * (50 + 10)
    assert 0.99 * (best - 20 * 30) <= bound(closed) <= best - 20 * 30


def test_a_backlog_leaves_one_full_train_in_every_headway():
    times = "08:00", "08:05", "08:10"
    railway = case(
        network("B-C"),
        *(train(time, f"B {time}, C 08:{int(time[3:]) + 10}", capacity=50) for time in times),
        demand=[passengers(50, "B-C", time) for time in times],
        buses=NO_BUSES,
        operations={"stop_loss_seconds": 0},
    )
    closed, delays = situation(railway, B_C), (30, 27, 24)
    queue = (shifted(own, 60 * late) for own, late in zip(railway.trains, delays, strict=True))
    assert scored(closed, *queue) >= 50 * sum(delays)
    assert 0.99 * 50 * sum(delays) <= bound(closed) <= 50 * sum(delays)


def test_trains_that_are_published_closer_than_the_headway_may_stay_so():
    railway = case(
        network("B-C"),
        train("one", "B 08:00, C 08:10", capacity=50),
        train("two", "B 08:00, C 08:10", capacity=50),
        demand=[passengers(100, "B-C", "08:00")],
        buses=NO_BUSES,
        operations={"stop_loss_seconds": 0},
    )
    closed = situation(railway, B_C)
    assert bound(closed) == 100 * 30 == scored(closed, *(shifted(t, 1800) for t in railway.trains))


@pytest.mark.parametrize(
    "trouble",
    [
        delay("up", 1, 20),
        no_stop("B", "07:00", "09:00"),
        closure("B-C", "06:00", "08:30", tracks=1),
        closure("A-B", "07:00", "09:00"),
    ],
)
def test_there_is_none_unless_someone_was_to_cross_a_closed_track(trouble):
    assert bound(situation(line(), trouble)) is None


@pytest.mark.parametrize(
    "table", [{"count_gains": True}, {"model": "boarding"}, {"model": "flows"}]
)
def test_there_is_none_where_passengers_are_scored_otherwise(table):
    assert bound(situation(line(passengers=table), B_C)) is None


def test_a_result_has_it_with_each_recommendations_gap_and_so_has_a_merged_one():
    sudden = example("tiny", "b-c-sudden")
    results = [solve(sudden, Budget(evaluations=100, seed=seed)) for seed in (1, 2)]
    for result in *results, merge(sudden, results):
        stored = Result.model_validate_json(result.model_dump_json())
        assert stored.least_passenger_minutes == bound(sudden) > 0
        for pick in stored.recommended:
            minutes = stored.plan(pick.plan).scores.passenger_minutes
            assert pick.gap == pytest.approx(1 - bound(sudden) / minutes, abs=1e-4)


def test_the_first_answer_does_not_wait_for_it():
    sudden = example("tiny", "b-c-sudden")
    going_on, scorer = solve(sudden, Budget(evaluations=20)).with_stop(None).search, held(sudden)[0]
    builder = ResultBuilder(scorer, Searches(scorer, Budget()))
    first, second = (builder.result(going_on, []).least_passenger_minutes for _ in range(2))
    assert (first, second) == (None, bound(sudden))


def test_a_result_without_one_is_written_as_before():
    written = solve(example("dense", "delay-03"), Budget(evaluations=20)).model_dump()
    assert "least_passenger_minutes" not in written
    assert [*written["recommended"][0]] == ["plan", "label", "reason"]
