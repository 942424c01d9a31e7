import pytest

from tests.builders import bus, case, extra, fleet_cut, service, situation, train
from tests.rules.verdicts import both_sides, broken, moved, only, railway, verdict

LINE = case(
    railway("A-B"),
    train("up1", "A 07:00, B 07:10"),
    train("up2", "A 07:40, B 07:50"),
    train("down1", "B 07:20, A 07:30"),
    train("down2", "B 08:00, A 08:10"),
    train("other", "A 07:05, B 07:15", line="M"),
    train("late", "A 09:00, B 09:10"),
    operations={"turn_minutes": 10},
)


def cut(now=None, **number):
    return situation(LINE, fleet_cut("L", "07:00", "09:00", **number), now=now)


def test_the_published_day_breaks_a_cut_and_is_told_by_how_much():
    (found,) = verdict(cut(keep=1)).violations
    assert (found.rule, found.text) == ("fleet", "2 trains run in one direction, but only 1 can.")


@pytest.mark.parametrize(
    ("cancelled", "is_broken"),
    [(("up1", "down2"), False), (("up1", "up2"), True), (("up1", "other", "late"), True)],
)
def test_only_the_lines_trains_of_the_period_count_each_way_by_itself(cancelled, is_broken):
    assert broken(cut(keep=1), cancelled=cancelled) == only("fleet", is_broken)


@pytest.mark.parametrize(
    ("added", "is_broken"),
    [
        (extra("A 08:30, B 08:40", line="L"), True),
        (extra("A 08:30, B 08:40", line="M"), False),
        (extra("A 09:30, B 09:40", line="L"), False),
        (bus("A 08:30, B 08:50"), False),
    ],
)
def test_an_extra_train_of_the_line_counts_too(added, is_broken):
    assert broken(cut(keep=1), added, cancelled=("up2", "down2")) == only("fleet", is_broken)


@both_sides
def test_a_unit_works_the_next_train_only_once_it_has_turned(over):
    assert broken(cut(units=1)) == set()
    late = service("up1", f"A {moved('07:00', over)}, B {moved('07:10', over)}")
    assert broken(cut(units=1), late) == only("fleet", over)


def test_a_unit_cannot_leave_twice_from_one_end():
    (found,) = verdict(cut(units=1), cancelled=("down1",)).violations
    assert found.text == "The trains that run need 2 units, but have only 1."


def test_trains_that_left_before_a_cut_was_reported_break_no_rule_but_no_more_may_run():
    assert broken(cut(now="07:45", keep=1)) == {"fleet"}
    assert broken(cut(now="07:45", keep=1), cancelled=("down2",)) == set()


def test_each_of_two_cuts_is_checked():
    cuts = fleet_cut("L", "07:00", "09:00", keep=1), fleet_cut("L", "07:30", "10:00", keep=1)
    both = situation(LINE, *cuts)
    assert len(verdict(both).violations) == 2
    assert broken(both, cancelled=("up1", "down1")) == {"fleet"}
    assert broken(both, cancelled=("up2", "down1")) == set()
