"""With too few seconds, a result does without what it can, and says so."""

from dataclasses import replace

import pytest

from tests.builders import at, example
from tests.schedule.scheduling import order
from tests.search.soundness import assert_sound
from turnout.model.budget import Budget
from turnout.model.locks import Locks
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


def test_with_no_time_at_all_a_locked_order_is_kept(monkeypatch):
    monkeypatch.setattr(Clock, "allows", lambda *_: False)
    mine = order({"do": "hold", "train": "S2-VAL-0610", "call": 1, "time": at("06:55")})
    blocked = replace(example("vaud", "mon-vev"), locks=Locks(steps=mine.steps), own_plan=(mine,))
    result = solve(blocked, Budget(seconds=1e-9))
    first = result.plan(result.recommended[0].plan)
    assert any(mine.steps[0] in action.steps for action in first.actions)
    assert "No plan was found that keeps the locks." not in result.assumptions


def test_with_no_time_to_check_a_find_a_baseline_within_the_limit_is_advised(monkeypatch):
    monkeypatch.setattr(Clock, "allows", lambda *_: False)
    result = solve(example("vaud", "lau-vev-pui"), Budget(evaluations=100))
    assert result.hold.figures.worst_delay_minutes > 45
    assert result.plan(result.recommended[0].plan).scores == result.rule_of_thumb.scores
    assert not any(text.startswith("No plan was found") for text in result.assumptions)


def test_only_seconds_that_were_given_are_a_promise():
    assert Clock(seconds=10).allows(1e6)
    assert not Clock(seconds=10, is_promised=True).allows(11)
