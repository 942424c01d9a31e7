"""A railway's contingency plan as the baseline of a solve, and a solved plan saved as one."""

from dataclasses import replace
from functools import cache

import pytest

from tests.builders import at, example
from tests.random_cases import random_situation
from tests.search.soundness import assert_sound
from turnout.contingency import contingency_plan_of, full_closures
from turnout.errors import InputError
from turnout.formats.contingency.faults import PlanChecker
from turnout.model.action import Step
from turnout.model.budget import Budget
from turnout.model.contingency import ContingencyPlan
from turnout.model.locks import Ban, Locks
from turnout.model.result import Result
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.results.differences import differences
from turnout.schedule.scheduler import Scheduler
from turnout.search.space import SearchSpace
from turnout.solve import merge, solve
from turnout.troubles.closure import Closure
from turnout.troubles.disruption import Disruption

VAUD = example("vaud").case
WEST = "LAU", "REN"
FROM_ALLAMAN = next(
    t for t in VAUD.trains if t.calls[0].station == "ALL" and t.departure > at("06:30")
)
TURN = {"do": "turn", "side": "REN", "at": "MOR"}
BUS = {"do": "bus", "between": ["LAU", "MOR"], "every_minutes": 15}


def written(*orders, between=WEST, name="Plan 4", **more):
    return ContingencyPlan(name=name, between=between, orders=orders, **more)


def closed(*plans, stations=WEST, start="06:30", end="08:00", now=None, case=VAUD, **more):
    trouble = Disruption((Closure(stations, at(start), at(end), **more),), now=now and at(now))
    return Situation(replace(case, contingency_plans=plans), trouble)


def solved(situation, evaluations=1):
    return solve(situation, Budget(evaluations=evaluations))


def steps(plan, **having):
    every = (step for action in plan.actions for step in action.steps)
    return [step for step in every if all(getattr(step, k) == v for k, v in having.items())]


def places(plan, do, line):
    own = [step for step in steps(plan, do=do) if VAUD.train[step.train].line == line]
    return {VAUD.train[step.train].calls[step.call].station for step in own}


@cache
def by_thumb():
    return solved(closed()).rule_of_thumb


def test_it_is_the_baseline_and_each_recommendation_is_set_against_it():
    situation = closed(written(TURN, BUS))
    result = solved(situation, 120)
    assert_sound(situation, result)
    baseline, best = result.rule_of_thumb, result.plan(result.recommended[0].plan)
    assert result.contingency.followed == ("Plan 4",)
    assert "MOR" in places(baseline, "end", "S3") - places(by_thumb(), "end", "S3")
    leaving = [step.time for step in steps(baseline, route=("LAU", "REN", "MOR"))]
    assert leaving == list(range(at("06:30"), at("08:00"), 900))
    against = result.contingency.comparison(best.id)
    saved = baseline.scores.passenger_minutes - best.scores.passenger_minutes
    assert against.passenger_minutes == pytest.approx(-saved) and saved > 0
    assert f"saves {round(saved / 60):,} passenger hours" in against.text
    assert any("instead of turned at Morges" in each for each in against.differences)
    assert "than by the contingency plan" in result.recommended[0].reason
    assert Result.model_validate_json(result.model_dump_json()) == result
    assert merge(situation, [result]).contingency.followed == ("Plan 4",)


def test_a_result_says_when_it_recommends_the_contingency_plan():
    tiny = example("tiny", "b-c-sudden")
    case = replace(tiny.case, contingency_plans=(written({"do": "hold"}, between=("B", "C")),))
    (against, *_) = solved(replace(tiny, case=case), 40).contingency.comparisons
    assert (against.differences, against.passenger_minutes) == ((), 0)
    assert against.text == "It gives the same orders as the contingency plan."


def test_turns_that_differ_only_in_how_a_unit_goes_back_are_told_once():
    def sending_back(service):
        turn = next(action for action in by_thumb().actions if action.kind == "turn")
        back = Step(do="add", service=service, time=at("07:00"), route=("REN", "MOR"), line="S3")
        actions = [turn.model_copy(update={"steps": (*turn.steps, back)})]
        return by_thumb().model_copy(update={"actions": actions})

    space = SearchSpace(Scheduler(closed(), journeys_of(VAUD).index))
    assert differences(space, sending_back("train"), sending_back("empty")) == (
        "Units sent back after a turn: 1 with passengers, instead of 1 empty.",
    )


