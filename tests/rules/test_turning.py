import pytest

from tests.builders import (
    bus,
    case,
    empty,
    extra,
    service,
    shifted,
    situation,
    train,
)
from tests.rules.verdicts import both_sides, broken, moved, only, railway

UP = train("up", "A 07:00, B 07:10-07:11, C 07:21")


def day(*trains, cannot_turn=""):
    line = railway("A-B-C", "B-X", "A-C", **{code: {"turn": False} for code in cannot_turn})
    return situation(case(line, *trains))


@pytest.mark.parametrize("part", ["A 07:00, B 07:10", "B 07:11, C 07:21"], ids=["ends", "starts"])
def test_a_train_is_cut_only_at_a_turning_station(part):
    assert not broken(day(UP), service("up", part))
    assert broken(day(UP, cannot_turn="B"), service("up", part)) == {"turning"}


def test_a_train_starts_and_ends_at_its_own_ends_whatever_they_are():
    assert not broken(day(UP, cannot_turn="ABC"), shifted(UP, 60))


def test_another_trains_terminus_is_no_place_to_cut_a_train():
    local = train("local", "X 08:00, B 08:10")
    assert broken(day(UP, local, cannot_turn="B"), service("up", "A 07:00, B 07:10")) == {"turning"}


@pytest.mark.parametrize("added", [extra, empty])
def test_an_added_train_may_also_use_any_published_terminus(added):
    assert not broken(day(UP, cannot_turn="ABC"), added("C 08:00, (B) 08:10, A 08:20"))
    assert broken(day(UP, cannot_turn="B"), added("C 08:00, B 08:10")) == {"turning"}
    assert broken(day(UP, cannot_turn="B"), added("B 08:00, A 08:10")) == {"turning"}


def test_a_bus_turns_anywhere():
    assert not broken(day(UP, cannot_turn="BX"), bus("B 08:00, X 08:20"))


def backing_out(leaves):
    return service("up", f"A 07:00, B 07:10-{leaves}, (A) 07:25, C 07:35")


@both_sides
def test_a_new_reversal_takes_the_turn_time(over):
    assert broken(day(UP), backing_out(moved("07:15", -over))) == only("turning", over)


def test_a_new_reversal_needs_a_turning_station():
    assert broken(day(UP, cannot_turn="B"), backing_out("07:15")) == {"turning"}


def test_a_published_reversal_needs_neither():
    reversing = train("up", "A 07:00, B 07:10-07:11, X 07:21-07:22, B 07:32-07:33, C 07:43")
    assert not broken(day(reversing, cannot_turn="X"), shifted(reversing, 900))
