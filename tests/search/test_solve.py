from dataclasses import replace
from functools import cache

import pytest

from tests.builders import EXAMPLES, at, case, closure, example, network, situation, train
from tests.random_cases import random_situation
from tests.schedule.scheduling import order
from tests.search.soundness import assert_sound, objectives
from turnout.errors import InputError
from turnout.model.budget import Budget
from turnout.model.locks import Locks
from turnout.model.settings import Operations
from turnout.solve import merge, solve

VAUD = sorted(path.stem for path in (EXAMPLES / "vaud" / "disruptions").glob("*.json"))


@cache
def solved(disruption):
    return solve(example("vaud", disruption), Budget(evaluations=1200))


def but_for_the_clock(result):
    return result.model_copy(update={"search": result.search.model_copy(update={"seconds": 0})})


@pytest.mark.parametrize("disruption", VAUD)
def test_on_vaud_every_plan_is_sound_and_within_the_limit_on_delays(disruption):
    result = solved(disruption)
    assert_sound(example("vaud", disruption), result)
    assert max(plan.figures.worst_delay_minutes for plan in result.plans) <= 45


@pytest.mark.parametrize("disruption", VAUD)
def test_on_vaud_a_plan_beats_the_rule_of_thumb_with_no_more_deviation(disruption):
    result = solved(disruption)
    rule = result.rule_of_thumb.scores
    as_still = [plan.scores for plan in result.plans if plan.scores.deviation <= rule.deviation]
    assert min(scores.passenger_minutes for scores in as_still) < rule.passenger_minutes


@pytest.mark.parametrize("disruption", VAUD)
def test_on_vaud_the_recommendation_is_better_than_unaided_and_can_be_given_by_phone(disruption):
    result = solved(disruption)
    balanced = result.plan(result.recommended[0].plan).scores
    unaided = min(p.scores.passenger_minutes for p in (result.hold, result.rule_of_thumb))
    assert balanced.passenger_minutes < unaided
    assert all(len(result.plan(each.plan).actions) <= 12 for each in result.recommended)


@pytest.mark.parametrize("seed", range(40))
def test_any_railway_gets_a_sound_result_and_no_plan_is_withheld(seed, caplog):
    troubled = random_situation(seed)
    assert_sound(troubled, solve(troubled, Budget(evaluations=120)))
    assert not caplog.records


@pytest.mark.parametrize("threads", [1, 3])
def test_the_same_seed_and_evaluations_give_the_same_result(threads):
    blocked, budget = example("vaud", "mon-vev"), Budget(evaluations=700, threads=threads)
    watched = solve(blocked, budget, lambda progress: None)
    assert watched.search.evaluations == 700
    assert but_for_the_clock(solve(blocked, budget)) == but_for_the_clock(watched)
    assert solve(blocked, replace(budget, seed=2)).plans != watched.plans


def test_the_results_of_several_seeds_merge_into_one_front():
    blocked = example("tiny", "b-c-sudden")
    apart = [solve(blocked, Budget(evaluations=300, seed=seed)) for seed in (1, 2)]
    merged = merge(blocked, apart)
    assert_sound(blocked, merged)
    assert merged.search.evaluations == 600
    assert {plan.id.partition("-")[2][:1] for plan in merged.plans} >= {"1", "2"}
    assert objectives(merged.plans[0]) == min(objectives(each.plans[0]) for each in apart)


def test_it_reports_as_it_goes_and_stops_on_request_with_what_it_has():
    blocked, reports = example("vaud", "lau-ren-sudden"), []
    budget = Budget(seconds=3600, stop=lambda: any(report.result for report in reports))
    result = solve(blocked, budget, reports.append)
    assert result.search.stopped_by == "request"
    assert reports[-1].result.search.stopped_by is None
    assert_sound(blocked, reports[-1].result)


def test_stopped_before_it_starts_it_still_recommends():
    result = solve(example("vaud", "lau-ren-sudden"), Budget(stop=lambda: True))
    # Holding makes a train 53 minutes late, so it does not compete.
    assert result.plan(result.recommended[0].plan).scores == result.rule_of_thumb.scores


def test_it_stops_on_time():
    assert solve(example("vaud", "mon-vev"), Budget(seconds=0.2)).search.stopped_by == "seconds"


