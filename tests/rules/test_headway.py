import pytest

from tests.builders import (
    at,
    bus,
    case,
    closure,
    extra,
    service,
    situation,
    train,
)
from tests.rules.verdicts import both_sides, broken, moved, only, railway

FIRST = train("first", "A 07:00, B 07:10")


def day(*trains, closures=(), tracks=2, minutes=10, **operations):
    line = railway("A-B", tracks=tracks, minutes=minutes)
    return situation(case(line, *trains, operations=operations), *closures)


def run(name, departure, arrival):
    return service(name, f"A {departure}, B {arrival}")


def added(number, departure="07:00", arrival="07:10"):
    return [extra(f"A {departure}, B {arrival}", id=f"{departure}/{n}") for n in range(number)]


@both_sides
def test_trains_enter_a_headway_apart(over):
    assert broken(day(FIRST), *added(1, moved("07:02", -over), "07:13")) == only("headway", over)


@both_sides
def test_trains_leave_a_headway_apart(over):
    slow = run("first", "07:00", moved("07:13", over))
    assert broken(day(FIRST), slow, *added(1, "07:05", "07:15")) == only("headway", over)


def test_no_train_overtakes_in_a_section():
    slow = run("first", "07:00", "07:30")
    assert broken(day(FIRST), slow, *added(1, "07:05", "07:15")) == {"headway"}
    assert broken(day(FIRST, headway_minutes=0), slow, *added(1, "07:05", "07:15")) == {"headway"}


def test_opposing_trains_and_buses_need_no_headway():
    assert not broken(day(FIRST), extra("B 07:00, A 07:10"), bus("A 06:50, B 07:10"))


class TestTrainsPublishedCloser:
    day = day(FIRST, train("second", "A 07:01, B 07:11:30"))

    @both_sides
    def test_keep_their_gap_at_the_entry_when_late(self, over):
        late = run("first", "07:20", "07:30"), run("second", moved("07:21", -over), "07:32")
        assert broken(self.day, *late) == only("headway", over)

    @both_sides
    def test_keep_their_gap_at_the_exit_when_late(self, over):
        late = run("first", "07:20", "07:31"), run("second", "07:21", moved("07:32:30", -over))
        assert broken(self.day, *late) == only("headway", over)

    @both_sides
    def test_keep_that_gap_in_the_other_order(self, over):
        behind = run("first", moved("07:02", -over), "07:13")
        assert broken(self.day, behind) == only("headway", over)

    def test_still_cannot_overtake(self):
        assert broken(self.day, run("first", "07:00", "07:20")) == {"headway"}


def test_a_published_overtaking_may_stay_or_go():
    overtaken = day(train("slow", "A 07:00, B 07:20"), train("fast", "A 07:05, B 07:15"))
    assert not broken(overtaken)
    assert not broken(overtaken, run("fast", "07:05", "07:22"))
    assert broken(overtaken, run("fast", "07:05", "07:21:59")) == {"headway"}


@pytest.mark.parametrize("times", ["A 07:00, B 07:13", "A 07:03, B 07:10"])
def test_trains_published_level_at_one_end_may_swap(times):
    level = day(FIRST, train("second", times))
    assert not broken(level, run("first", "07:10", "07:40"), run("second", "07:15", "07:30"))


@pytest.mark.parametrize(("tracks", "lanes"), [(2, 1), (3, 1), (4, 2), (6, 3), (60, 30)])
def test_each_pair_of_tracks_takes_one_train_at_a_time(tracks, lanes):
    assert not broken(day(tracks=tracks), *added(lanes))
    assert broken(day(tracks=tracks), *added(lanes + 1)) == {"headway"}


@both_sides
def test_three_trains_fit_two_lanes_if_two_of_them_are_a_headway_apart(over):
    others = added(1, "07:01", "07:11") + added(1, moved("07:02", -over), "07:12")
    assert broken(day(FIRST, tracks=4), *others) == only("headway", over)


@both_sides
def test_a_partial_closure_takes_a_lane_from_the_trains_that_enter_during_it(over):
    ending = closure("A-B", "06:00", at("07:00") + over, tracks=2)
    assert broken(day(tracks=4, closures=[ending]), *added(2)) == only("headway", over)
    starting = closure("A-B", at("07:00:01") - over, "08:00", tracks=2)
    assert broken(day(tracks=4, closures=[starting]), *added(2)) == only("headway", over)


def test_a_train_that_entered_before_a_partial_closure_keeps_its_own_lane():
    narrowed = day(FIRST, tracks=4, closures=[closure("A-B", "07:00:30", "08:00", tracks=2)])
    assert not broken(narrowed, *added(1, "07:01", "07:11"))


@both_sides
def test_a_section_holds_its_running_time_over_the_headway_rounded_up(over):
    queue = added(1, "07:00", "07:30") + added(1, "07:02", "07:32")
    third = added(1, moved("07:30", -over), "07:34")
    assert broken(day(minutes=3), *queue, *third) == only("headway", over)


@pytest.mark.parametrize(("tracks", "room"), [(2, 1), (4, 2)])
def test_the_shortest_section_holds_a_train_in_each_lane(tracks, room):
    queue = [extra(f"A 07:0{2 * n}, B 07:3{2 * n}") for n in range(3)]
    assert not broken(day(minutes=0, tracks=tracks), *queue[:room])
    assert broken(day(minutes=0, tracks=tracks), *queue[: room + 1]) == {"headway"}


@pytest.mark.parametrize("second", ["A 07:00, B 07:00", "A 07:00, B 07:01"])
def test_a_section_holds_as_many_as_were_published_in_it(second):
    busy = day(train("first", "A 07:00, B 07:01"), train("second", second), minutes=1)
    queue = [extra(f"A 08:0{2 * n}, B 08:3{2 * n}") for n in range(3)]
    assert not broken(busy, *queue[:2])
    assert broken(busy, *queue) == {"headway"}


def test_with_no_headway_a_section_has_no_limit():
    assert not broken(day(headway_minutes=0), *added(8))
