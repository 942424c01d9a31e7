"""`turnout solve` and `turnout evaluate`, as processes."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.builders import EXAMPLES
from turnout.formats.results import read_result

TINY = EXAMPLES / "tiny"
B_C = TINY / "disruptions" / "b-c.json"


def turnout(*arguments):
    command = [Path(sys.executable).with_name("turnout"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600)


def test_a_solved_plan_evaluates_to_its_own_scores(tmp_path):
    output = tmp_path / "new" / "result.json"
    solved = turnout("solve", TINY, B_C, "--evaluations", 150, "--seed", 7, "-o", output)
    assert solved.returncode == 0
    assert solved.stdout.startswith("Balanced: ")
    assert "Passenger hours lost" in solved.stdout
    hours = int(read_result(output).least_passenger_minutes // 60)
    assert f"At least {hours} passenger hours are lost whatever you do." in solved.stdout
    assert "% of its loss is unavoidable." in " ".join(solved.stdout.split())
    assert (read_result(output).search.seed, read_result(output).search.evaluations) == (7, 150)

    plan = json.loads(output.read_text())["rule_of_thumb"]
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    evaluated = turnout("evaluate", TINY, B_C, "--plan", tmp_path / "plan.json", "--json")
    assert evaluated.returncode == 0
    assert json.loads(evaluated.stdout)["scores"] == plan["scores"]


def test_a_plan_that_breaks_a_rule_exits_with_1(tmp_path):
    (tmp_path / "plan.json").write_text('{"cancelled": [], "services": []}')
    evaluated = turnout("evaluate", TINY, B_C, "--plan", tmp_path / "plan.json")
    assert evaluated.returncode == 1
    assert "closure: The 07:30" in evaluated.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((TINY, "missing.json"), "missing.json"),
        ((TINY, B_C, "--seconds", 1, "--evaluations", 5), "not both"),
        ((TINY, B_C, "--strategy", "guess"), "no strategy 'guess'"),
        ((TINY, B_C, "-o", TINY), "This is a folder"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(arguments, cause):
    solved = turnout("solve", *arguments)
    assert solved.returncode == 2
    assert cause in solved.stderr
    assert "Traceback" not in solved.stderr
