import pytest

from tests.builders import EXAMPLES, case, closure, example, network, passengers, situation, train
from tests.plain.tiny import ALL, situation_and_plan
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.impact import Impact, impact
from turnout.model.plan import Plan

DISRUPTIONS = [(path.parents[1].name, path.stem) for path in EXAMPLES.glob("*/disruptions/*.json")]


@pytest.mark.parametrize("entry", ALL)
def test_rules_and_scores_agree_with_the_separate_implementation(entry):
    evaluation = evaluate(*situation_and_plan(entry))
    assert {finding.rule for finding in evaluation.violations} == set(entry["broken"])
    assert evaluation.feasible == (not entry["broken"])
    for name, score in entry.get("scores", {}).items():
        assert getattr(evaluation.scores, name) == pytest.approx(score, abs=0.05)


@pytest.mark.parametrize(("name", "disruption"), sorted(DISRUPTIONS))
def test_the_published_day_scores_nothing(name, disruption):
    assert {*evaluate(example(name, disruption), Plan()).scores.model_dump().values()} == {0}


def test_a_plan_without_its_actions_has_no_count_of_decisions():
    assert evaluate(example("tiny", "b-c"), Plan(cancelled=("A0730",))).scores.decisions is None


def test_a_plan_for_another_case_is_bad_input():
    with pytest.raises(InputError, match="nowhere, which is not in the timetable"):
        evaluate(example("tiny", "b-c"), Plan(cancelled=("nowhere",)))


def test_impact_counts_those_who_were_to_cross_the_closure():
    railway = case(
        network("A-B-C"),
        train("hit", "A 07:00, B 07:10, C 07:20"),
        train("later", "A 08:00, B 08:10, C 08:20"),
        demand=[
            passengers(7, "A-C", "07:00"),
            passengers(5, "A-B", "07:00"),
            passengers(3, "A-C", "08:00"),
        ],
    )
    assert impact(situation(railway, closure("B-C", "07:05", "08:10"))) == Impact(1, 7)
    assert impact(situation(railway, closure("B-C", "07:05", "08:11"))) == Impact(2, 10)
    assert impact(situation(railway, closure("B-C", "07:15", "08:00"), now="07:15")) == Impact(0, 0)
