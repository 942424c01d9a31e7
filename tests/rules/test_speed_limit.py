import pytest

from tests.builders import bus, case, extra, service, situation, speed_limit, train
from tests.rules.verdicts import both_sides, broken, moved, only, railway, verdict

# 10 km in 10 minutes, so 30 km/h takes twice as long.
LINE = case(railway("A-B"), train("up", "A 07:00, B 07:10"))


@both_sides
@pytest.mark.parametrize(
    ("start", "end", "arrival"),
    [
        ("06:00", "08:00", "07:20"),
        ("07:05", "08:00", "07:15"),
        ("06:00", "07:10", "07:15"),
        ("07:02", "07:06", "07:12"),
    ],
    ids=["throughout", "begins on the way", "ends on the way", "both"],
)
def test_a_run_is_slow_for_as_long_as_the_limit_holds(start, end, arrival, over):
    slow = situation(LINE, speed_limit("A-B", 30, start, end))
    run = service("up", f"A 07:00, B {moved(arrival, -over)}")
    assert broken(slow, run) == only("speed_limit", over)


def test_it_says_when_the_train_can_arrive():
    (found,) = verdict(situation(LINE, speed_limit("A-B", 30, "06:00", "08:00"))).violations
    assert found.text.endswith("under the limit of 30 km/h it cannot arrive before 07:20.")


def test_a_limit_above_the_published_speed_changes_nothing():
    assert broken(situation(LINE, speed_limit("A-B", 60, "06:00", "08:00"))) == set()


def test_it_holds_both_ways_and_for_added_trains_but_not_for_buses():
    slow = situation(LINE, speed_limit("A-B", 20, "07:30", "09:00"))
    assert broken(slow, extra("B 07:40, A 08:00")) == {"speed_limit"}
    assert broken(slow, bus("B 07:40, A 08:00")) == set()


def test_nobody_has_slowed_down_before_now():
    late_news = situation(LINE, speed_limit("A-B", 30, "06:00", "08:00"), now="07:05")
    assert broken(late_news, service("up", "A 07:00, B 07:15")) == set()


@both_sides
def test_nothing_passes_while_a_single_line_is_set_up(over):
    slow = situation(LINE, speed_limit("A-B", 30, "06:55", "09:00", tracks=1, setup=600))
    run = service("up", f"A {moved('07:05', -over)}, B 07:25")
    assert broken(slow, run) == only("closure", over)


def test_with_all_tracks_open_trains_still_cross():
    up, down = service("up", "A 07:00, B 07:20"), extra("B 07:05, A 07:25")
    for tracks, rules in (0, set()), (1, {"single_line"}):
        slow = situation(LINE, speed_limit("A-B", 30, "06:00", "09:00", tracks=tracks))
        assert broken(slow, up, down) == rules
