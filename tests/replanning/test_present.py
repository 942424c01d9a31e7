import pytest

from tests.builders import (
    at,
    case,
    closure,
    delay,
    example,
    network,
    plan,
    service,
    situation,
    train,
)
from tests.replanning.working_plans import balanced, history, later, solved_soundly
from tests.search.fleet_program.cuts import TO_THE_END, with_settings
from tests.search.soundness import random_plans
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.situation import Working
from turnout.replanning import present
from turnout.solve import solve
from turnout.troubles.disruption import Disruption

VAUD = example("vaud", "lau-ren-sudden")


@pytest.fixture(scope="module")
def adopted():
    """It turns trains on both sides, and runs buses."""
    result = solve(VAUD, Budget(evaluations=600))
    return next(p for p in result.plans if p.figures.bus_trips and p.figures.trains_cut >= 4)


def new(plan):
    return [action for action in plan.actions if not action.given]


def test_a_closure_is_adopted_extended_twice_and_ended(adopted):
    now_and_end = ("08:00", "09:00"), ("08:45", "09:40"), ("09:10", "09:10")
    situation, plan = VAUD, adopted
    for now, end in now_and_end:
        situation = later(situation, plan, at(now), at(end))
        result = solved_soundly(situation, plan, 250)
        assert (result.hold.summary, new(result.hold)) == ("Carry on as ordered", [])
        assert result.carries_on
        plan = balanced(result)
        assert plan.scores.decisions == len(new(plan))
        assert all(action.decide_by >= at(now) for action in new(plan))


def test_if_nothing_has_changed_carrying_on_is_the_adopted_plan(adopted):
    hold = solve(later(VAUD, adopted, at("07:40")), Budget(evaluations=1)).hold
    assert history(VAUD.case, hold, at("30:00")) == history(VAUD.case, adopted, at("30:00"))
    assert hold.scores.passenger_minutes == pytest.approx(adopted.scores.passenger_minutes, 0.01)


def test_an_early_end_withdraws_the_orders_that_are_still_to_come(adopted):
    result = solved_soundly(later(VAUD, adopted, at("07:15"), at("07:15")), adopted, 250)
    plan = balanced(result)
    assert {action.kind for action in new(plan)} == {"withdraw"}
    assert plan.figures.trains_cut < adopted.figures.trains_cut
    assert plan.scores.passenger_minutes < result.hold.scores.passenger_minutes
    assert all("withdraw" in action.text and not action.steps for action in new(plan))


def test_the_checker_refuses_a_plan_that_rewrites_what_has_been_done(adopted):
    def broken(changed):
        found = evaluate(later(VAUD, adopted, at("08:15")), changed).violations
        return [finding.text for finding in found if finding.rule == "past"]

    no_buses = tuple(each for each in adopted.services if each.kind != "bus")
    assert broken(adopted) == []
    assert "is not in this plan" in broken(adopted.model_copy(update={"services": no_buses}))[0]
    assert any("it has not by now" in text for text in broken(plan()))


def test_an_order_that_was_given_needs_no_more_notice_but_a_new_one_does():
    railway = case(
        network("A-B-C", B={"spare_units": 1}), train("up", "A 07:00, B 07:10-07:11, C 07:21")
    )
    started = plan(service("up", "B 07:11, C 07:21"))
    trouble = Disruption((closure("A-B", "06:30", "08:00"),), now=at("07:09"))

    def rules(working):
        now = present(railway, trouble, working=Working(working, at("06:30")))
        return {finding.rule for finding in evaluate(now, started).violations}

    assert (rules(started), rules(plan(cancelled=("up",)))) == (set(), {"past"})


def test_live_delays_that_the_plan_explains_bind_nothing(adopted):
    own = next(s for s in adopted.services if s.train and len(s.calls) > 1 and s.calls[0].departure)
    position = [call.station for call in VAUD.case.train[own.train].calls].index(
        own.calls[0].station
    )
    minutes = (own.calls[0].departure - VAUD.case.train[own.train].calls[position].departure) / 60
    explained, worse = (delay(own.train, position, minutes + more) for more in (0, 5))
    assert later(VAUD, adopted, at("07:10"), late=[explained, worse]).disruption.delays == (worse,)


def test_a_train_that_live_data_cancels_stays_cancelled_and_is_no_decision():
    dense = example("dense", "delay-10")
    now = present(dense.case, dense.disruption, cancelled=["H0740"])
    result = solve(now, Budget(evaluations=200))
    assert result.kind == "delay"
    assert all("H0740" in each.cancelled and evaluate(now, each).feasible for each in result.plans)
    assert result.hold.scores.decisions == 0


def test_a_closure_is_planned_on_top_of_a_fleet_plan_and_keeps_the_cut():
    cut = with_settings(example("madrid", "keep-9"), extra_dwell_minutes=0)
    fewer = balanced(solve(cut, TO_THE_END))
    both = situation(cut.case, cut.disruption.fleet, closure("GEC", "07:15", "07:40"), now="07:15")
    result = solved_soundly(
        present(cut.case, both.disruption, working=Working(fewer, cut.start)), fewer, 40
    )
    assert result.carries_on
    assert result.hold.cancelled == fewer.cancelled
    assert all(each.figures.fleet.trains_kept <= 9 for each in result.plans)


def test_no_further_bus_comes_sooner_than_its_lead_time_beside_one_that_is_ordered():
    blocked = example("vaud", "lau-ren-sudden")
    plan = balanced(solve(blocked, Budget(evaluations=400)))
    last = max(service.calls[0].departure for service in plan.services if service.kind == "bus")
    now = later(blocked, plan, last - 60, at("09:30"))
    new = (
        action
        for each, _ in random_plans(now, 1, 60)
        for action in each.actions
        if not action.given
    )
    times = [step.time for action in new if action.kind == "bus" for step in action.steps]
    assert min(times) >= last - 60 + 30 * 60
