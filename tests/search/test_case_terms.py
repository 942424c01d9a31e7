"""The settings of `delays` bind every proposer, and not only the beam."""

import pytest

from tests.builders import example
from tests.search.beam.delays import with_settings
from turnout.prepared import journeys_of
from turnout.schedule.steps import END, HOLD, SKIP, START, StepRow, as_array
from turnout.scores.scorer import Scorer
from turnout.search.baselines import evaluator_for

LATE = example("dense", "delay-10")


def call(train, station):
    codes = [each.station for each in LATE.case.train[train].calls]
    return journeys_of(LATE.case).index.call(train, codes.index(station))


TURN = [
    StepRow(END, call("A0740", "F")),
    StepRow(END, call("H0820", "H")),
    StepRow(START, call("H0820", "F"), unit=call("A0740", "F")),
]
QUARTER_OF_AN_HOUR = StepRow(HOLD, call("A0800", "A"), time=8 * 3600 + 900)


@pytest.mark.parametrize(
    ("steps", "strict", "loose"),
    [
        ([QUARTER_OF_AN_HOUR], {}, {"longest_hold_minutes": 15}),
        (TURN, {"longest_turn_minutes": 5}, {"longest_turn_minutes": 40}),
        ([*TURN, StepRow(SKIP, call("H0820", "D"))], {}, {"turned_trains_keep_stops": False}),
    ],
    ids=["hold", "turn", "stops of a turned train"],
)
def test_a_search_drops_a_plan_that_a_setting_rules_out(steps, strict, loose):
    def is_tried(settings):
        late = with_settings(LATE, **{"longest_turn_minutes": 40} | settings)
        evaluator = evaluator_for(Scorer(late, journeys_of(late.case)))
        return evaluator.time(as_array(steps)) is not None

    assert (is_tried(strict), is_tried(loose)) == (False, True)
