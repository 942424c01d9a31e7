import pytest

from tests.builders import bus, case, empty, extra, no_stop, service, situation, train
from tests.rules.verdicts import both_sides, broken, moved, only, railway, verdict

UP = train("up", "A 07:00, B 07:10-07:11, C 07:21")
THROUGH = service("up", "A 07:00, (B) 07:10-07:11, C 07:21")
LINE = case(railway("A-B-C"), UP)
SHUT = situation(LINE, no_stop("B", "07:05", "08:00"))


def test_a_train_may_pass_but_not_stop():
    assert broken(SHUT, THROUGH) == set()
    (found,) = verdict(SHUT).violations
    assert (found.rule, found.text) == (
        "no_stop",
        "The 07:00 L from Station A stops at Station B at 07:10, but trains cannot stop there "
        "from 07:05 to 08:00.",
    )


@both_sides
def test_it_goes_by_the_arrival(over):
    starts = situation(LINE, no_stop("B", moved("07:10", 1 - over), "08:00"))
    ends = situation(LINE, no_stop("B", "07:00", moved("07:10", over)))
    assert broken(starts) == broken(ends) == only("no_stop", over)


@pytest.mark.parametrize(
    "turning",
    [
        [service("up", "A 07:00, (B) 07:10")],
        [THROUGH, extra("C 07:30, (B) 07:40")],
        [THROUGH, extra("C 07:30, (B) 07:40-07:45, C 07:55")],
    ],
    ids=["cut short", "extra", "reversed"],
)
def test_no_train_turns_there(turning):
    assert broken(SHUT, *turning) == {"no_stop"}


def test_buses_and_empty_units_may_use_it():
    assert broken(SHUT, THROUGH, bus("A 07:10, B 07:30"), empty("C 07:30, B 07:40")) == set()


def test_a_published_terminus_is_reached_without_passengers():
    shut = situation(LINE, no_stop("C", "07:05", "08:00"))
    assert broken(shut) == {"no_stop"}
    assert broken(shut, service("up", "A 07:00, B 07:10-07:11, (C) 07:21")) == set()


def test_passing_needs_no_notice_and_binds_another_operator_too():
    theirs = case(railway("A-B-C"), train("up", "A 07:00, B 07:10-07:11, C 07:21", fixed=True))
    assert broken(situation(theirs, no_stop("B", "07:09", "08:00"), now="07:09"), THROUGH) == set()
    elsewhere = situation(theirs, no_stop("A", "07:09", "08:00"), now="07:09")
    assert broken(elsewhere, THROUGH) == {"route", "past"}
