"""The rule `rotations`, and what the other rules say of moves."""

import pytest

from tests.builders import (
    case,
    closure,
    empty,
    failure,
    network,
    service,
    shifted,
    situation,
    train,
)
from tests.units.rotations import rotated
from turnout.model.plan import Move, Plan
from turnout.rules.checker import Checker

UP = train("up", "A 07:00, B 07:10-07:11, C 07:21")
DOWN = train("down", "C 07:40, B 07:50-07:51, A 08:01")
LATER = train("later", "C 15:00, B 15:10, A 15:20")
DIESEL = train("diesel", "A 09:00, B 09:10", unit_type="diesel")
RAILWAY = case(network("A-B-C", C={"spare_units": 1}), UP, DOWN, LATER, DIESEL)
RAILWAY = rotated(RAILWAY, "1: up down", "2: later", "3: diesel")


def findings(days, *troubles, railway=RAILWAY, **fields):
    listed = [
        own if isinstance(own, dict) else {"unit": unit, "services": own.split()}
        for unit, own in days.items()
    ]
    verdict = Checker(situation(railway, *troubles, until="12:00")).check(
        Plan(rotations=listed, **fields)
    )
    return [f"{each.rule}: {each.text}" for each in verdict.violations], verdict.warnings


def move(text):
    return Move(**dict(empty(text, id="move", line="L")))


def test_the_published_day_passes_and_so_does_a_swap():
    assert findings({}) == findings({"1": "up later", "2": "down"}) == ([], ())


@pytest.mark.parametrize(
    ("days", "fields", "fault"),
    [
        ({"1": "up"}, {}, "The 07:40 L from Station C has no unit."),
        ({"2": "down"}, {"cancelled": ["later"]}, "has 2 units, but is to have 1."),
        ({"1": "up down later", "2": ""}, {}, "15:00 L from Station C, but it is at Station A."),
        ({"1": "up down diesel", "3": ""}, {}, "but that needs another type of unit."),
        ({"9": "up"}, {}, "There is no unit 9."),
        ({"1": "up down nope"}, {}, "Unit 1 is to work nope, which is no train that runs."),
        ({}, {"cancelled": ["up"]}, "Unit 1 is to work the 07:40 L from Station C, but it is at"),
        ({}, {"services": [shifted(UP, 900)]}, "leaves at 07:40 and it is not ready until 07:41."),
        ({}, {"formations": [{"service": "up", "units": 2}]}, "has 1 unit, but is to have 2."),
        ({}, {"formations": [{"service": "up", "units": 1, "detaches": True}]}, "all of them."),
        ({}, {"moves": [move("A 10:00, B 10:10")]}, "empty train from Station A has no unit."),
    ],
)
def test_a_unit_cannot_work_what_it_cannot_reach(days, fields, fault):
    [found] = findings(days, **fields)[0]
    assert found.startswith("rotations: ") and fault in found


def test_a_failed_unit_works_nothing_more():
    ended = service("up", "A 07:00, B 07:10", id="up/1")
    failed = failure(UP, "B", "07:10", "07:30")
    assert "but it has failed" in findings({}, failed, services=[ended])[0][0]
    assert findings({"1": "up/1", "spare C 1": "down"}, failed, services=[ended]) == ([], ())
    assert "but it has failed" in str(findings({}, failure(DOWN, "C", "07:30", "09:00"))[0])


def test_a_move_keeps_the_rules_of_the_track():
    def faults(text, *troubles):
        days = {"1": "up down", "2": "move"}
        found = findings(days, *troubles, cancelled=["later"], moves=[move(text)])[0]
        return {each.partition(":")[0] for each in found}

    assert faults("C 10:00, (B) 10:10, A 10:20") == set()
    assert faults("C 07:41, (B) 07:53, A 08:03") == {"headway"}
    assert faults("C 10:00, (B) 10:05, A 10:20") == {"timing"}
    assert faults("C 10:00, (B) 10:10, A 10:20", closure("A-B", "10:00", "11:00")) == {"closure"}


def test_what_is_missing_later_or_tomorrow_is_a_warning():
    found = {"unit": "x", "services": ["later"], "is_missing": True}
    faults, (short,) = findings({"2": "", "x": found})
    assert not faults and short.text.startswith("Station C is short of 1 unit after 12:00")
    faults, (short,) = findings({"2": ""}, cancelled=["later"])
    assert not faults and short.text == "Station A ends the day short of 1 unit for tomorrow."
