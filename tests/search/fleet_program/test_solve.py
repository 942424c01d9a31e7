from dataclasses import replace

import pytest

from tests.builders import (
    at,
    case,
    closure,
    example,
    fleet_cut,
    network,
    passengers,
    situation,
    train,
)
from tests.formats.refusals import refusal
from tests.search.fleet_program.cuts import TO_THE_END, best, running, with_cut, with_settings
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.formats.disruptions import disruption_to_json, parse_disruption
from turnout.model.budget import Budget
from turnout.model.plan import Plan
from turnout.solve import merge, solve

MADRID = example("madrid", "keep-9")
WHOLE_TRAINS = with_settings(MADRID, extra_dwell_minutes=0)
DENSE = example("dense").case


@pytest.fixture(scope="module")
def madrid():
    return solve(MADRID, TO_THE_END)


def test_madrid_gives_the_known_figures_and_variable_dwell_a_better_one(madrid):
    assert (madrid.kind, madrid.objectives) == ("fleet", ("inconvenience",))
    assert (madrid.rule_of_thumb.scores.inconvenience, madrid.fleet.passengers) == (17_688, 32_206)
    assert round(madrid.fleet.curve[8].retimed) == 15_735
    assert madrid.fleet.bound <= best(madrid).scores.inconvenience < 15_700
    assert madrid.fleet.gap < 0.001
    assert len(running(MADRID, best(madrid))) == 9
    assert evaluate(MADRID, best(madrid)).warnings == ()


def test_each_further_train_lets_fewer_down_until_nobody_is(madrid):
    values = [point.without_retiming for point in madrid.fleet.curve]
    assert [point.number for point in madrid.fleet.curve] == [*range(1, 26)]
    assert values == sorted(set(values), reverse=True)
    assert values[-1] == 0


def test_a_long_gap_brings_a_plan_that_is_evenly_spread(madrid):
    even = min(madrid.plans, key=lambda plan: plan.figures.fleet.longest_gap_minutes)
    assert even.figures.fleet.longest_gap_minutes < 21
    assert best(madrid).figures.fleet.longest_gap_minutes > 21
    assert not even.on_front


def test_orders_say_how_a_train_moves_and_where_it_waits(madrid):
    first = next(action for action in best(madrid).actions if action.kind == "retime")
    assert first.text.startswith("By 06:26: run the 06:34 C4 from Parla 3 min earlier, at 06:31")
    assert "after a stop that is 1 min longer" in first.details[0]


def test_the_full_timetable_breaks_the_cut():
    evaluation = evaluate(MADRID, Plan())
    assert (evaluation.feasible, evaluation.scores.inconvenience) == (False, 0)
    assert [(each.rule, each.text) for each in evaluation.violations] == [
        ("fleet", "25 trains run in one direction, but only 9 can.")
    ]
    (breach,) = evaluate(with_cut(MADRID, keep=None, units=24), Plan()).violations
    assert "need 25 units, but have only 24" in breach.text


def test_a_limit_on_gaps_binds_every_plan_or_is_refused():
    result = solve(with_settings(MADRID, extra_dwell_minutes=0, longest_gap_minutes=19), TO_THE_END)
    for plan in best(result), result.rule_of_thumb:
        assert plan.figures.fleet.longest_gap_minutes <= 19
    with pytest.raises(InputError, match="longest_gap_minutes"):
        solve(with_settings(MADRID, longest_gap_minutes=10), TO_THE_END)


def test_trains_that_have_left_stay_and_others_move_only_with_notice():
    sudden = replace(WHOLE_TRAINS, disruption=replace(MADRID.disruption, now=at("06:20")))
    plan = best(solve(sudden, TO_THE_END))
    assert {"C4-01", "C4-02", "C4-03"} <= running(sudden, plan)
    assert len(running(sudden, plan)) == 9
    assert min(service.calls[0].departure for service in plan.services) >= at("06:25")


def test_units_are_enough_for_the_trains_that_run_and_each_further_one_helps():
    cut = with_settings(
        situation(DENSE, fleet_cut("L", "07:00", "08:30", units=3)), extra_dwell_minutes=0
    )
    result = solve(cut, Budget(evaluations=400))
    assert best(result).figures.fleet.units == 3 < best(result).figures.fleet.trains_kept
    values = [point.without_retiming for point in result.fleet.curve]
    assert (result.fleet.curve_by, len(values), values[-1]) == ("units", 8, 0)
    assert values == sorted(set(values), reverse=True)


