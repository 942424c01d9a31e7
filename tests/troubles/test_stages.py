"""A line that is handed back in stages."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise

import pytest

from tests.builders import at
from tests.replanning.line import LINE, every_plan, hold
from tests.troubles.reading import read, refusal, troubled
from turnout.formats.carrying import carried, within_day
from turnout.formats.disruptions import disruption_to_json, parse_report
from turnout.model.movement import movements
from turnout.words import WallClock

ONE_TRACK = {"start": "08:00", "tracks": 1, "speed_kmh": 40}
STAGED = {"between": ["C", "D"], "start": "07:05", "end": "09:00", "stages": [ONE_TRACK]}


def runs(plan):
    visits = (pair for movement in movements(LINE, plan) for pair in pairwise(movement.visits))
    return sorted((a.departure, b.arrival) for a, b in visits if a.station + b.station in "CDC")


def test_trains_wait_for_the_first_track_and_then_take_turns_on_it_slowly():
    situation = troubled(now="07:05", closures=[STAGED])
    for plan in every_plan(situation):
        assert not [run for run in runs(plan) if at("07:05") <= run[0] < at("08:00")]
    slow = [run for run in runs(hold(situation)) if at("08:00") <= run[0] <= at("08:45")]
    assert slow[0] == (at("08:00"), at("08:15")) and len(slow) > 2
    assert all(arrival - departure >= 900 for departure, arrival in slow)


def test_it_is_one_closure_in_words():
    (closure,) = read(closures=[STAGED]).restrictions
    assert closure.line(LINE) == (
        "Station C – Station D closed 07:05–08:00, then one track closed 08:00–09:00, 40 km/h"
    )
    later = "Delays between Station C and Station D from 08:00 until about 09:00."
    assert closure.news(LINE.network, WallClock()) == (
        f"No trains between Station C and Station D from 07:05 until about 08:00. {later}"
    )
    assert closure.as_at(at("08:10")).news(LINE.network, WallClock()) == later


def test_with_no_end_the_last_stage_lasts_the_assumed_hour():
    first, last = read(closures=[STAGED | {"end": None}]).phases
    assert (first.end, first.end_assumed) == (at("08:00"), False)
    assert (last.end, last.end_assumed) == (at("09:00"), True)


def test_an_end_before_a_stage_leaves_that_out():
    (closure,) = read(closures=[STAGED]).closures
    early = replace(closure, end=at("07:40"))
    assert [(each.tracks, each.end) for each in early.phases] == [(None, at("07:40"))]
    assert early.written(LINE)["stages"] == []


def test_each_day_of_the_works_has_its_own_stages():
    stages = [{"start": "2026-02-22 08:00", "tracks": 1}, {"start": "10:00"}]
    works = STAGED | {"start": "2026-02-20 22:00", "end": "2026-02-23 05:00", "stages": stages}
    day = dt.date(2026, 2, 20)
    whole = parse_report({"closures": [works]}, LINE, day)
    assert parse_report(disruption_to_json(whole, LINE, day), LINE, day) == whole

    def on(days):
        own = within_day(carried(whole, LINE, LINE, days * 86400)[0], LINE)
        return [(each.start // 3600, each.tracks) for each in own.phases]

    assert on(2) == [(0, None), (8, 1), (10, None)]
    assert on(3) == [(0, None)]


def test_stages_in_the_small_hours_move_past_midnight_with_the_rest():
    late = replace(LINE.trains[0], id="late", calls=_at_midnight(LINE.trains[0].calls))
    case = replace(LINE, trains=(*LINE.trains, late))
    night = STAGED | {"start": "00:10", "end": "01:00", "stages": [ONE_TRACK | {"start": "00:30"}]}
    assert [each.start for each in read(case, closures=[night]).phases] == [
        at("24:10"),
        at("24:30"),
    ]


def _at_midnight(calls, seconds=18 * 3600):
    return tuple(
        replace(c, arrival=c.arrival + seconds, departure=c.arrival + seconds) for c in calls
    )


@pytest.mark.parametrize(
    ("stages", "key", "cause"),
    [
        ([{"start": "07:00"}], "[0].start", "after 07:05 and before 09:00"),
        ([{"start": "09:00"}], "[0].start", "after 07:05 and before 09:00"),
        ([ONE_TRACK, {"start": "07:30"}], "[1].start", "after 08:00"),
        ([{"start": "08:00"}], "[0]", "changes nothing"),
        ([{"start": "08:00", "tracks": 3}], "[0].tracks", "only 2"),
        ([{"start": "08:00", "tracks": 0}], "[0].speed_kmh", "give the speed limit"),
        ([{"start": "08:00", "speed_kmh": 40}], "[0].speed_kmh", "No track is left open"),
        ([{"start": "08:00", "platforms": 1}], "[0].platforms", "at one station"),
    ],
)
def test_a_stage_that_cannot_be_is_refused(stages, key, cause):
    field, said = refusal(closures=[STAGED | {"stages": stages}])
    assert field == f"closures[0].stages{key}" and cause in said
