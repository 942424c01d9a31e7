from dataclasses import replace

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
from tests.rules.verdicts import broken, railway
from turnout.model.plan import Service, ServiceCall

LINE = railway("A-B-C-D", "B-X-C")
UP = train("up", "A 07:00, B 07:10-07:11, C 07:21-07:22, D 07:32")
DAY = situation(case(LINE, UP))
DIVERTED = service("up", "A 07:00, B 07:10-07:11, (X) 07:21, C 07:31-07:32, D 07:42")
TO_X = service("up", "A 07:00, B 07:10-07:11, X 07:21")
FROM_X = service("up", "X 07:11, C 07:21-07:22, D 07:32")


@pytest.mark.parametrize("added", [extra, empty, bus])
def test_consecutive_calls_are_joined_by_a_section(added):
    assert not broken(DAY, added("A 08:00, (B) 08:20, C 08:40"))
    assert broken(DAY, added("A 08:00, C 08:40")) == {"route"}


def test_a_train_cannot_leave_out_a_station_that_it_passes():
    assert broken(DAY, service("up", "A 07:00, C 07:21-07:22, D 07:32")) == {"route"}


def test_a_detour_may_rejoin_the_route():
    assert not broken(DAY, DIVERTED)


@pytest.mark.parametrize("elsewhere", [TO_X, FROM_X])
def test_a_train_may_end_or_start_at_another_terminal_if_trains_can_turn_there(elsewhere):
    assert not broken(DAY, elsewhere)
    no_turning = situation(case(railway("A-B-C-D", "B-X-C", X={"turn": False}), UP))
    assert broken(no_turning, elsewhere) == {"turning"}


def test_another_terminal_takes_the_place_of_all_the_way_beyond_or_before():
    assert broken(DAY, TO_X, service("up", "C 07:22, D 07:32")) == {"route"}
    assert broken(DAY, service("up", "A 07:00, B 07:10"), FROM_X) == {"route"}


def test_a_service_of_a_train_makes_at_least_one_of_its_calls():
    day = situation(case(railway("A-B-C-D", "B-X-Y"), UP))
    assert broken(day, service("up", "X 07:11, Y 07:21")) == {"route"}


def test_a_train_cannot_run_backwards():
    assert broken(DAY, service("up", "D 08:00, C 08:10")) == {"route"}


def test_the_parts_of_a_train_may_touch_but_not_overlap():
    rest = service("up", "B 07:11, C 07:21-07:22, D 07:32")
    assert not broken(DAY, service("up", "A 07:00, B 07:10"), rest)
    assert broken(DAY, service("up", "A 07:30, B 07:40-07:41, C 07:51"), rest) == {"route"}


def test_a_train_may_run_in_three_parts():
    parts = "A 07:00, B 07:10", "B 07:11, C 07:21", "C 07:22, D 07:32"
    assert not broken(DAY, *(service("up", part) for part in parts))


def test_a_late_first_part_may_still_run_when_the_second_leaves():
    assert not broken(DAY, service("up", "A 07:20, B 07:30"), service("up", "C 07:22, D 07:32"))


class TestAnotherOperatorsTrain:
    day = situation(case(LINE, replace(UP, fixed=True)))

    def test_may_be_late(self):
        assert not broken(self.day, shifted(UP, 600))

    def test_cannot_be_cancelled(self):
        assert broken(self.day, cancelled=["up"]) == {"route"}

    @pytest.mark.parametrize(
        "changed",
        [
            service("up", "A 07:00, B 07:10"),
            service("up", "A 07:00, (B) 07:10, C 07:21-07:22, D 07:32"),
            DIVERTED,
        ],
        ids=["cut short", "skipping", "diverted"],
    )
    def test_cannot_be_replanned(self, changed):
        assert broken(self.day, changed) == {"route"}


@pytest.mark.parametrize(
    "nonsense",
    [
        service("down", "A 08:00, B 08:10"),
        service("up", "A 08:00, B 08:20", kind="bus"),
        extra("A 08:00, Z 08:10"),
        extra("A 08:00"),
        extra("A 08:00, B 08:10", id="up"),
        Service(id="timeless", calls=(ServiceCall(station="A"), ServiceCall(station="B"))),
    ],
    ids=["unknown train", "train as bus", "unknown station", "one call", "taken id", "no times"],
)
def test_a_service_that_makes_no_sense_breaks_only_this_rule(nonsense):
    assert broken(DAY, nonsense) == {"route"}


def test_a_cancelled_train_exists_and_does_not_run():
    assert not broken(DAY, cancelled=["up"])
    assert broken(DAY, cancelled=["down"]) == {"route"}
    assert broken(DAY, shifted(UP, 60), cancelled=["up"]) == {"route"}
