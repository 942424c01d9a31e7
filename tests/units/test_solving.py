"""Which unit works what under a plan, and the moves that put units back."""

from dataclasses import replace

import pytest
from pydantic import TypeAdapter

from tests.builders import (
    at,
    case,
    closure,
    delay,
    failure,
    network,
    passengers,
    situation,
    speed_limit,
    train,
)
from tests.crews.duties import with_duties
from tests.random_cases import random_situation, with_infrastructure
from tests.units.rotations import rotated, with_random_rotations, works
from turnout.editing.editor import PlanEditor
from turnout.errors import InputError
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.change import Change
from turnout.model.situation import Working
from turnout.replanning import present, refusal_of
from turnout.results.finishing import Finisher
from turnout.rules.checker import Checker
from turnout.solve import solve

UP = train("up", "A 07:00, B 07:10-07:11, C 07:21", capacity=100)
DOWN = train("down", "C 07:40, B 07:50-07:51, A 08:01", capacity=100)
EVENING = train("evening", "C 17:00, B 17:10-17:11, A 17:21")


def changed(trouble, **change):
    hold = solve(trouble, Budget(evaluations=1)).hold
    plan = PlanEditor(trouble).change(hold, TypeAdapter(Change).validate_python(change))
    evaluation = evaluate(trouble, plan)
    assert (evaluation.violations, evaluation.scores) == ((), plan.scores)
    return plan


def without_up(railway, *troubles):
    """The unit of `up` stays at A."""
    trouble = situation(railway, delay("up", 0, 1), *troubles, now="06:30", until="09:00")
    return trouble, changed(trouble, do="cancel", train="up")


def said(plan, kind):
    return [each.text for each in plan.follow_ups if each.kind == kind]


def times(move):
    return move.calls[0].departure, move.calls[-1].arrival


def test_units_that_turn_short_take_over_each_others_day():
    meeting = train("down", "D 07:00, C 07:10-07:20, B 07:30-07:31, A 07:41")
    crossing = train("up", "A 07:00, B 07:10-07:20, C 07:30-07:31, D 07:41")
    onward = train("d", "D 12:00, C 12:10"), train("a", "A 12:00, B 12:10")
    railway = rotated(case(network("A-B-C-D"), crossing, meeting, *onward), "1: up d", "2: down a")
    trouble = situation(railway, closure("B-C", "07:00", "09:00"))
    plan = solve(trouble, Budget(evaluations=1)).rule_of_thumb

    assert works(railway, plan) == {"1": "up down a", "2": "down up d"}
    assert (plan.figures.units.rotations_changed, plan.moves, plan.follow_ups) == (2, (), ())


def test_a_late_train_changes_no_rotation():
    railway = rotated(case(network("A-B-C"), UP, DOWN), "1: up down")
    hold = solve(situation(railway, delay("up", 0, 20)), Budget(evaluations=1)).hold

    assert (hold.rotations, hold.moves) == ((), ())
    assert works(railway, hold) == {"1": "up down"}


def test_a_unit_goes_empty_to_the_train_that_would_lack_it():
    railway = case(network("A-B-C"), UP, EVENING)
    trouble, plan = without_up(railway)

    assert said(plan, "move_unit") == [
        "Move a unit empty from Station A to Station C, leaving at 09:01, arriving at 09:21, "
        "for the 17:00 L from Station C. Use a unit that stands there"
    ]
    assert (plan.warnings, plan.scores.decisions) == ((), 1)
    assert works(railway, plan) == {"U1": "A>C evening"}
    assert "Which unit works which train is a guess" in str(evaluate(trouble, plan).assumptions)


def test_and_to_where_tomorrow_needs_it():
    plan = without_up(case(network("A-B-C"), UP))[1]

    assert "arriving at 09:21, for tomorrow" in said(plan, "move_unit")[0]
    assert plan.figures.units.empty_km == 20


@pytest.mark.parametrize(
    ("track", "other", "trouble", "arrives"),
    [
        ({}, "A 09:00, B 09:10, C 09:20", None, "09:22"),
        ({"tracks": 1}, "C 08:55, B 09:05, A 09:15", None, "09:37"),
        ({}, None, closure("B-C", "09:00", "12:00"), "12:12"),
        ({}, None, speed_limit("B-C", 30, "06:00", "23:00"), "09:31"),
        ({}, "C 08:55, B 09:05, A 09:15", closure("A-B", "08:00", "23:00", tracks=1), "09:37"),
    ],
)
def test_its_path_keeps_clear_of_trains_and_trouble(track, other, trouble, arrives):
    others = [train("other", other, line="M", unit_type="other")] if other else []
    railway = case(network("A-B-C", **track), UP, EVENING, *others)
    plan = without_up(railway, *filter(None, [trouble]))[1]

    assert [times(move)[1] for move in plan.moves] == [at(arrives)]
    assert {service.train for service in plan.services} <= {"evening"}