def test_without_a_plan_for_the_closure_a_result_is_as_before():
    for situation in (
        closed(written(TURN), tracks=1),
        closed(written(TURN), stations=("LAU", "VEV")),
    ):
        assert "contingency" not in solved(situation).model_dump()


def test_an_order_for_a_line_goes_before_one_for_all():
    plan = solved(closed(written(TURN, {"do": "cancel", "lines": ["S3"]}))).rule_of_thumb
    assert {VAUD.train[train].line for train in plan.cancelled} >= {"S3"}
    assert not places(plan, "start", "S3") & {"LAU", "REN", "MOR"}
    assert "MOR" in places(plan, "end", "S4")


def test_trains_restart_where_the_other_side_turns():
    assert places(solved(closed(written(TURN))).rule_of_thumb, "start", "S3") >= {"MOR"}


def test_a_hold_keeps_trains_waiting_up_to_its_limit():
    def ended(**limit):
        result = solved(closed(written({"do": "hold", **limit}), start="07:00"))
        return len(steps(result.rule_of_thumb, do="end"))

    assert 0 == ended() < ended(wait_minutes=30) < ended(wait_minutes=0)


def test_a_diversion_goes_by_its_station():
    east = "LAU", "VEV"
    plan = written({"do": "divert", "lines": ["S3"], "via": ["PUI"]}, between=east)
    result = solved(closed(plan, stations=east))
    detours = steps(result.rule_of_thumb, do="divert")
    assert {(VAUD.train[step.train].line, step.route[1]) for step in detours} == {("S3", "PUI")}
    assert "for which it has no order" in result.contingency.adapted[0]


def test_buses_meet_each_train_and_an_extra_train_follows_the_reopening():
    meeting = {"do": "bus", "between": ["REN", "LAU"], "buses": 2, "one_way": True}
    extra = {"do": "extra", "lines": ["S3"], "between": ["LAU", "ALL"], "from_reopening": True}
    plan = solved(closed(written(meeting, extra | {"after_minutes": 3}))).rule_of_thumb
    trips = steps(plan, service="bus")
    arrivals = {c.arrival for t in VAUD.trains for c in t.calls if c.station == "REN"}
    assert {trip.route for trip in trips} == {("REN", "LAU")}
    assert len(trips) == 2 * len({trip.time for trip in trips})
    assert all(trip.time - 240 in arrivals for trip in trips)
    assert [step.time for step in steps(plan, route=("LAU", "REN", "MOR", "ALL"))] == [at("08:03")]


def test_a_sudden_closure_gets_buses_late_and_leaves_trains_past_the_turn_to_the_rule_of_thumb():
    now = FROM_ALLAMAN.calls[1].departure + 60
    trouble = Disruption((Closure(WEST, now, now + 5400),), now=now)
    result = solved(replace(closed(written(TURN, BUS)), disruption=trouble))
    assert "1 train that can no longer be turned at Morges" in " ".join(result.contingency.adapted)
    lead = 60 * VAUD.settings.buses.lead_minutes
    assert min(step.time for step in steps(result.rule_of_thumb, service="bus")) == now + lead


def test_the_plan_of_the_shortest_stretch_and_the_fewest_hours_is_taken():
    long = written({"do": "hold"}, between=("LAU", "MOR"), name="Long")
    peak = written(TURN, name="Peak", start="06:00", end="09:00")
    night = written(TURN, name="Night", start="20:00", end="25:00")
    for plans, name in ((long, night), "Long"), ((peak, written(TURN), long), "Peak"):
        assert solved(closed(*plans)).contingency.followed == (name,)


def test_a_closed_station_has_its_neighbours_as_sides():
    plan = written({"do": "turn", "side": "MOR", "at": "ALL"}, between=("REN",))
    assert "ALL" in places(solved(closed(plan, stations=("REN",))).rule_of_thumb, "end", "S3")


