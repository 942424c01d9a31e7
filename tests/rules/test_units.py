from dataclasses import replace

import pytest

from tests.builders import (
    at,
    bus,
    case,
    delay,
    empty,
    extra,
    network,
    service,
    shifted,
    situation,
    train,
)
from tests.rules.verdicts import ANY_UNIT, both_sides, broken, moved, only, verdict

UP = train("up", "A 07:00, B 07:10-07:11, C 07:21")
DOWN = train("down", "C 07:31, B 07:41-07:42, A 07:52")
CUT = "A 07:00, B 07:10"


def day(*trains, until="12:00", **spare):
    stations = {code: {"spare_units": units} for code, units in spare.items()}
    line = network("A-B-C", sections=dict.fromkeys(("A-B", "B-C"), ANY_UNIT), **stations)
    return situation(case(line, *trains), until=until)


@both_sides
def test_a_unit_is_ready_a_turn_after_it_arrives(over):
    assert broken(day(UP, DOWN), shifted(UP, 300 + over)) == only("units", over)


@both_sides
def test_a_shorter_published_turn_may_stay_when_late(over):
    up, down = replace(UP, next="down"), train("down", "C 07:23, B 07:33")
    assert broken(day(up, down), shifted(up, 600), shifted(down, 600 - over)) == only("units", over)


@both_sides
def test_a_train_cut_short_needs_the_whole_turn(over):
    up, down = replace(UP, next="down"), train("down", "C 07:23, B 07:33")
    services = service("up", CUT), extra(f"B {moved('07:15', -over)}, A 07:25")
    assert broken(day(up, down), *services, cancelled=["down"]) == only("units", over)


@both_sides
def test_a_late_train_does_not_shed_its_delay_by_ending_where_it_is_late(over):
    late = situation(day(UP).case, delay("up", 1, 50), until="12:00")
    services = service("up", CUT), extra(f"B {moved('08:01', -over)}, C 08:11")
    assert broken(late, *services) == only("units", over)


@both_sides
def test_a_station_has_stock_where_the_usual_layover_does_not_fit(over):
    down = train("down", f"C {moved('07:30:59', over)}, B 07:41")
    assert broken(day(UP, down), cancelled=["up"]) == only("units", over)


def test_a_published_short_turn_adds_no_stock():
    up, down = replace(UP, next="down"), train("down", "C 07:23, B 07:33")
    assert broken(day(up, down), cancelled=["up"]) == {"units"}


def test_any_unit_at_hand_forms_a_train():
    up = replace(UP, next="down")
    assert not broken(day(up, DOWN), empty("A 07:00, (B) 07:10, C 07:20"), cancelled=["up"])


def test_a_unit_works_only_its_own_type():
    trains = replace(UP, unit_type="electric"), replace(DOWN, unit_type="electric")
    diesel = empty("B 07:00, C 07:10", unit_type="diesel")
    assert broken(day(*trains, B=1), diesel, cancelled=["up"]) == {"units"}


def test_spare_units_serve_any_type_once_each():
    added = extra("B 08:00, C 08:10", unit_type="diesel"), extra("B 08:30, A 08:40")
    assert not broken(day(UP, B=2), *added)
    assert broken(day(UP, B=1), *added) == {"units"}


def test_a_bus_neither_needs_a_unit_nor_brings_one():
    assert not broken(day(UP, DOWN), bus("B 06:00, C 06:20"))
    assert broken(day(UP, DOWN), bus("B 06:00, C 06:20"), cancelled=["up"]) == {"units"}


@both_sides
def test_a_shortfall_after_the_window_is_only_a_warning(over):
    found = verdict(day(UP, DOWN, until=at("07:30:59") + over), cancelled=["up"])
    assert (len(found.violations), len(found.warnings)) == (over, 1 - over)


def test_a_station_gets_one_warning_with_the_most_that_it_is_short_of():
    added = [extra(f"B {hour}:00, C {hour}:10") for hour in (13, 14, 16)]
    (warning,) = verdict(day(UP), *added, extra("C 15:00, B 15:10")).warnings
    assert warning.rule == "units"
    assert warning.text.startswith("Station B is short of 2 units after 12:00")


@pytest.mark.parametrize("name", ["down/B", "down"], ids=["service", "train"])
def test_a_unit_forms_a_service_or_the_part_of_a_train_that_starts_there(name):
    rest = service("down", "B 07:42, A 07:52")
    assert not broken(day(UP, DOWN), service("up", CUT, forms=name), rest)


def test_a_unit_forms_a_train_that_runs_as_published():
    assert not broken(day(UP, DOWN), shifted(UP, 60, forms="down"))


@pytest.mark.parametrize("name", ["down", "nothing", "bus"])
def test_a_unit_cannot_form_what_does_not_start_there_on_rails(name):
    services = service("up", CUT, forms=name), bus("B 08:00, A 08:20", id="bus")
    assert broken(day(UP, DOWN, C=1), *services) == {"units"}


def test_a_unit_cannot_form_another_type():
    back = extra("B 08:00, A 08:10", id="back", unit_type="diesel")
    assert broken(day(UP, B=1), service("up", CUT, forms="back"), back) == {"units"}


@both_sides
def test_a_unit_cannot_form_what_leaves_before_it_is_ready_even_with_spares(over):
    back = extra(f"B {moved('07:15', -over)}, A 07:25", id="back")
    assert broken(day(UP, B=1), service("up", CUT, forms="back"), back) == only("units", over)


def test_a_service_is_formed_once():
    services = service("up", CUT, forms="back"), extra("B 08:00, A 08:10", id="back")
    assert not broken(day(UP, C=1), *services, empty("C 07:00, B 07:10"))
    assert broken(day(UP, C=1), *services, empty("C 07:00, B 07:10", forms="back")) == {"units"}