@pytest.mark.parametrize(("takes", "way"), [((), "ADC"), (("diesel",), None)])
def test_it_goes_round_a_long_closure_if_that_line_takes_its_type(takes, way):
    lines = network("A-B-C", "A-D-C", sections={"A-D": {"km": 30, "unit_types": takes}})
    plan = without_up(case(lines, UP), closure("A-B", "06:30", "47:00"))[1]

    assert ["".join(c.station for c in move.calls) for move in plan.moves] == [way] * bool(way)
    short = "Station C ends the day short of 1 unit for tomorrow."
    assert [each.text for each in plan.warnings] == [short] * (not way)


def test_a_unit_is_fetched_from_a_depot_and_another_takes_its_place_there():
    lines = network("A-B-C-D", D={"spare_units": 1, "depot_units": 2})
    soon = train("soon", "C 09:30, B 09:40, A 09:50")
    railway = case(lines, UP, soon)
    plan = without_up(railway, closure("A-B", "06:40", "09:35"))[1]

    assert works(railway, plan) == {"U1": "A>D", "spare D 1": "D>C soon"}
    assert plan.warnings == ()


def test_a_move_gets_a_driver_or_says_that_it_has_none():
    railway = case(network("A-B-C"), UP, EVENING)
    duties = "D1,drive,up", "D2,drive,evening"
    plan = without_up(with_duties(railway, *duties, "SB,standby,,A,,06:00,14:00"))[1]
    alone = without_up(with_duties(railway, *duties))[1]

    driven = [leg.service for duty in plan.duties if duty.duty == "SB" for leg in duty.legs]
    assert (driven[0], plan.warnings) == (plan.moves[0].id, ())
    assert "empty train from Station A has no driver" in alone.warnings[0].text


def test_a_move_waits_for_a_driver_even_where_its_unit_holds_a_platform():
    railway = case(network("A-B-C", A={"platforms": 2}), UP, EVENING)
    duties = "D1,drive,up", "D2,drive,evening", "SB,standby,,A,,08:00,14:00"
    at_once, later = (without_up(own)[1] for own in (railway, with_duties(railway, *duties)))

    assert at_once.moves[0].calls[0].departure < at("08:00") < later.moves[0].calls[0].departure
    assert later.warnings == ()


def test_a_unit_that_is_due_at_its_depot_is_swapped_back_on_to_its_own_trains():
    trains = (
        *(UP, DOWN, train("late", "A 12:00, B 12:10")),
        train("second", "A 07:05, B 07:15-07:16, C 07:26"),
        train("back", "C 08:10, B 08:20, A 08:31"),
        train("last", "A 13:00, B 13:10, C 13:20"),
    )
    rows = "1: up down late", "2: second back last"
    free, due = (
        rotated(case(network("A-B-C"), *trains), *own)
        for own in (rows, ("1: up down", "1,late,,,,,13:00", rows[1]))
    )
    plans = [
        solve(situation(c, delay("up", 0, 40)), Budget(evaluations=1)).hold for c in (free, due)
    ]

    assert works(free, plans[0])["1"] == "up back last"
    assert works(due, plans[1]) == {"1": "up back late", "2": "second down last"}
    order = "Work the 12:00 L at Station A with unit 1 off the 08:10 L from Station C"
    assert order in [each.text for own in plans[1].follow_ups for each in own.instructions]


@pytest.mark.parametrize(("due", "warns"), [("12:00", False), ("07:25", True)])
def test_or_else_goes_there_empty(due, warns):
    railway = rotated(case(network("A-B-C"), UP), f"1,up,,,,,{due}")
    plan = without_up(railway, closure("B-C", "06:30", "08:00"))[1]

    late = "Unit 1 is due at Station C by 07:25, but ends its day at Station C at 09:21."
    assert [each.text for each in plan.warnings] == [late] * warns
    assert works(railway, plan) == {"1": "A>C"}


def test_a_published_empty_run_waits_for_its_unit():
    back = train("back", "A 12:00, B 12:10")
    railway = rotated(case(network("A-B-C"), UP, back), "1: up back", "1,,C,A,07:30,07:50")
    trouble = situation(railway, delay("up", 0, 30))
    hold = solve(trouble, Budget(evaluations=1)).hold

    assert (hold.rotations, evaluate(trouble, hold).warnings) == ((), ())


