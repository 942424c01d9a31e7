import pytest

from tests.builders import (
    bus,
    case,
    delay,
    extra,
    fleet_cut,
    seen,
    service,
    shifted,
    situation,
    train,
)
from tests.rules.verdicts import both_sides, broken, moved, only, railway

LINE = railway("A-B-C-D", "A-X-B")
UP = train("up", "A 07:00, B 07:08-07:09, (C) 07:19, D 07:29")


def day(*events, now=None, up=UP, **operations):
    return situation(case(LINE, up, operations=operations), *events, now=now)


def up(text):
    return service("up", text)


@both_sides
def test_a_run_takes_its_published_time(over):
    assert broken(day(), up(f"A 07:00, B {moved('07:08', -over)}")) == only("timing", over)


@both_sides
@pytest.mark.parametrize(("margin", "least"), [(5, 456), (7, 447), (10, 432)])
def test_the_margin_shortens_a_run_to_the_whole_second_above(over, margin, least):
    quick = up(f"A 07:00, B {moved('07:00', least - over)}")
    assert broken(day(running_margin_percent=margin), quick) == only("timing", over)


@both_sides
def test_a_new_run_takes_the_sections_time_with_no_margin(over):
    situation = day(running_margin_percent=10)
    assert broken(situation, extra(f"A 08:00, B {moved('08:10', -over)}")) == only("timing", over)
    detour = up(f"A 07:00, (X) 07:10, B {moved('07:20', -over)}")
    assert broken(situation, detour) == only("timing", over)


@both_sides
def test_a_bus_takes_longer_than_a_train(over):
    assert broken(day(), bus(f"A 08:00, B {moved('08:20', -over)}")) == only("timing", over)


@both_sides
def test_a_dwell_takes_its_published_time(over):
    late = up(f"A 07:10, B 07:18-{moved('07:19', -over)}, (C) 07:29, D 07:39")
    assert broken(day(), late) == only("timing", over)


@both_sides
def test_a_new_stop_takes_the_usual_dwell(over):
    added = extra(f"A 08:00, B 08:10-{moved('08:10:30', -over)}, C 08:21")
    assert broken(day(), added) == only("timing", over)


@both_sides
def test_an_added_stop_takes_the_usual_dwell(over):
    stopping = up(f"A 07:00, B 07:08-07:09, C 07:19-{moved('07:19:30', -over)}, D 07:31")
    assert broken(day(), stopping) == only("timing", over)


@both_sides
def test_an_added_stop_slows_the_next_run(over):
    stopping = up(f"A 07:00, B 07:08-07:09, C 07:19-07:20, D {moved('07:31', -over)}")
    assert broken(day(), stopping) == only("timing", over)


@both_sides
@pytest.mark.parametrize("start", ["C", "(C)"])
def test_starting_where_the_train_passes_is_an_added_stop(over, start):
    assert broken(day(), up(f"{start} 07:19, D {moved('07:30', -over)}")) == only("timing", over)


@both_sides
def test_a_skipped_stop_saves_its_dwell_and_some_of_the_next_run(over):
    skipping = up(f"A 07:00, (B) 07:08, (C) {moved('07:17', -over)}, D 07:29")
    assert broken(day(), skipping) == only("timing", over)


@both_sides
def test_a_skipped_stop_saves_at_most_half_the_next_run(over):
    skipping = up(f"A 07:00, (B) 07:08, (C) {moved('07:13', -over)}, D 07:29")
    assert broken(day(stop_loss_seconds=400), skipping) == only("timing", over)


@both_sides
def test_an_added_stop_costs_at_most_half_the_next_run(over):
    rest = up(f"C 07:19, D {moved('07:34', -over)}")
    assert broken(day(stop_loss_seconds=400), rest) == only("timing", over)


@both_sides
def test_no_train_leaves_a_stop_early(over):
    assert broken(day(), shifted(UP, -over)) == only("timing", over)


def test_a_train_may_pass_and_arrive_early():
    early = up("A 07:00, B 07:07:12-07:09, (C) 07:18, D 07:27")
    assert not broken(day(running_margin_percent=10), early)


def test_a_fleet_plan_may_leave_early():
    assert not broken(day(fleet_cut("L", "06:00", "09:00", 1)), shifted(UP, -300))


@both_sides
def test_a_delay_holds(over):
    late = shifted(UP, 420 - over, position=1)
    assert broken(day(delay("up", 1, 7)), late) == only("timing", over)


def test_a_delayed_train_cannot_run_as_published():
    assert broken(day(delay("up", 1, 7))) == {"timing"}


def test_a_delay_does_not_bind_a_train_that_ends_there():
    assert not broken(day(delay("up", 1, 7)), up("A 07:00, B 07:08"))


@both_sides
def test_a_train_cannot_leave_before_it_arrives(over):
    backwards = up(f"A 07:00, B 07:08-07:09, (C) 07:19-{moved('07:19', -over)}, D 07:29")
    assert broken(day(), backwards) == only("timing", over)


def test_an_observed_time_stands_however_quick_it_was():
    quick = up("A 07:00, B 07:07-07:07:20, (C) 07:19, D 07:29")
    assert not broken(day(seen("up", 1, "07:07", "07:07:20"), now="07:10"), quick)