def test_a_closure_that_touches_no_train_needs_no_search():
    result = solve(situation(example("tiny").case, closure("B-C", "02:00", "03:00")))
    (plan,) = result.plans
    assert (plan.summary, plan.actions, plan.services) == ("No train is affected", (), ())
    assert result.search.stopped_by == "exhausted"


def test_on_a_single_line_the_rule_of_thumb_is_hold():
    result = solved("lau-vev-one-track")
    assert result.rule_of_thumb.services == result.hold.services


def test_a_trapped_train_may_be_later_than_the_limit_and_comes_with_its_load():
    tiny = example("tiny").case
    blocked = situation(tiny, closure("B-C", "07:45", "09:00", traps=True), now="07:45")
    result = solve(blocked, Budget(evaluations=200))
    plan = result.plan(result.recommended[0].plan)
    (trapped,) = plan.trapped
    assert (trapped.train, trapped.stations, trapped.until_reopening) == ("A0730", ("B", "C"), True)
    assert trapped.load > 0
    assert plan.figures.worst_delay_minutes == 75
    assert not any("within 45 minutes" in line for line in result.assumptions)


@pytest.mark.parametrize(
    ("name", "closed", "options"),
    [
        ("vaud", closure("LAU", "07:05", "08:05"), {"now": "07:05"}),  # one arrives at 07:05:00
        ("tiny", closure("B-C", "07:40", "09:20"), {"until": "07:50"}),
    ],
)
def test_a_delay_that_no_order_can_avoid_does_not_count_against_the_limit(name, closed, options):
    result = solve(situation(example(name).case, closed, **options), Budget(evaluations=100))
    assert not any("within 45 minutes" in line for line in result.assumptions)


def test_the_reason_says_when_holding_is_better_for_passengers_but_too_late():
    tiny = example("tiny").case
    strict = tiny.settings.model_copy(update={"operations": Operations(max_delay_minutes=10)})
    blocked = replace(example("tiny", "b-c-sudden"), case=replace(tiny, settings=strict))
    reason = solve(blocked, Budget(evaluations=60)).recommended[0].reason
    assert "Holding would make trains over 10 minutes late" in reason


def test_a_closure_that_is_reported_late_is_said_to_be():
    blocked = situation(example("tiny").case, closure("B-C", "07:30", "08:30"), now="08:00")
    (assumed,) = solve(blocked, Budget(evaluations=10)).assumptions
    assert "Losses are counted from 07:30" in assumed


def test_another_operators_train_is_only_ever_late():
    railway = case(network("A-B-C"), train("theirs", "A 07:00, B 07:10, C 07:20", fixed=True))
    result = solve(situation(railway, closure("B-C", "07:00", "09:00")), Budget(evaluations=50))
    assert [plan.actions for plan in result.plans] == [()]


def test_a_locked_order_is_in_every_plan():
    mine = order({"do": "hold", "train": "S2-VAL-0610", "call": 1, "time": at("06:55")})
    blocked = replace(example("vaud", "mon-vev"), locks=Locks(steps=mine.steps), own_plan=(mine,))
    result = solve(blocked, Budget(evaluations=200))
    assert_sound(blocked, result)
    for plan in result.plans:
        assert any(mine.steps[0] in action.steps for action in plan.actions)
        (held,) = (service for service in plan.services if service.train == "S2-VAL-0610")
        assert held.calls[1].departure >= at("06:55")


def test_an_assumed_end_and_estimated_demand_are_said():
    tiny = example("tiny").case
    guessed = replace(tiny, settings=tiny.settings.model_copy(update={"guessed": ("demand",)}))
    blocked = situation(guessed, closure("B-C", "07:40", "08:40", end_assumed=True))
    result = solve(blocked, Budget(evaluations=10))
    assert result.demand_estimated
    assert "estimated" in result.assumptions[0]
    assert "assumed to end at 08:40" in result.assumptions[1]


def test_a_strategy_that_the_kind_of_disruption_lacks_is_refused():
    with pytest.raises(InputError, match="'add' is only for late trains alone; use default"):
        solve(example("tiny", "b-c"), Budget(strategy="add"))
    with pytest.raises(InputError, match="no strategy 'guess'"):
        solve(example("tiny", "b-c"), Budget(strategy="guess"))