def doubled(*others, riders=150):
    demand = [passengers(riders, "A-C", "07:00"), passengers(90, "A-B", "07:30")]
    railway = case(network("A-B-C"), UP, DOWN, *others, demand=demand)
    rows = [f"{unit},{name},,,,,,100" for unit in "12" for name in ("up", "down")]
    return rotated(railway, *rows, *(f"3: {each.id}" for each in others))


def test_a_train_that_runs_short_holds_fewer_and_so_does_the_next():
    railway = doubled()
    trouble = situation(railway, delay("down", 0, 1), now="06:30")
    plan = changed(trouble, do="shorten", train="up")

    assert railway.train["up"].capacity == 200
    assert "with 1 unit in place of 2. Leave the other there" in plan.actions[0].text
    assert (plan.loads["up"][0], plan.figures.units.trains_short) == (100, 2)
    assert said(plan, "change_formation") == [
        "Work the 07:40 L at Station C with 1 unit in place of 2, for 100 passengers"
    ]
    gone = replace(trouble, disruption=replace(trouble.disruption, now=at("06:58")))
    assert "it is too late for that" in evaluate(gone, plan).violations[0].text
    with pytest.raises(InputError, match="has only one unit"):
        changed(situation(case(network("A-B-C"), UP), delay("up", 0, 1)), do="shorten", train="up")


def test_a_coupled_train_leaves_without_a_unit_that_fails():
    trouble = situation(doubled(), failure(UP, "A", "06:40", "12:00"), now="06:40")
    hold = solve(trouble, Budget(evaluations=1)).hold

    assert [(own.unit, own.has_failed, own.services) for own in hold.rotations] == [("1", True, ())]
    assert (hold.services, [each.units for each in hold.formations]) == ((), [1, 1])


def test_the_search_parts_two_units_to_save_a_train():
    local = train("local", "A 07:30, B 07:40")
    trouble = situation(
        doubled(local, riders=50), failure(local, "A", "06:40", "12:00"), now="06:40"
    )
    result = solve(trouble, Budget(evaluations=40))
    best = result.plan(result.recommended[0].plan)

    assert [action.kind for action in best.actions] == ["shorten"]
    assert "Keep one for the 07:30 L from Station A" in best.actions[0].text
    assert best.scores.passenger_minutes == 0 < result.hold.scores.passenger_minutes


@pytest.mark.parametrize(("now", "is_an_action"), [("07:30", False), ("09:10", True)])
def test_a_later_plan_counts_with_a_move_that_has_left(now, is_an_action):
    railway = case(network("A-B-C"), UP, EVENING)
    trouble, plan = without_up(railway)
    disruption = replace(trouble.disruption, now=at(now), until=at(now) + 3600)
    hold = solve(present(railway, disruption, working=Working(plan, at("06:30")))).hold

    assert [a.kind for a in hold.actions if a.given] == ["cancel"] + ["empty"] * is_an_action
    assert (len(hold.moves), hold.warnings) == (not is_an_action, ())
    assert works(railway, hold) == {"U1": "A>C evening"}


def test_a_move_that_is_refused_is_not_asked_for_again():
    railway = case(network("A-B-C"), UP, EVENING)
    trouble, plan = without_up(railway)
    refusal = refusal_of(trouble, plan, plan.follow_ups[0])
    later = present(railway, trouble.disruption, working=Working(plan, 23400), refusals=[refusal])
    hold = solve(later, Budget(evaluations=1)).hold

    assert hold.moves == ()
    assert hold.warnings[0].text.startswith("Station C is short of 1 unit after 09:00")


@pytest.mark.parametrize("seed", range(12))
def test_on_a_random_railway_every_path_that_is_found_passes_the_checker(seed, monkeypatch):
    usual, checked, finished = random_situation(seed, passengers=20), [], []
    railway = with_infrastructure(usual.case, seed) if seed % 2 else usual.case
    trouble = replace(usual, case=with_random_rotations(railway, seed) if seed % 3 else railway)
    check, finish = Checker.check, Finisher.finish
    monkeypatch.setattr(Checker, "check", lambda *own: checked.append(own) or check(*own))
    monkeypatch.setattr(Finisher, "finish", lambda *own: finished.append(own) or finish(*own))
    result = solve(trouble, Budget(evaluations=60))

    assert len(checked) == len(finished), "The checker has faulted a move."
    for plan in result.plans:
        assert evaluate(trouble, plan).violations == ()