def test_a_unit_moves_empty_only_where_the_kept_trains_cannot_bring_it():
    railway = case(
        network("A-B"),
        train("out-1", "A 07:00, B 07:10"),
        train("out-2", "A 07:20, B 07:30"),
        train("back-1", "B 08:00, A 08:10"),
        train("back-2", "B 08:20, A 08:30"),
        demand=[passengers(10, "A-B", "07:20")],
    )
    plan = best(solve(situation(railway, fleet_cut("L", "07:00", "07:30", 1)), TO_THE_END))
    assert plan.cancelled == ("out-1",)
    assert (
        plan.actions[1].text
        == "By 06:55: move a unit empty from Station A to Station B, leaving at 07:00. "
        "Use a unit that stands there"
    )
    plan = best(solve(situation(railway, fleet_cut("L", "07:00", "09:00", 1)), TO_THE_END))
    assert {action.kind for action in plan.actions} == {"cancel"}


def test_full_trains_show_in_the_common_scores():
    def with_places(capacity):
        trains = tuple(replace(each, capacity=capacity) for each in MADRID.case.trains)
        cut = replace(WHOLE_TRAINS, case=replace(WHOLE_TRAINS.case, trains=trains))
        return best(solve(cut, TO_THE_END))

    roomy, full = with_places(None), with_places(2200)
    assert full.scores.inconvenience == roomy.scores.inconvenience
    assert full.figures.gave_up > roomy.figures.gave_up
    assert full.scores.passenger_minutes > roomy.scores.passenger_minutes


def test_with_a_closure_too_the_plan_keeps_both_but_proves_nothing():
    closed = replace(MADRID.disruption, closures=(closure("GEC", "07:15", "07:25"),))
    both = replace(WHOLE_TRAINS, disruption=closed)
    result = solve(both, TO_THE_END)
    assert evaluate(both, best(result)).feasible
    assert (len(running(both, best(result))), result.fleet.gap) == (9, 1)


def test_the_rule_of_thumb_comes_first_and_stopping_keeps_what_there_is():
    at_once = solve(MADRID, Budget(stop=lambda: True))
    assert (best(at_once).scores.inconvenience, at_once.search.stopped_by) == (17_688, "request")
    assert at_once.fleet.gap > 0.01

    seen = [17_688]

    def watch(progress):
        seen.extend([best(progress.result).scores.inconvenience] if progress.result else [])

    result = solve(MADRID, Budget(seconds=3600, stop=lambda: min(seen) < 17_688), watch)
    assert result.search.stopped_by == "request"
    assert best(result).scores.inconvenience <= min(seen) < 17_688


def test_the_same_budget_gives_the_same_plans_and_seeds_merge_to_the_best(madrid):
    one, two = (solve(MADRID, Budget(evaluations=6)) for _ in range(2))
    assert (one.plans, one.search.stopped_by) == (two.plans, "evaluations")
    merged = merge(MADRID, [one, madrid])
    assert merged.fleet == madrid.fleet
    assert best(merged).actions == best(madrid).actions != best(one).actions


@pytest.mark.parametrize(
    ("fields", "now", "message"),
    [
        ({"keep": 0}, None, "fleet.keep: With no train, nothing can run. Give 1 to 18."),
        ({"keep": 19}, None, "The period has 18 trains in its busier direction. Give 1 to 18."),
        ({"units": 9}, None, "fleet.units: The published trains need only 8 units. Give 1 to 8."),
        ({"units": 3}, "06:15", "The trains that have left already need 4 units. Give 4 to 8."),
        ({"keep": 2, "units": 2}, None, 'Give either "keep"'),
        ({}, None, 'Give either "keep"'),
        ({"keep": 2, "lines": ["L"]}, None, 'Give either "line"'),
    ],
)
def test_a_number_that_cannot_work_is_told_what_can(fields, now, message):
    written = {"now": now, "fleet": {"line": "L", "start": "06:00", "end": "09:00"} | fields}
    assert message in refusal(parse_disruption, written, DENSE)


def test_several_lines_and_units_are_written_as_they_were_read():
    vaud = example("vaud").case
    written = {"fleet": {"lines": ["S2", "S3"], "start": "06:00", "end": "09:00", "units": 3}}
    assert disruption_to_json(parse_disruption(written, vaud), vaud) == written
