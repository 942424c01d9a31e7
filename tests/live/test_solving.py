"""Solves that start from a live feed."""

import pytest

from tests.builders import at
from tests.cli.test_solving import turnout
from tests.live.orchard import live_of, message, orchard
from turnout.evaluate import evaluate
from turnout.formats.cases import case_to_bytes
from turnout.formats.results import read_result
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.solve import solve


def stops(case, plan, train):
    """When it leaves each, or arrives at the last."""
    own = (each for each in movements(case, plan) if each.train and each.train.id == train)
    return {visit.station: visit.departure for m in own for visit in m.visits if visit.stops}


def solved(name, case):
    situation = live_of(name, case).situation(case)
    return situation, solve(situation, Budget(evaluations=20, interim_results=False))


@pytest.mark.parametrize("name", ["part-cancelled", "replacement-ends-short"])
def test_no_plan_runs_a_train_beyond_where_live_data_ends_it(name):
    situation, result = solved(name, orchard())
    for plan in result.hold, *result.plans:
        made = stops(orchard(), plan, "E0730")
        assert made == {"ALD": at("07:30"), "BIR": at("07:40"), "CED": at("07:49")}
        assert evaluate(situation, plan).feasible
    assert result.hold.scores.passenger_minutes > 0


@pytest.mark.parametrize(
    ("name", "feed", "train", "leaves"),
    [
        ("trip-level-delay", "feed", "E0730", "07:50"),
        ("calendar-date", "feed", "E2420", "24:40"),
        ("frequency-trip", "frequency-feed", "EAST-0720", "07:38"),
    ],
)
def test_a_train_leaves_birch_when_live_data_says(name, feed, train, leaves):
    _, result = solved(name, orchard(feed))
    assert stops(orchard(feed), result.hold, train)["BIR"] == at(leaves)


def test_the_command_points_out_an_affix_and_drops_it(tmp_path):
    case, live, output = (tmp_path / name for name in ("case.zip", "live.pb", "result.json"))
    case.write_bytes(case_to_bytes(orchard()))
    live.write_bytes(message("suffix").SerializeToString())
    command = "solve", case, "--live", live, "--evaluations", 20, "-o", output
    refused = turnout(*command)
    assert (refused.returncode, refused.stdout) == (2, "") and "_20260310" in refused.stderr
    assert "2 matched, 0 unmatched" in turnout(*command, "--trip-id-affix", "_{date}").stderr
    assert stops(orchard(), read_result(output).hold, "E0730")["BIR"] == at("07:50")
