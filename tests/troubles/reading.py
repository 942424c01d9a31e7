"""Trouble as a file has it, on the line of `tests.replanning.line`."""

import pytest

from tests.replanning.line import LINE
from turnout.errors import InputError
from turnout.formats.disruptions import disruption_to_json, parse_disruption
from turnout.model.situation import Situation
from turnout.replanning import caught_up


def read(case=LINE, **written):
    """It must also read back the same once it is written."""
    disruption = parse_disruption(written, case)
    assert parse_disruption(disruption_to_json(disruption, case), case) == disruption
    return disruption


def troubled(case=LINE, **written):
    return caught_up(Situation(case, read(case, **written)))


def refusal(case=LINE, **written):
    """The field and the cause of its first fault."""
    with pytest.raises(InputError) as caught:
        parse_disruption(written, case)
    return caught.value.problems[0].field, caught.value.problems[0].cause
