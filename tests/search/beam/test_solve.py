"""The dense line, as a dispatcher sees it."""

from operator import le

import pytest

from benchmarks.delays.decisions import allowing_all_but, nothing_and_best, with_slack
from benchmarks.delays.instances import variation
from tests.builders import example
from tests.search.beam.delays import by_flows, with_settings
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.solve import merge, solve

BUDGET = Budget(evaluations=400)
TEN_LATE = example("dense", "delay-10")


def front(result):
    on_front = (plan.scores for plan in result.plans if plan.on_front)
    return {tuple(getattr(scores, name) for name in result.objectives) for scores in on_front}


def by(strategy, situation):
    return solve(situation, Budget(evaluations=10**7, strategy=strategy))


def test_the_fastest_plan_is_one_short_turn_that_saves_two_fifths():
    result = solve(TEN_LATE, BUDGET)
    fastest = min(result.plans, key=lambda p: (p.scores.recovery_minutes, p.scores.decisions))
    assert result.hold.scores.recovery_minutes == 59
    assert fastest.scores.recovery_minutes <= 0.6 * 59
    assert [(action.kind, action.stations[0]) for action in fastest.actions] == [("turn", "F")]
    assert result.objectives == ("passenger_minutes", "recovery_minutes", "decisions")
    assert result.rule_of_thumb is None
    for plan in result.plans:
        evaluation = evaluate(TEN_LATE, plan)
        assert (evaluation.feasible, evaluation.scores) == (True, plan.scores)


def test_a_small_delay_is_left_to_run_out():
    result = solve(example("dense", "delay-03"), BUDGET)
    (pick,) = result.recommended
    assert result.plan(pick.plan).actions == ()
    assert pick.reason.startswith("Acting does not pay")


def matches(points, others):
    """Whether each of the others is equalled or beaten."""
    return all(any(all(map(le, own, other)) for own in points) for other in others)


@pytest.mark.parametrize(("seed", "evaluations"), [(3, 20_000), (4, 1000)])
def test_ours_matches_the_whole_front_and_the_papers_heuristics_find_no_more(seed, evaluations):
    situation = by_flows(variation(seed))
    whole = front(by("enumerate", situation))
    assert len(whole) > 3
    assert matches(front(solve(situation, Budget(evaluations=evaluations))), whole)
    one, three = by("add", situation), by("add-3-branches", situation)
    assert one.search.evaluations <= three.search.evaluations
    assert matches(whole, front(one) | front(three))


def test_three_branches_go_on_where_no_single_decision_helps():
    """The return is four minutes late, and a skipped stop saves under two."""
    skips_only = allowing_all_but("hold", "reorder", "spare", "cancel", "turn", "stop")
    nothing, best = nothing_and_best(skips_only, "A0730", 3, minutes=10)
    recovery, _, decisions, _ = best
    assert decisions == 2
    assert recovery < 0.75 * nothing[0]


def test_a_skipped_stop_helps_only_if_the_delay_outlasts_the_slack_in_the_turn():
    skips_only = allowing_all_but("hold", "reorder", "spare", "cancel", "turn", "stop")
    loose, tight = (
        nothing_and_best(with_slack(skips_only, slack), "A0730", 3, minutes=5)[:, 0]
        for slack in (6, 2)
    )
    assert loose[1] == loose[0] < tight[1] < tight[0]


def test_the_papers_recovery_time_leaves_out_trains_that_do_not_run():
    papers = with_settings(TEN_LATE, count_missing_runs=False)
    published = solve(papers, BUDGET).plan("hold").model_copy(update={"cancelled": ("A0930",)})
    assert evaluate(papers, published).scores.recovery_minutes == 59
    assert evaluate(TEN_LATE, published).scores.recovery_minutes > 120


def test_settings_limit_which_decisions_are_taken_and_how_many():
    def kinds(**settings):
        plans = by("enumerate", with_settings(TEN_LATE, **settings)).plans
        return [[action.kind for action in plan.actions] for plan in plans]

    assert max(map(len, kinds())) == 3
    assert max(map(len, kinds(most_decisions=1))) == 1
    assert ["turn"] in kinds()
    assert ["turn"] not in kinds(turn={"allowed": False})
    assert ["turn"] not in kinds(turn={"lead_minutes": 60})
    assert ["skip"] in kinds()
    assert ["skip"] not in kinds(skip={"lead_minutes": 40})


def test_the_settings_hold_under_the_default_search_too():
    def plans(**settings):
        return solve(with_settings(TEN_LATE, **settings), BUDGET).plans

    def skips(**settings):
        return [a for plan in plans(**settings) for a in plan.actions if a.kind == "skip"]

    def notice(skip):
        due = TEN_LATE.case.train[skip.trains[0]].calls[skip.steps[0].call].arrival
        return (due - TEN_LATE.now) / 60

    assert max(len(plan.actions) for plan in plans()) > 1
    assert max(len(plan.actions) for plan in plans(most_decisions=1)) == 1
    assert skips(skip={"allowed": False}) == []
    # The trains in question are up to ten minutes late.
    assert min(map(notice, skips())) < 45 - 10 <= min(map(notice, skips(skip={"lead_minutes": 45})))


def test_a_dear_kind_of_action_stays_on_the_front_but_is_not_recommended_first():
    def first(result):
        return {action.kind for action in result.plan(result.recommended[0].plan).actions}

    usual = solve(TEN_LATE, BUDGET)
    dear = solve(with_settings(TEN_LATE, skip={"weight": 20}), BUDGET)
    assert "skip" in first(usual) - first(dear)
    dear_front = front(by("enumerate", with_settings(TEN_LATE, skip={"weight": 20})))
    assert dear_front == front(by("enumerate", TEN_LATE))


def test_the_same_budget_gives_the_same_plans_and_they_merge():
    situation = example("dense", "three-delays")
    one, two = (solve(situation, Budget(evaluations=900)) for _ in range(2))
    assert one.plans == two.plans
    assert front(merge(situation, [one, two])) == front(one)


def test_a_strategy_of_another_kind_is_refused_with_those_that_there_are():
    with pytest.raises(InputError, match="use default, add, add-3-branches, enumerate"):
        solve(TEN_LATE, Budget(strategy="binder-2021"))
