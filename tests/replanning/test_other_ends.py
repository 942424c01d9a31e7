from dataclasses import replace

import pytest

from tests.builders import at, closure, example
from tests.formats.refusals import refusal
from tests.replanning.working_plans import balanced
from turnout.formats.disruptions import disruption_to_json, parse_disruption
from turnout.model.budget import Budget
from turnout.model.situation import Situation
from turnout.search.merits import Merits, Scale
from turnout.search.recommend import best_for_each
from turnout.solve import solve

VAUD = example("vaud").case


def written(**ends):
    return {"now": "07:05", "closures": [{"between": ["LAU", "REN"], "start": "07:05"} | ends]}


def solved(**ends):
    return solve(Situation(VAUD, parse_disruption(written(**ends), VAUD)), Budget(evaluations=150))


def test_each_recommendation_says_what_an_overrun_costs_and_when_to_decide_again():
    near, far = (solved(end="08:20", latest_end=latest) for latest in ("08:40", "09:40"))
    for pick in far.recommended:
        overrun = far.plan(pick.plan).overrun
        assert (overrun.end, overrun.news) == (at("09:40"), at("08:10"))
        assert overrun.decisions > 0 and overrun.news <= overrun.decide_by < overrun.end
        assert overrun.text.startswith("If it lasts until 09:40: ")
    assert 0 < balanced(near).overrun.passenger_minutes < balanced(far).overrun.passenger_minutes
    assert balanced(far).early_end is None


def test_with_no_end_half_an_hour_and_two_hours_are_tried():
    plan = balanced(solved())
    assert (plan.early_end.end, plan.overrun.end) == (at("07:35"), at("09:05"))
    assert plan.early_end.passenger_minutes < 0 < plan.overrun.passenger_minutes


def test_a_certain_end_is_tested_against_nothing():
    assert balanced(solved(end="08:20")).overrun is None


def test_of_two_plans_nearly_as_good_the_one_that_stands_an_overrun_is_chosen():
    scale = Scale(VAUD.settings.recommendation, 100_000, 100)
    bold = Merits(50_000, 0, 0, 60, 60, 2, 0, 0, 0)
    careful = bold._replace(passenger_minutes=52_000)
    assert best_for_each([bold, careful], scale)["Balanced"] == 0
    assert (
        best_for_each([bold._replace(risk=9000), careful._replace(risk=3000)], scale)["Balanced"]
        == 1
    )


@pytest.mark.parametrize(
    ("ends", "read"),
    [
        ({"end": "08:00", "latest_end": "09:00"}, closure("LAU-REN", "07:05", "08:00")),
        ({"latest_end": "10:00"}, closure("LAU-REN", "07:05", "08:05", end_assumed=True)),
        ({"latest_end": "07:45"}, closure("LAU-REN", "07:05", "07:45", end_assumed=True)),
    ],
)
def test_a_latest_end_is_read_and_written(ends, read):
    disruption = parse_disruption(written(**ends), VAUD)
    assert disruption.closures == (replace(read, latest_end=at(ends["latest_end"])),)
    assert disruption_to_json(disruption, VAUD) == written(**ends)


def test_a_latest_end_before_the_end_is_refused():
    message = refusal(parse_disruption, written(end="08:00", latest_end="07:30"), VAUD)
    assert "closures[0].latest_end: The latest end is before the end, 08:00." in message
