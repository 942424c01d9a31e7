"""What a station announces."""

import csv
import io
from dataclasses import replace
from datetime import date

from tests.builders import (
    at,
    bus,
    case,
    closure,
    delay,
    extra,
    fleet_cut,
    network,
    no_stop,
    plan,
    service,
    shifted,
    situation,
    train,
)
from tests.results.announcements.tellers import any_trouble, said, teller, until_reopening
from turnout.live.exports import as_csv
from turnout.model.budget import Budget
from turnout.model.clock import format_minute
from turnout.results.announcements import Teller
from turnout.solve import solve

NAMES = {
    code: {"name": name}
    for code, name in zip("ABCD", ("Ash", "Bay St.", "Cove", "Dale"), strict=True)
}


def every_ten_minutes(trains, first="07:00"):
    def calls(number):
        times = (format_minute(at(first) + 600 * (number + n)) for n in range(4))
        return ", ".join(f"{code} {time}" for code, time in zip("ABCD", times, strict=True))

    return case(
        network("A-B-C-D", **NAMES), *(train(f"t{n}", calls(n), "S1") for n in range(trains))
    )


RAILWAY = every_ten_minutes(6)
BLOCKED = situation(RAILWAY, closure("B-C", "07:05", "07:35"), now="06:55")
CUT = service("t0", "A 07:00, B 07:10")


def test_stations_tell_the_time_on_the_wall_when_the_clocks_go_forward():
    night = every_ten_minutes(2, "26:00")
    eve = night.settings.model_copy(update={"date": date(2026, 3, 28), "timezone": "Europe/Berlin"})
    closed = situation(replace(night, settings=eve), closure("B-C", "26:05", "52:00"), now="25:55")
    told = teller(closed, plan(service("t0", "A 26:00, B 26:10"), bus("B 26:15, C 26:35")))
    assert [each.text for each in told.news(0)] == [
        "No trains between Bay St. and Cove from 03:05 until about Mon 30 Mar 05:00."
    ]
    assert said(told, "B") == [
        "The 03:10 S1 to Dale ends here. All change, please.",
        "A bus to Cove leaves at 03:15.",
    ]


def test_each_station_hears_what_a_train_that_is_cut_short_means_there():
    told = teller(BLOCKED, plan(CUT, bus("B 07:15, C 07:35, D 07:55")))
    assert [each.text for each in told.news(0)] == [
        "No trains between Bay St. and Cove from 07:05 until about 07:35."
    ]
    assert said(told, "A") == ["The 07:00 S1 to Dale goes only as far as Bay St."]
    assert said(told, "B") == [
        "The 07:10 S1 to Dale ends here. All change, please.",
        "A bus to Dale leaves at 07:15, calling at Cove.",
    ]
    assert said(told, "C") == [
        "The 07:20 S1 to Dale is cancelled. The next one there leaves at 07:30.",
        "A bus to Dale leaves at 07:35.",
    ]
    assert said(told, "D") == said(told, "A", "07:01") == told.news(at("07:35")) == []


def test_two_portions_with_one_time_line_and_end_are_one_train_on_the_platform():
    way = "A 07:00, B 07:10, C 07:20"
    halves = train("front", way, "S1", joined="rear"), train("rear", way, "S1", joined="front")
    late = situation(case(network("A-B-C-D", **NAMES), *halves), delay("front", 0, 30))
    told = teller(late, plan(cancelled=("front", "rear")))
    assert said(told, "A") == ["The 07:00 S1 to Cove is cancelled."]


def test_a_stop_on_a_detour_is_announced_once_during_a_cut():
    railway = case(network("A-B-C", "A-X-C"), train("up", "A 07:00, B 07:10, C 07:20"))
    thinned = situation(railway, fleet_cut("L", "06:00", "08:00", keep=1))
    told = teller(thinned, plan(service("up", "A 07:00, X 07:12, C 07:24")))
    (text,) = said(told, "X")
    assert "07:12" in text


def test_an_extra_train_through_the_closure_is_not_promised():
    told = teller(BLOCKED, plan(extra("A 07:25, B 07:35, C 07:45"), extra("A 07:26, B 07:36")))
    assert said(told, "A") == [
        "An extra train to Cove leaves at 07:25, calling at Bay St. "
        "This depends on the line reopening as expected.",
        "An extra train to Bay St. leaves at 07:26.",
    ]


