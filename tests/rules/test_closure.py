import pytest

from tests.builders import (
    at,
    bus,
    case,
    closure,
    empty,
    service,
    shifted,
    situation,
    train,
)
from tests.rules.verdicts import both_sides, broken, moved, only, railway

LINE = railway("A-B-C-D", "X-B")
UP = train("up", "A 07:00, B 07:10-07:11, C 07:21-07:22, D 07:32")


def day(*closures, now=None, railway=LINE, up=UP):
    return situation(case(railway, up), *closures, now=now)


@both_sides
@pytest.mark.parametrize("stretch", ["B-C", "C-B"])
def test_a_train_is_out_of_the_section_when_it_closes(over, stretch):
    assert broken(day(closure(stretch, at("07:21") - over, "08:00"))) == only("closure", over)


@both_sides
def test_a_train_enters_once_the_section_reopens(over):
    assert broken(day(closure("B-C", "06:00", at("07:11") + over))) == only("closure", over)


@pytest.mark.parametrize(
    ("start", "end", "meets"),
    [("07:00", "08:00", True), ("07:00:01", "08:00", False), ("06:00", "07:00", False)],
)
def test_a_zero_second_run_occupies_its_instant(start, end, meets):
    hop = train("hop", "A 07:00, B 07:00")
    assert broken(day(closure("A-B", start, end), up=hop)) == only("closure", meets)


def test_a_partial_closure_closes_only_the_sections_with_no_track_left():
    one_track = closure("B-C-D", "07:00", "08:00", tracks=1)
    assert not broken(day(one_track))
    narrow = railway("A-B-C-D", sections={"C-D": {"tracks": 1}})
    assert broken(day(one_track, railway=narrow)) == {"closure"}


@pytest.mark.parametrize("closed", ["B-C", "B"])
def test_a_closure_stops_empty_trains_but_not_buses(closed):
    blocked = day(closure(closed, "08:00", "09:00"))
    assert not broken(blocked, bus("B 08:00, C 08:20"))
    assert broken(blocked, empty("B 08:00, C 08:10")) == {"closure"}


@both_sides
def test_a_train_that_entered_before_now_clears_the_whole_stretch(over):
    now = at("07:11:01") - over
    assert broken(day(closure("B-C-D", now, "08:00"), now=now)) == only("closure", over)


def test_a_train_at_an_inner_station_runs_on():
    assert not broken(day(closure("B-C-D", "07:21:30", "08:00"), now="07:21:30"))


@both_sides
def test_a_train_from_a_side_line_runs_on_if_it_is_already_inside(over):
    joining, now = train("up", "X 07:00, B 07:10-07:11, C 07:21"), at("07:10:01") - over
    blocked = day(closure("A-B-C", now, "08:00"), now=now, up=joining)
    assert broken(blocked) == only("closure", over)


def test_a_train_that_has_cleared_the_stretch_cannot_go_back_in():
    shuttle = train("up", "A 07:00, B 07:10-07:15, A 07:25")
    assert broken(day(closure("A-B", "07:05", "08:00"), now="07:05", up=shuttle)) == {"closure"}


def test_clearing_one_stretch_does_not_open_the_next():
    closures = closure("A-B", "07:05", "08:00"), closure("B-C", "07:05", "08:00")
    assert broken(day(*closures, now="07:05")) == {"closure"}


@both_sides
def test_a_trapped_train_arrives_when_the_closure_ends(over):
    trapping = day(closure("B-C", "07:15", "08:00", traps=True), now="07:15")
    held = service("up", f"A 07:00, B 07:10-07:11, C {moved('08:00', -over)}")
    assert broken(trapping, held) == only("closure", over)


@both_sides
def test_a_train_that_arrives_at_now_is_not_trapped(over):
    trapping = day(closure("C-D", "07:25", "08:00", traps=True), now=at("07:32") - over)
    assert broken(trapping) == only("closure", over)


@both_sides
def test_a_trapping_closure_holds_a_train_at_an_inner_station(over):
    trapping = day(closure("B-C-D", "07:21:30", "08:00", traps=True), now="07:21:30")
    assert broken(trapping, shifted(UP, 38 * 60 - over, position=2)) == only("closure", over)


@both_sides
def test_nothing_enters_a_closed_station(over):
    assert broken(day(closure("D", at("07:32:01") - over, "08:00"))) == only("closure", over)
    assert broken(day(closure("D", "07:00", at("07:32") + over))) == only("closure", over)


@both_sides
def test_nothing_leaves_a_closed_station(over):
    assert broken(day(closure("A", at("07:00:01") - over, "08:00"))) == only("closure", over)
    assert broken(day(closure("A", "06:00", at("07:00") + over))) == only("closure", over)


def test_a_train_may_stand_in_a_closed_station():
    assert not broken(day(closure("B", "07:10:01", "07:11")))


@both_sides
def test_what_left_a_closed_station_before_now_has_left(over):
    reported_late = day(closure("A", "06:50", "08:00"), now=at("07:00:01") - over)
    assert broken(reported_late) == only("closure", over)
