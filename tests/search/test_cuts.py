"""A fleet cut under the default search: alone, with other trouble, and on a running railway."""

from dataclasses import replace

import pytest

from tests.builders import at, delay, example, failure, fleet_cut, situation
from tests.replanning.working_plans import balanced, solved_soundly
from tests.search.fleet_program.cuts import TO_THE_END, best, running, with_settings
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.situation import Working
from turnout.replanning import present
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

MADRID = with_settings(example("madrid", "keep-9"), extra_dwell_minutes=0)
DENSE = with_settings(example("dense"), extra_dwell_minutes=0, longest_shift_minutes=3).case
FOUR_UNITS = fleet_cut("L", "08:00", "09:00", units=4)


def all_plans(troubled, result):
    """Each keeps every rule, the cuts among them."""
    plans = [*result.plans, result.hold, result.rule_of_thumb]
    assert [evaluate(troubled, plan).violations for plan in plans] == [()] * len(plans)
    return plans


def test_mesas_optimum_is_among_the_plans_whatever_is_recommended():
    alone, among_others = solve(MADRID, TO_THE_END), solve(MADRID, Budget(evaluations=60))
    assert best(among_others).actions == best(alone).actions
    assert (among_others.fleet.bound, among_others.fleet.gap) == (alone.fleet.bound, 0)
    least = best(alone).scores.passenger_minutes
    assert balanced(among_others).scores.passenger_minutes < least


@pytest.mark.parametrize("strategy", ["default", "mesa"])
@pytest.mark.parametrize("evaluations", [1, 5])
def test_a_cut_obeys_a_budget_of_evaluations(strategy, evaluations):
    cut = example("madrid", "keep-9")
    result = solve(cut, Budget(evaluations=evaluations, strategy=strategy))
    assert result.search.evaluations <= evaluations
    assert result.fleet.gap > 0, "The program ran to its end."


def test_unaided_the_first_trains_run_and_one_order_cancels_the_rest():
    hold = solve(MADRID, Budget(evaluations=1)).hold
    trains = [train.id for train in MADRID.disruption.fleet.trains(MADRID.case)]
    (order,) = hold.actions
    assert (running(MADRID, hold), list(order.trains)) == (set(trains[:9]), trains[9:])
    assert order.details[0].startswith("Cancel the 07:01 C4 from Parla")


def test_a_limit_on_gaps_holds_for_every_plan():
    def longest(cut):
        plans = solve(cut, Budget(evaluations=60)).plans
        return max(plan.figures.fleet.longest_gap_minutes for plan in plans)

    assert longest(with_settings(MADRID, extra_dwell_minutes=0, longest_gap_minutes=19)) <= 19
    assert longest(MADRID) > 19


def test_a_failed_train_and_a_cut_are_planned_together():
    failed = failure(DENSE.train["A0730"], "D", "07:41", "08:00")
    both = situation(DENSE, failed, FOUR_UNITS, now="07:41")
    for plan in all_plans(both, solve(both, Budget(evaluations=40))):
        assert plan.figures.fleet.units <= 4
        assert [service.train for service in plan.services if service.fails] == ["A0730"]


def test_two_cuts_are_both_kept_and_each_is_one_order():
    vaud = with_settings(example("vaud"), extra_dwell_minutes=0, longest_shift_minutes=2).case
    cuts = [fleet_cut(line, "06:00", "09:00", keep=1) for line in ("S1", "S2")]
    both = situation(vaud, *cuts)
    result = solve(both, Budget(evaluations=30))
    for plan in all_plans(both, result):
        for cut in cuts:
            assert 1 <= len(running(both, plan) & {train.id for train in cut.trains(vaud)}) <= 2
    cancels = [action for action in result.rule_of_thumb.actions if action.kind == "cancel"]
    assert sorted("".join({vaud.train[t].line for t in a.trains}) for a in cancels) == ["S1", "S2"]


def test_a_cut_comes_on_top_of_a_working_plan():
    blocked = replace(example("dense", "d-e-sudden"), case=DENSE)
    adopted = solve(blocked, Budget(evaluations=1)).rule_of_thumb
    both = Disruption.of(*blocked.disruption.troubles, FOUR_UNITS, now=at("07:50"))
    now = present(DENSE, both, working=Working(adopted, blocked.start))
    assert "fleet" in {each.rule for each in evaluate(now, adopted).violations}
    result = solved_soundly(now, adopted, 40)
    assert not result.carries_on
    for plan in all_plans(now, result):
        assert plan.figures.fleet.units <= 4
        assert any(action.given for action in plan.actions)


def test_trains_that_live_data_cancels_count_towards_a_cut():
    cut = Disruption.of(fleet_cut("L", "08:00", "09:00", keep=4), now=at("07:41"))
    now = present(DENSE, cut, late=[delay("A0730", 3, 4)], cancelled=["A0810", "A0830"])
    result = solve(now, Budget(evaluations=40))
    for plan in all_plans(now, result):
        assert {"A0810", "A0830"} <= set(plan.cancelled)
    assert {train for train in result.hold.cancelled if train[0] == "A"} == {"A0810", "A0830"}
    assert result.hold.figures.fleet.trains_kept == 8