def test_a_train_that_waits_for_the_reopening_is_given_no_time():
    held = shifted(RAILWAY.train["t0"], 25 * 60, 1)
    told = teller(BLOCKED, plan(held), waits=[until_reopening(held.id, "B")])
    assert said(told, "A") == ["The 07:00 S1 to Dale will wait at Bay St. until the line reopens."]
    assert said(told, "B", "07:20") == ["The 07:10 S1 to Dale waits here until the line reopens."]
    assert said(told, "C") == [
        "The 07:20 S1 to Dale is expected to leave at 07:45, 25 minutes late."
    ]


def test_a_skipped_stop_is_told_before_it_and_there_and_a_slight_delay_is_not():
    late = situation(RAILWAY, delay("t1", 0, 2))
    told = teller(late, plan(service("t1", "A 07:12, (B) 07:21, (C) 07:30, D 07:40")))
    assert said(told, "A") == ["The 07:10 S1 to Dale does not stop at Bay St. or Cove."]
    assert said(told, "B") == [
        "The 07:20 S1 to Dale does not stop here. The next one there leaves at 07:30."
    ]


def test_a_train_that_cannot_stop_at_its_terminus_ends_for_passengers_at_the_stop_before():
    shut = situation(RAILWAY, no_stop("D", "07:00", "07:45"))
    short = [
        service(f"t{n}", f"A 07:{n}0, B 07:{n + 1}0, C 07:{n + 2}0, (D) 07:{n + 3}0")
        for n in (0, 1)
    ]
    told = teller(shut, plan(*short))
    assert said(told, "A") == ["The 07:00 and 07:10 S1 to Dale go only as far as Cove."]
    assert said(told, "C") == ["The 07:20 and 07:30 S1 to Dale end here. All change, please."]


def test_those_on_board_are_told_to_change_if_another_unit_takes_the_train_on():
    onward = service("t0", "B 07:10, C 07:20, D 07:30")
    assert said(teller(BLOCKED, plan(CUT, onward)), "B") == [
        "The 07:10 S1 to Dale goes on with another train, so please change."
    ]


def test_many_trains_share_a_sentence_that_says_whether_it_is_all_of_them():
    def late(*numbers):
        return plan(*(shifted(RAILWAY.train[f"t{n}"], 180 + 60 * n) for n in numbers))

    assert said(teller(BLOCKED, late(0, 1, 2, 3)), "A") == [
        "Trains to Dale due from 07:00 to 07:30 are expected to be 3 to 6 minutes late."
    ]
    assert said(teller(BLOCKED, late(0, 1, 3, 4)), "A")[0].startswith("4 of the 5 trains to Dale")
    gone = plan(CUT, cancelled=["t1", "t2", "t3"])
    assert said(teller(BLOCKED, gone), "B") == [
        "No trains leave towards Cove from 07:10 until about 07:50. "
        "Trains going that way end here. All change, please."
    ]
    relieved = plan(extra("A 07:15, B 07:25"), cancelled=["t0", "t1", "t2", "t3"])
    assert said(teller(BLOCKED, relieved), "A") == [
        "Trains to Dale due from 07:00 to 07:30 are cancelled.",
        "An extra train to Bay St. leaves at 07:15.",
    ]


def test_a_fleet_cut_is_told_as_the_trains_that_run():
    fewer = situation(RAILWAY, fleet_cut("S1", "07:00", "07:35", keep=2))
    told = teller(fewer, plan(shifted(RAILWAY.train["t1"], -60), cancelled=["t0", "t2"]))
    assert said(told, "A") == [
        "Fewer S1 trains run to Dale from 07:00 to 07:30. They leave at 07:09 and 07:30. "
        "Some times are earlier than usual."
    ]
    assert [row.text for row in told.notice("A", 0).departures] == [
        "Cancelled",
        "1 min early",
        "Cancelled",
    ]


def test_times_after_midnight_are_those_of_the_clock():
    night = situation(every_ten_minutes(1, "24:30"), closure("A-B", "24:00", "25:00"))
    assert said(teller(night, plan(cancelled=["t0"])), "A") == [
        "The 00:30 S1 to Dale is cancelled."
    ]


