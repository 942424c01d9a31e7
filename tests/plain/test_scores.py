import pytest

from tests.builders import (
    bus,
    case,
    closure,
    empty,
    extra,
    network,
    plan,
    service,
    shifted,
    situation,
    train,
)
from tests.plain import tiny
from tests.plain.scores import cost, deviation, recovery_minutes, units_short

UP = train("up", "A 07:00, B 07:10-07:11, (C) 07:20, D 07:30")
CLOSED = closure("B-C", "07:00", "08:00")
DAY = situation(case(network("A-B-C-D", "A-X-C"), UP), CLOSED)


@pytest.mark.parametrize("entry", tiny.SCORED)
@pytest.mark.parametrize("score", [cost, deviation, recovery_minutes])
def test_agrees_with_the_separate_implementation(score, entry):
    assert score(*tiny.situation_and_plan(entry)) == pytest.approx(entry["scores"][score.__name__])


@pytest.mark.parametrize("score", [cost, deviation, recovery_minutes])
def test_the_published_day_scores_nothing(score):
    assert score(DAY, plan()) == 0


def test_a_bus_costs_twice_an_empty_run():
    assert cost(DAY, plan(empty("A 08:00, B 08:10"))) == 300
    assert cost(DAY, plan(bus("A 08:00, B 08:20"))) == 600


def test_a_run_that_is_not_made_counts_to_the_next_departure():
    assert deviation(DAY, plan(service("up", "B 07:11, (C) 07:20, D 07:30"))) == 11 * 50


def test_a_detour_is_charged_in_place_of_what_it_bypasses():
    diverted = plan(service("up", "A 07:00, X 07:10-07:11, (C) 07:21, D 07:31"))
    assert deviation(DAY, diverted) == 21 * 10 + 1
    assert recovery_minutes(DAY, diverted) == 11


def test_a_skipped_stop_is_still_charged_for_its_delay():
    skipping = plan(service("up", "A 07:00, (B) 07:10, (C) 07:20, D 07:30"))
    assert deviation(DAY, skipping) == 50 + 1


def test_ending_at_a_passing_station_adds_a_stop_but_no_delay():
    cut = plan(service("up", "A 07:00, B 07:10-07:11, C 07:22"))
    assert deviation(DAY, cut) == 50 + 10 * 50


def test_an_added_service_is_charged_with_its_minutes():
    assert deviation(DAY, plan(extra("D 08:00, C 08:10"))) == 1010


@pytest.mark.parametrize(("late", "minutes"), [(120, 0), (121, 32 + 1 / 60)])
def test_only_more_than_two_minutes_is_late(late, minutes):
    assert recovery_minutes(DAY, plan(shifted(UP, late))) == pytest.approx(minutes)


@pytest.mark.parametrize(
    ("until", "spare", "short"), [("08:59", 0, 1), ("08:59", 1, 0), ("09:00", 0, 0)]
)
def test_units_are_short_after_the_window_less_the_spares(until, spare, short):
    trains = train("up", "A 07:00, B 07:10"), train("down", "B 09:00, A 09:10")
    day = situation(case(network("A-B", B={"spare_units": spare}), *trains), until=until)
    assert units_short(day, plan(cancelled=["up"])) == short
    assert deviation(day, plan(cancelled=["up"])) == 500 + 1000 * short
