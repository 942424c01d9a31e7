"""Whatever shows a fleet cut shows each of several."""

import csv
from itertools import pairwise

import pytest

from app.reports import titles
from app.shared.charts.corridors import corridors
from tests.builders import closure, example, fleet_cut
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.results import timetable
from turnout.troubles.disruption import Disruption

CUTS = fleet_cut("S2", "06:00", "08:00", keep=1), fleet_cut("S7", "07:00", "10:00", units=2)


@pytest.fixture
def vaud():
    return example("vaud").case


def test_the_public_timetable_has_the_lines_of_every_cut(vaud):
    situation = Situation(vaud, Disruption.of(*CUTS))
    rows = csv.DictReader(timetable.as_csv(situation, Plan()).decode().splitlines())
    assert {row["line"] for row in rows} == {"S2", "S7"}
    sheets = timetable.sheets(situation, Plan())
    assert [sheet.running[0].train.line for sheet in sheets] == ["S2", "S2", "S7", "S7"]


def test_a_mix_is_listed_under_its_whole_period_and_drawn_along_its_closure(vaud):
    mix = Disruption.of(*CUTS, closure("YVE-PAY", "05:30", "07:00"))
    assert titles.period(mix, vaud) == "05:30–10:00, 1 train, 2 units"
    assert {"YVE", "PAY"} in map(set, pairwise(corridors(vaud, mix)[0].stations))
