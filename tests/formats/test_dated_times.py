"""Times with dates, and trouble on other days and versions."""

import datetime as dt
from dataclasses import replace
from random import Random

import pytest

from tests.builders import at
from tests.live.orchard import AUTUMN, SPRING, orchard
from turnout.errors import InputError
from turnout.formats.carrying import carried
from turnout.formats.disruptions import disruption_to_json, parse_disruption, parse_report
from turnout.formats.edits import track
from turnout.model.service_day import moment_of
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import Disruption

DAY = dt.timedelta(days=1)


def period(case, **times):
    [closure] = parse_disruption({"closures": [{"at": "Birch", **times}]}, case).closures
    return closure.start, closure.end


@pytest.mark.parametrize(
    ("start", "end", "right"),
    [
        ("2026-03-10 22:00", "2026-03-12 05:00", ("22:00", "53:00")),
        ("2026-03-10T22:00:00", "29:00", ("22:00", "29:00")),
        ("2026-03-10T21:00Z", "2026-03-10 25:30", ("22:00", "25:30")),
        ("2026-03-10, 7:05 PM", "2026-03-10T23:00+01:00", ("19:05", "23:00")),
        ("2026-03-08 22:00", "2026-03-10 09:00", ("00:00", "09:00")),
        ("2026-03-10 00:30", "01:30", ("00:30", "01:30")),
    ],
)
def test_a_time_with_a_date_is_read_into_the_case_s_day(start, end, right):
    assert period(orchard(), start=start, end=end) == tuple(map(at, right))


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ("2026-02-30 07:00", "does not exist"),
        ("2026-03-10 7", "not a time"),
        ("9026-03-10 07:00", "over five years"),
        ("2026-03-10 07:00+99:00", "offset"),
        ("2026-10-25 02:30", r"Write 02:30\+02:00 for the first, or 02:30\+01:00"),
    ],
)
def test_one_that_cannot_be_told_is_refused(start, cause):
    with pytest.raises(InputError, match=rf"closures\[0\].start: .*{cause}"):
        period(orchard(), start=start)


def test_the_small_hours_are_the_clock_s_when_it_goes_forward():
    case = orchard(day=SPRING - DAY)
    start, end = period(case, start="00:10", end="03:10")
    assert [f"{moment_of(SPRING - DAY, 'Europe/Berlin', t):%H:%M}" for t in (start, end)] == [
        "00:10",
        "03:10",
    ]


@pytest.mark.parametrize("day", [SPRING - DAY, SPRING, AUTUMN - DAY, AUTUMN])
def test_any_period_is_written_so_that_it_reads_back(day):
    case, dice = orchard(day=day), Random(1)
    station = case.network.stations[1].code
    for _ in range(200):
        start = 1800 * dice.randint(-60, 60)
        own = Disruption.of(
            Closure((station,), start, start + 1800 * dice.choice([1, 3, 60, 4000]))
        )
        assert parse_report(disruption_to_json(own, case, day), case, day) == own


def test_a_closure_follows_its_stations_into_a_later_version():
    case = orchard()
    code = {station.name: station.code for station in case.network.stations}
    written = {"closures": [{"between": ["Birch", "Cedar"], "start": "07:00", "end": "08:00"}]}
    closed = parse_disruption(written, case)
    merged = track.merged(case, code["Cedar"], code["Damson"])
    stations = tuple(replace(s, aliases=()) for s in merged.network.stations)
    without = replace(merged, network=replace(merged.network, stations=stations))
    for later in merged, without:
        found, lost = carried(closed, case, later, 0)
        assert (found.closures[0].stations, lost) == ((code["Birch"], code["Damson"]), [])
