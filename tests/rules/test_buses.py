from dataclasses import replace

import pytest

from tests.builders import (
    bus,
    case,
    network,
    plan,
    situation,
    train,
)
from tests.rules.verdicts import both_sides, broken, moved, only
from turnout.model.situation import Working


def day(now=None, **buses):
    return situation(case(network("A-B-C"), train("up", "A 09:00, B 09:10"), buses=buses), now=now)


@both_sides
def test_a_bus_is_free_again_when_it_arrives(over):
    trips = bus("A 07:00, B 07:20"), bus("C 07:10, B 07:30")
    third = bus(f"B {moved('07:20', -over)}, A 07:40")
    assert broken(day(available=2), *trips, third) == only("buses", over)


def test_a_bus_is_on_the_road_while_it_stops():
    trips = bus("A 07:00, B 07:20-07:45, C 08:05"), bus("B 07:21, A 07:41")
    assert broken(day(available=1), *trips) == {"buses"}


@both_sides
def test_buses_take_their_lead_time_to_come(over):
    first = bus(f"A {moved('07:30', -over)}, B 07:50")
    assert broken(day(now="07:00"), first) == only("buses", over)


def test_a_bus_that_has_been_ordered_needs_no_more_notice_but_a_second_beside_it_does():
    ordered, second = (bus("A 07:10, B 07:30", id=name) for name in ("ordered", "second"))
    later = replace(day(now="07:00"), working=Working(plan(ordered), 6 * 3600))
    assert not broken(later, ordered)
    assert broken(later, ordered, second) == {"buses"}


def test_a_bus_in_the_past_breaks_only_this_rule():
    assert broken(day(now="07:00"), bus("A 06:00, B 06:20")) == {"buses"}


def test_buses_that_are_planned_in_advance_need_no_lead_time():
    assert not broken(day(), bus("A 00:00, B 00:20"))


@pytest.mark.parametrize("capacity", [80, 81])
def test_a_bus_holds_no_more_than_the_settings_say(capacity):
    assert broken(day(), bus("A 07:00, B 07:20", capacity=capacity)) == only("buses", capacity > 80)
