import pytest

from tests.builders import (
    at,
    bus,
    case,
    closure,
    extra,
    shifted,
    situation,
    train,
)
from tests.rules.verdicts import both_sides, broken, moved, only, railway

UP = train("up", "A 07:00, B 07:10")
ONE_TRACK = closure("B-C", "06:00", "09:00", tracks=1)
CANNOT_TURN = {"turn": False}


def single(*trains):
    return situation(case(railway("A-B", tracks=1), *trains))


@both_sides
def test_a_train_enters_a_headway_after_the_opposing_one_has_left(over):
    down = extra(f"B {moved('07:12', -over)}, A 07:22")
    assert broken(single(UP), down) == only("single_line", over)


def test_trains_may_follow_each_other_on_a_single_track():
    assert not broken(single(UP), extra("A 07:02, B 07:12"))


def test_a_bus_does_not_take_the_single_track():
    assert not broken(single(UP), bus("B 07:00, A 07:20"))


@both_sides
def test_a_crossing_published_tighter_keeps_its_gap_when_late(over):
    down = train("down", "B 07:10:30, A 07:20:30")
    late = shifted(UP, 300), shifted(down, 300 - over)
    assert broken(single(UP, down), *late) == only("single_line", over)


@both_sides
def test_trains_published_as_meeting_in_the_section_may_meet(over):
    down = train("down", f"B {moved('07:09:59', over)}, A 07:20")
    assert broken(single(UP, down), shifted(UP, 300)) == only("single_line", over)


def test_a_train_does_not_wait_for_itself():
    shuttle = train("shuttle", "A 07:00, B 07:10-07:11, A 07:21")
    assert not broken(
        situation(case(railway("A-B"), shuttle), closure("A-B", 0, "09:00", tracks=1))
    )


def working(down, *closures, lines=("A-B-C-D-E",), now=None, **details):
    """A train over the whole line at 07:00, and one that comes the other way."""
    up = train("up", "A 07:00, (B) 07:10, (C) 07:20, (D) 07:30, E 07:40")
    line = railway(*lines, **details)
    return situation(case(line, up, train("down", down)), *closures or [ONE_TRACK], now=now)


def down_at(station, time):
    """From E to A, passing that station at that time."""
    start = at(time) - 600 * "EDCBA".index(station)
    return ", ".join(f"{code} {moved(start, 600 * n)}" for n, code in enumerate("EDCBA"))


@both_sides
def test_a_closure_that_leaves_one_track_asks_a_full_headway_of_published_trains(over):
    assert broken(working(down_at("C", at("07:22") - over))) == only("single_line", over)


@both_sides
def test_the_whole_stretch_is_one_single_line(over):
    stretch = closure("B-C-D", "06:00", "09:00", tracks=1)
    assert broken(working(down_at("D", at("07:32") - over), stretch)) == only("single_line", over)


@both_sides
def test_the_single_line_reaches_to_the_nearest_turning_station_on_each_side(over):
    beyond = working(down_at("D", at("07:32") - over), C=CANNOT_TURN)
    assert broken(beyond) == only("single_line", over)
    before = working(down_at("A", at("06:58") + over), B=CANNOT_TURN)
    assert broken(before) == only("single_line", over)


@both_sides
def test_the_single_line_stops_at_a_junction(over):
    day = working(down_at("C", at("07:22") - over), lines=("A-B-C-D-E", "C-X"), C=CANNOT_TURN)
    assert broken(day) == only("single_line", over)


@both_sides
def test_the_single_line_stops_at_the_end_of_the_line(over):
    day = working(down_at("E", at("07:42") - over), **dict.fromkeys("CDE", CANNOT_TURN))
    assert broken(day) == only("single_line", over)


def test_a_ring_with_nowhere_to_turn_is_single_all_the_way_round():
    nowhere = dict.fromkeys("ABCDE", CANNOT_TURN)
    day = working(down_at("E", "07:35"), lines=("A-B-C-D-E-A",), **nowhere)
    assert broken(day) == {"single_line"}


@pytest.mark.parametrize(("closed", "is_single"), [(2, False), (3, True)])
def test_it_takes_exactly_one_track_left(closed, is_single):
    narrowed = closure("B-C", "06:00", "09:00", tracks=closed)
    assert broken(working(down_at("C", "07:15"), narrowed, tracks=4)) == only(
        "single_line", is_single
    )


@both_sides
def test_only_passages_that_both_overlap_the_closure_take_turns(over):
    ending = closure("B-C", "06:00", at("07:15") + over, tracks=1)
    assert broken(working(down_at("C", "07:15"), ending)) == only("single_line", over)
    starting = closure("B-C", at("07:20") - over, "09:00", tracks=1)
    assert broken(working(down_at("C", "07:15"), starting)) == only("single_line", over)


@both_sides
def test_two_trains_that_entered_before_now_may_meet(over):
    day = working(down_at("C", "07:15"), now=at("07:15:01") - over)
    assert broken(day) == only("single_line", over)
