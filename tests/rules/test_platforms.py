import pytest

from tests.builders import (
    at,
    bus,
    case,
    empty,
    extra,
    service,
    shifted,
    situation,
    train,
)
from tests.rules.verdicts import ANY_UNIT, both_sides, broken, moved, only, railway, verdict

UP = train("up", "A 07:00, B 07:10-07:15, C 07:25")
CUT = "A 07:00, B 07:10"


def day(platforms, *trains, **station):
    line = railway(
        "A-B-C", "X-B-Y", sections={"A-B": ANY_UNIT}, B={"platforms": platforms} | station
    )
    return situation(case(line, *trains))


def through(stations, arrival, dwell=0):
    """An extra train that is at B at that time, between the two other stations."""
    start, end = stations
    stay = f"{moved(arrival, 0)}-{moved(arrival, dwell)}"
    return extra(f"{start} {moved(arrival, -600)}, (B) {stay}, {end} {moved(arrival, dwell + 600)}")


@both_sides
def test_even_a_passing_train_needs_a_free_track(over):
    assert broken(day(1, UP), through("CA", at("07:15") - over)) == only("platforms", over)
    assert broken(day(1, UP), through("CA", at("07:09:59") + over)) == only("platforms", over)


def test_a_station_holds_as_many_as_it_has_platforms():
    others = [through(way, "07:11", 60) for way in ("CA", "XY", "YX")]
    assert not broken(day(3, UP), *others[:2])
    assert broken(day(3, UP), *others) == {"platforms"}
    assert not broken(day(None, UP), *others)


def test_a_station_holds_as_many_as_were_published_in_it():
    busy = day(1, UP, train("down", "C 07:00, B 07:10-07:15, A 07:25"))
    others = [through(way, "09:00") for way in ("CA", "XY", "YX")]
    assert not broken(busy, *others[:2])
    assert broken(busy, *others) == {"platforms"}


def test_a_bus_takes_no_platform():
    assert not broken(day(1, UP), bus("A 06:51, B 07:11-07:12, C 07:32"))


@pytest.mark.parametrize("run", ["B 07:10, C 07:20", "A 07:00, B 07:10"], ids=["start", "end"])
@pytest.mark.parametrize("off", [-1, 0, 1])
def test_a_published_start_or_end_holds_a_track_for_an_instant(run, off):
    passing = through("XY", at("07:10") + off)
    assert broken(day(1, train("short", run)), passing) == only("platforms", off == 0)


@pytest.mark.parametrize(
    ("ending", "cancelled"),
    [(service("up", CUT), []), (empty(CUT), ["up"]), (extra(CUT), ["up"])],
    ids=["cut short", "empty", "extra"],
)
def test_a_unit_that_nothing_takes_away_holds_its_track_for_ever(ending, cancelled):
    assert not broken(day(1, UP), ending, cancelled=cancelled)
    assert broken(day(1, UP), ending, through("XY", "23:00"), cancelled=cancelled) == {"platforms"}


@both_sides
def test_a_train_cut_short_holds_its_track_until_its_unit_leaves(over):
    turn = service("up", CUT), extra("B 07:30, A 07:40")
    assert broken(day(1, UP), *turn, through("XY", at("07:30") - over)) == only("platforms", over)


@both_sides
def test_a_unit_leaves_with_the_service_that_it_forms(over):
    services = service("up", CUT, forms="back"), extra("B 07:50, A 08:00", id="back")
    services += extra("B 07:30, C 07:40"), through("XY", "07:40", 900)
    assert broken(day(2, UP), *services, through("YX", at("07:50") - over)) == only(
        "platforms", over
    )


@both_sides
def test_a_service_that_leaves_before_the_turn_is_over_does_not_take_the_unit(over):
    turn = service("up", CUT), extra(f"B {moved('07:15', -over)}, A 07:25")
    assert broken(day(1, UP), *turn) == only("platforms", over)


def test_a_service_of_another_type_does_not_take_the_unit():
    other = extra("B 07:30, A 07:40", unit_type="diesel")
    assert broken(day(1, UP), service("up", CUT), other) == {"platforms"}


@pytest.mark.parametrize("forms", [None, "back"])
def test_one_service_takes_away_one_unit(forms):
    services = service("up", CUT), extra("C 07:05, B 07:15", forms=forms)
    services += extra("B 07:30, A 07:40", id="back"), through("XY", "08:00")
    assert not broken(day(2, UP), *services)
    assert broken(day(2, UP), *services, through("YX", "08:00")) == {"platforms"}


def test_a_service_that_another_unit_forms_does_not_take_the_unit():
    services = service("up", CUT), extra("C 07:05, B 07:15", forms="back")
    services += (extra("B 07:30, A 07:40", id="back"),)
    assert not broken(day(2, UP), *services, through("CY", "08:00"))
    assert broken(day(2, UP), *services, through("AY", "08:00")) == {"platforms"}


@both_sides
@pytest.mark.parametrize("way", ["AC", "AY", "XC"])
def test_at_a_small_station_a_train_arrives_a_headway_after_the_one_before_has_left(over, way):
    assert broken(day(2, UP), through(way, at("07:17") - over, 60)) == only("platforms", over)


def test_a_larger_station_takes_two_trains_from_one_direction():
    assert not broken(day(3, UP), through("AC", "07:12", 300))


@pytest.mark.parametrize("way", ["CA", "XY"])
def test_trains_with_no_way_in_or_out_in_common_do_not_wait_for_each_other(way):
    assert not broken(day(2, UP), through(way, "07:12"))


@both_sides
def test_trains_published_closer_keep_that_gap_when_late(over):
    second = train("second", "A 07:06, B 07:16-07:20, C 07:30")
    late = shifted(UP, 600), shifted(second, 600 - over)
    assert broken(day(2, UP, second), *late) == only("platforms", over)


@both_sides
def test_trains_published_side_by_side_may_stay_so(over):
    second = train("second", f"A 07:05, B {moved('07:14:59', over)}-07:20, C 07:30")
    assert broken(day(2, UP, second), shifted(UP, 120)) == only("platforms", over)


def test_trains_published_as_arriving_together_may_stay_side_by_side():
    passing = train("passing", "X 07:00, (B) 07:10, C 07:20")
    assert not broken(day(2, UP, passing), shifted(passing, 60))


@pytest.mark.parametrize(
    "turn",
    [
        [service("up", CUT), extra("B 07:30, A 07:40")],
        [extra("A 07:10, B 07:20-07:30, A 07:40")],
    ],
    ids=["turns", "reverses"],
)
def test_a_train_that_goes_back_blocks_only_those_that_follow_it_in(turn):
    assert not broken(day(2, UP), *turn, through("CA", "07:25"))
    assert broken(day(2, UP), *turn, through("AY", "07:25")) == {"platforms"}


def test_a_start_from_stock_does_not_wait_for_the_train_at_the_platform():
    assert not broken(day(2, UP), extra("B 07:12, C 07:22"))


@both_sides
def test_a_train_arrives_a_headway_after_a_start_from_stock_in_its_direction(over):
    assert broken(day(2, UP), extra(f"B {moved('07:08', over)}, C 07:19")) == only(
        "platforms", over
    )


@pytest.mark.parametrize(("platforms", "way"), [(1, "CA"), (2, "AY")])
def test_a_guessed_limit_gives_a_warning(platforms, way):
    found = verdict(day(platforms, UP, guessed=frozenset({"platforms"})), through(way, "07:12"))
    assert found.feasible
    assert [warning.rule for warning in found.warnings] == ["platforms"]
    assert "guess" in found.warnings[0].text
