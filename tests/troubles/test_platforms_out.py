"""A station with some of its platforms out, and one that is evacuated."""

import pytest

from tests.builders import at, case, network, plan, shifted, train
from tests.replanning.line import hold, visits
from tests.troubles.reading import read, refusal, troubled
from turnout.evaluate import evaluate
from turnout.words import WallClock

UP = train("up", "A 07:00, B 07:10-07:12, C 07:22")
DOWN = train("down", "C 07:01, B 07:11-07:13, A 07:23")
OUT = {"at": "B", "start": "06:30", "end": "08:00"}


def crossing(**station):
    return case(network("A-B-C", B=station), UP, DOWN)


@pytest.mark.parametrize(
    ("station", "told"),
    [({"platforms": 2}, {"platforms": 1}), ({}, {"platforms": 1}), ({}, {"platforms_left": 1})],
)
def test_trains_take_the_last_platform_in_turn(station, told):
    railway = crossing(**station)
    situation = troubled(railway, closures=[OUT | told])
    (breach,) = evaluate(situation, plan()).violations
    assert (breach.rule, breach.time) == ("platforms_out", at("07:11"))
    assert not evaluate(situation, plan(shifted(DOWN, 179))).feasible
    assert evaluate(situation, plan(shifted(DOWN, 180))).feasible
    assert visits(hold(situation), "down", railway)[1].arrival == at("07:14")


def test_nothing_changes_where_enough_are_left():
    situation = troubled(crossing(platforms=4), closures=[OUT | {"platforms": 2}])
    assert hold(situation).services == ()


def test_a_train_waits_no_longer_than_the_platform_is_out():
    railway = crossing(platforms=2)
    situation = troubled(railway, closures=[OUT | {"platforms": 1, "end": "07:12"}])
    assert visits(hold(situation), "down", railway)[1].arrival == at("07:12")


def test_on_a_single_line_one_train_waits_at_the_station_before():
    railway = case(network("A-B-C", tracks=1, B={"platforms": 2}), UP, DOWN)
    situation = troubled(railway, closures=[OUT | {"platforms": 1, "end": "12:00"}])
    held = hold(situation)
    assert evaluate(situation, held).feasible
    assert 20 < held.figures.worst_delay_minutes < 45, "They are not to meet head on."


def test_a_train_that_ends_there_keeps_its_platform_while_it_turns():
    ending = train("in", "A 06:58, B 07:08")
    railway = case(network("A-B-C"), ending, DOWN, operations={"turn_minutes": 6})
    situation = troubled(railway, closures=[OUT | {"platforms_left": 1}])
    assert not evaluate(situation, plan()).feasible
    assert visits(hold(situation), "down", railway)[1].arrival == at("07:14")


def test_unknown_platforms_are_counted_from_the_timetable_and_the_result_says_so():
    third = train("third", "A 07:02, B 07:12-07:15, C 07:25")
    situation = troubled(case(network("A-B-C"), UP, DOWN, third), closures=[OUT | {"platforms": 1}])
    assert [each.platforms_left for each in situation.restrictions] == [2]
    said = evaluate(situation, plan()).assumptions
    assert any("need 3, so the plans count on 2" in each for each in said)


@pytest.mark.parametrize(
    ("told", "line", "news"),
    [
        ({"platforms": 1}, "Station B: 1 platform out 06:30–08:00", "Delays at Station B from"),
        ({"evacuated": True}, "Station B evacuated 06:30–08:00", "B is evacuated and closed from"),
    ],
)
def test_the_words(told, line, news):
    (closure,) = read(crossing(), closures=[OUT | told]).closures
    assert closure.line(crossing()) == line
    assert news in closure.news(crossing().network, WallClock())


@pytest.mark.parametrize(
    ("told", "key", "cause"),
    [
        ({"platforms": 2}, "platforms", "has only 2 platforms"),
        ({"platforms_left": 2}, "platforms_left", "Fewer must be left"),
        ({"platforms": 1, "platforms_left": 1}, "platforms", "not both"),
        ({"platforms": 1, "evacuated": True}, "evacuated", "as a whole"),
        ({"platforms": 1, "at": None, "between": ["A", "B"]}, "platforms", "at one station"),
        ({"platforms": 0}, "platforms", "1"),
    ],
)
def test_what_cannot_be_is_refused(told, key, cause):
    field, said = refusal(crossing(platforms=2), closures=[OUT | told])
    assert field == f"closures[0].{key}" and cause in said
