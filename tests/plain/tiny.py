"""The plans of `tests/data/tiny-plans.json`, whose verdicts come from a separate implementation."""

import json
from pathlib import Path

import pytest

from tests.builders import example
from turnout.formats.plans import parse_plan

_ENTRIES = json.loads((Path(__file__).parent.parent / "data" / "tiny-plans.json").read_text())

ALL = [pytest.param(entry, id=entry["name"]) for entry in _ENTRIES]
SCORED = [pytest.param(entry, id=entry["name"]) for entry in _ENTRIES if "scores" in entry]


def situation_and_plan(entry):
    situation = example("tiny", entry["disruption"])
    return situation, parse_plan(entry["plan"], situation.case)