def test_after_planning_again_it_marks_what_is_new_and_takes_back_what_no_longer_holds():
    before = teller(BLOCKED, plan(CUT, bus("B 07:15, C 07:35"), cancelled=["t1"]))
    longer = situation(RAILWAY, closure("B-C", "07:05", "07:50"), now="07:00")
    told = teller(longer, plan(CUT, cancelled=["t3"]), before)
    notice = told.notice("B", at("07:00"))
    assert [(each.text, each.is_new) for each in notice.announcements] == [
        ("The 07:10 S1 to Dale ends here. All change, please.", False),
        ("The 07:40 S1 to Dale is cancelled. The next one there leaves at 07:50.", True),
        ("The 07:20 S1 to Dale now runs as usual.", True),
        ("The buses announced to Cove do not run.", True),
    ]
    assert [(row.train, row.text, row.is_new) for row in notice.departures] == [
        ("t0", "Ends here", False),
        ("t1", "As usual", True),
        ("t3", "Cancelled", True),
    ]
    assert [each.is_new for each in told.news(at("07:00"))] == [True]


def test_those_who_sit_in_a_held_train_hear_that_it_now_ends_here():
    before = teller(BLOCKED, plan(shifted(RAILWAY.train["t0"], 25 * 60, 1)))
    longer = situation(RAILWAY, closure("B-C", "07:05", "08:30"), now="07:25")
    assert said(teller(longer, plan(CUT), before), "B", "07:25") == [
        "The 07:10 S1 to Dale ends here. All change, please."
    ]


def test_a_fleet_cut_s_new_time_is_not_taken_back_by_a_later_plan_that_keeps_it():
    retimed = plan(shifted(RAILWAY.train["t1"], 120))
    before = teller(situation(RAILWAY, fleet_cut("S1", "07:00", "07:35", keep=4)), retimed)
    assert said(before, "A") and said(teller(BLOCKED, retimed, before), "A") == []


def test_every_departure_that_the_exported_timetable_changes_is_on_its_station_s_board():
    checked = 0
    for seed in range(32):
        blocked = any_trouble(seed, passengers=30, restricted_calls=False)
        for each in solve(blocked, Budget(evaluations=15)).plans[:3]:
            told, trains = Teller(blocked, each), blocked.case.train
            notices = {code: told.notice(code, 0) for code in blocked.case.network.station}
            assert all(bool(n.announcements) == bool(n.departures) for n in notices.values()), seed
            table = io.StringIO(as_csv(blocked.case, each).decode("utf-8-sig"))
            for row in csv.DictReader(table):
                due = row["published_departure"] and at(row["published_departure"])
                if not due or due >= trains[row["train"]].arrival:
                    continue
                leaves = at(row["departure"]) if row["departure"] else None
                if leaves is None or leaves // 60 - due // 60 > 2:
                    shown = [
                        d.departure
                        for d in notices[row["station"]].departures
                        if (d.train, d.published) == (row["train"], due)
                    ]
                    calls = [c for s in each.services if s.id == row["service"] for c in s.calls]
                    ends = [call.station for call in calls if call.stops][-1:]
                    assert shown == [leaves] or (row["station"] in ends and len(shown) == 1), seed
                    checked += 1
    assert checked > 300


def test_nobody_is_told_to_change_to_a_train_that_leaves_before_they_arrive():
    failed, onward = service("t0", "A 07:00, B 07:40"), service("t0", "B 07:10, C 07:20, D 07:30")
    assert said(teller(BLOCKED, plan(failed, onward)), "B") == [
        "The 07:10 S1 to Dale starts here, and does not wait for the train that has failed."
    ]


def test_a_train_whose_only_other_stop_is_shut_does_not_end_where_it_starts():
    shuttle = case(network("A-B", **{c: NAMES[c] for c in "AB"}), train("t", "A 07:00, B 07:10"))
    shut = situation(shuttle, no_stop("B", "07:00", "07:45"))
    assert said(teller(shut, plan(service("t", "A 07:00, (B) 07:10"))), "A") == [
        "The 07:00 L to Bay St. is cancelled."
    ]
