"""With too few seconds, a result does without what it can, and says so."""

from dataclasses import replace

import pytest

from tests.builders import example
from tests.search.soundness import assert_sound
from turnout.model.budget import Budget
from turnout.search.loop import Clock
from turnout.solve import solve
from turnout.troubles.disruption import Disruption


@pytest.fixture
def open_ended():
    blocked = example("vaud", "lau-ren-sudden")
    (closure,) = blocked.disruption.closures
    uncertain = replace(closure, latest_end=closure.end + 1800)
    return replace(blocked, disruption=Disruption.of(uncertain, now=blocked.now))


def test_with_no_time_at_all_the_better_baseline_is_recommended(open_ended, monkeypatch):
    monkeypatch.setattr(Clock, "allows", lambda *_: False)
    result = solve(open_ended, Budget(seconds=1e-9))
    assert_sound(open_ended, result)
    (first,) = (result.plan(each.plan) for each in result.recommended)
    assert (result.search.evaluations, first.scores) == (0, result.rule_of_thumb.scores)
    assert (first.cross_check, first.overrun) == (None, None)
    assert result.assumptions[-1] == (
        "The seconds given were too few to try other ends of the trouble, "
        "prove a lower bound or cross-check passengers' minutes."
    )


def test_with_time_to_spare_nothing_is_left_out(open_ended, monkeypatch):
    monkeypatch.setattr(Clock, "allows", lambda *_: True)
    result = solve(open_ended, Budget(seconds=0.2))
    first = result.plan(result.recommended[0].plan)
    assert None not in (first.cross_check, first.overrun)
    assert not any("too few" in text for text in result.assumptions)


def test_only_seconds_that_were_given_are_a_promise():
    assert Clock(seconds=10).allows(1e6)
    assert not Clock(seconds=10, is_promised=True).allows(11)