def test_each_of_two_closures_follows_its_own_plan():
    east = written({"do": "cancel", "lines": ["S9"]}, between=("PUI", "PAL"), name="East")
    both = [Closure(way, at("06:30"), at("08:00")) for way in (WEST, east.between)]
    result = solved(replace(closed(written(TURN), east), disruption=Disruption(tuple(both))))
    assert set(result.contingency.followed) == {"Plan 4", "East"}
    assert "S9" in {VAUD.train[train].line for train in result.rule_of_thumb.cancelled}
    assert "MOR" in places(result.rule_of_thumb, "end", "S3")


def without_turning_at(code):
    stations = (replace(s, turn=False) if s.code == code else s for s in VAUD.network.stations)
    return replace(VAUD, network=replace(VAUD.network, stations=tuple(stations)))


def without_buses():
    buses = VAUD.settings.buses.model_copy(update={"available": 0})
    return replace(VAUD, settings=VAUD.settings.model_copy(update={"buses": buses}))


def banning(situation, **ban):
    return replace(situation, locks=Locks(bans=(Ban(**ban, text="Not that"),)))


def locking_another_turn(situation):
    return replace(situation, locks=Locks(steps=(Step(do="end", train=FROM_ALLAMAN.id, call=2),)))


@pytest.mark.parametrize(
    ("situation", "why"),
    [
        (closed(written(TURN, start="16:00", end="19:00")), "closures that begin 16:00–19:00"),
        (closed(written(TURN), case=without_turning_at("MOR")), "cannot turn at Morges"),
        (closed(written(BUS), case=without_buses()), "none is available"),
        (closed(written({"do": "divert", "via": ["VAL"]})), "has no way round via Vallorbe"),
        (banning(closed(written(TURN)), kind="turn", stations=("MOR",)), "the ban “Not that”"),
        (banning(closed(written(TURN, BUS)), kind="bus"), "the ban “Not that”"),
        (locking_another_turn(closed(written(TURN))), "is locked"),
    ],
)
def test_one_that_cannot_be_run_gives_way_to_the_rule_of_thumb(situation, why):
    result = solved(situation)
    (told,) = result.contingency.set_aside
    assert told.startswith("The contingency plan “Plan 4” is not followed") and why in told
    assert (result.contingency.followed, result.contingency.comparisons) == ((), ())
    unaided = replace(situation, case=replace(situation.case, contingency_plans=()))
    assert result.rule_of_thumb.actions == solved(unaided).rule_of_thumb.actions


def test_a_saved_plan_gives_the_same_orders_again_and_holds_at_another_hour():
    saved = contingency_plan_of(closed(), by_thumb(), "Saved")
    assert solved(closed(saved)).rule_of_thumb.scores == by_thumb().scores
    later = solved(closed(saved, start="07:10", end="08:40"))
    assert later.contingency.followed == ("Saved",)


def test_a_written_plan_comes_back_from_its_own_baseline():
    situation = closed(written(TURN, BUS))
    saved = contingency_plan_of(situation, solved(situation).rule_of_thumb, "Saved")
    assert saved.orders[-1] == written(BUS).orders[0]
    assert any(order.at == "MOR" and "S3" in order.lines for order in saved.orders)


def test_only_a_plan_for_a_full_closure_can_be_saved():
    situation = closed(tracks=1)
    with pytest.raises(InputError, match="closure of all tracks"):
        contingency_plan_of(situation, solved(situation).hold, "Saved")


def is_for_a_plan(situation):
    """A random closure may lie on another way than the shortest, which no report can name."""
    network, ways = situation.case.network, [each.stations for each in full_closures(situation)]
    return ways and (len(ways[0]) == 1 or network.shortest_path(ways[0][0], ways[0][-1]) == ways[0])


@pytest.mark.parametrize("seed", range(25))
def test_any_saved_plan_is_well_written_and_keeps_the_rules(seed):
    situation = next(
        each
        for number in range(100 * seed, 100 * seed + 100)
        if is_for_a_plan(each := random_situation(number))
    )
    result, case = solved(situation, 60), situation.case
    saved = contingency_plan_of(situation, result.plan(result.recommended[0].plan), "Saved")
    assert PlanChecker(case.network, {train.line for train in case.trains}).faults(saved) == []
    again = replace(situation, case=replace(case, contingency_plans=(saved,)))
    result = solved(again, 12)
    assert_sound(again, result)
    assert bool(result.contingency.followed) != bool(result.contingency.set_aside)
    assert "no timetable keeps" not in " ".join(result.contingency.set_aside)
