import pytest

from tests.builders import (
    at,
    case,
    delay,
    empty,
    extra,
    seen,
    service,
    shifted,
    situation,
    train,
)
from tests.rules.verdicts import both_sides, broken, moved, only, railway

LINE = railway("A-B-C-D", "B-X-C", "B-D")
UP = train("up", "A 07:00, B 07:10-07:11, (C) 07:21, D 07:31")
OTHER = train("other", "D 06:50, C 07:00")
KNOCK_ON = delay("other", 0, 0)
"""A delay before `now`, after which any train may have been late."""


def day(now, *events, **operations):
    return situation(case(LINE, UP, OTHER, operations=operations), *events, now=now)


def up(text):
    return service("up", text)


@both_sides
def test_a_train_can_be_cancelled_or_held_until_it_has_left(over):
    now = at("07:00") + over
    assert broken(day(now), cancelled=["up"]) == only("past", over)
    assert broken(day(now), shifted(UP, 60)) == only("past", over)


@both_sides
def test_a_train_can_be_cut_short_until_it_has_gone_on(over):
    assert broken(day(at("07:11") + over), up("A 07:00, B 07:10")) == only("past", over)


@both_sides
def test_an_arrival_before_now_keeps_its_time(over):
    assert broken(day(at("07:10") + over), up("A 07:00, B 07:12")) == only("past", over)


def test_nothing_is_past_when_the_disruption_is_known_in_advance():
    assert not broken(day(None), extra("A 00:00, B 00:10"), cancelled=["up"])


@both_sides
def test_a_train_between_stations_arrives_no_sooner_than_now(over):
    quick = up(f"A 07:00, B {moved('07:09:30', -over)}")
    assert broken(day("07:09:30", running_margin_percent=10), quick) == only("past", over)


@both_sides
def test_what_was_due_after_the_first_delay_may_have_been_late(over):
    first_delay = seen("other", 1, arrival=at("07:00:30"))
    early = train("up", f"A {moved('07:00', -over)}, B 07:10")
    late = situation(case(LINE, early, OTHER), first_delay, now="07:05")
    observed = service("other", "D 06:50, C 07:00:30")
    assert broken(late, observed, shifted(early, 60)) == only("past", over)


@both_sides
def test_what_was_due_after_the_first_delay_cannot_have_been_early(over):
    quick = up(f"A 07:00, B {moved('07:10', -over)}")
    assert broken(day("07:10:30", KNOCK_ON, running_margin_percent=10), quick) == only("past", over)


def test_what_was_due_after_the_first_delay_cannot_be_dropped():
    assert broken(day("07:05", KNOCK_ON), cancelled=["up"]) == {"past"}


@both_sides
def test_a_train_delayed_until_now_can_still_be_cancelled(over):
    late = day(at("07:15") + over, delay("up", 0, 15))
    assert broken(late, cancelled=["up"]) == only("past", over)


@both_sides
def test_a_delay_carries_on_to_the_trains_next_departure(over):
    late = day(at("07:16") + over, delay("up", 0, 5))
    assert broken(late, up("A 07:05, B 07:15")) == only("past", over)


@both_sides
def test_a_train_seen_late_can_be_cut_short_until_it_is_due_to_go_on(over):
    late = day(at("07:16") + over, seen("up", 1, arrival="07:15"))
    assert broken(late, up("A 07:00, B 07:15")) == only("past", over)


@pytest.mark.parametrize("off", [-1, 0, 1])
def test_an_observed_time_holds_exactly(off):
    late = day("07:05", seen("up", 0, departure="07:02"))
    assert broken(late, shifted(UP, 120 + off)) == only("past", off)


def test_a_train_seen_late_can_neither_run_as_published_nor_be_cancelled():
    late = day("07:05", seen("up", 0, departure="07:02"))
    assert broken(late) == broken(late, cancelled=["up"]) == {"past"}


@both_sides
@pytest.mark.parametrize("added", [extra, empty])
def test_an_added_train_needs_the_lead_time(over, added):
    assert broken(day(at("07:55") + over), added("A 08:00, B 08:10")) == only("past", over)


@both_sides
def test_a_start_away_from_the_origin_needs_the_lead_time(over):
    parts = up("A 07:00, B 07:10"), up("B 07:11, (C) 07:21, D 07:31")
    assert broken(day(at("07:06") + over), *parts) == only("past", over)


@both_sides
@pytest.mark.parametrize("detour", ["(X) 07:21, (C) 07:31, D 07:41", "D 07:21"])
def test_a_detour_needs_the_lead_time(over, detour):
    diverted = up(f"A 07:00, B 07:10-07:11, {detour}")
    assert broken(day(at("07:06") + over), diverted) == only("past", over)


@both_sides
def test_a_skipped_stop_needs_the_lead_time(over):
    skipping = up("A 07:00, (B) 07:10, (C) 07:21, D 07:31")
    assert broken(day(at("07:05") + over), skipping) == only("past", over)


@both_sides
def test_an_added_stop_needs_the_lead_time(over):
    stopping = up("A 07:00, B 07:10-07:11, C 07:21-07:22, D 07:33")
    assert broken(day(at("07:16") + over), stopping) == only("past", over)


def test_a_train_can_be_held_or_ended_at_once_where_it_was_to_pass():
    assert not broken(day("07:21"), up("A 07:00, B 07:10-07:11, (C) 07:21-07:40, D 07:50"))
    assert not broken(day("07:21"), up("A 07:00, B 07:10-07:11, C 07:21"))
