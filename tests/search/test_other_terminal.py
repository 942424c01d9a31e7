"""Trains end at another terminal while theirs is shut, and their units start back from there."""

from dataclasses import replace

import pytest

from tests.builders import at, closure, situation
from tests.editing.changes import balanced, change, changed, made, searched_on
from tests.replanning.working_plans import later, solved_soundly
from tests.two_terminals import evacuated, two_terminals
from turnout.evaluate import evaluate
from turnout.model.network import Walk
from turnout.prepared import journeys_of
from turnout.replanning import carried_on
from turnout.results.announcements import Teller
from turnout.results.explanation import Explainer
from turnout.schedule.scheduler import Scheduler
from turnout.search.other_terminals import terminals_for
from turnout.search.space import SearchSpace

SHUT = evacuated()


@pytest.fixture(scope="module")
def advice():
    return balanced(SHUT)


def diversions(plan):
    return [action for action in plan.actions if action.kind == "divert"]


def terminals(troubled):
    space = SearchSpace(Scheduler(troubled, journeys_of(troubled.case).index))
    return terminals_for(space, space.hit)


def test_balanced_uses_the_terminal_a_kilometre_away_with_one_order_each_way(advice):
    ending, starting = sorted(diversions(advice), key=lambda action: action.trains)
    assert {step.route for step in ending.steps} == {("J", "K", "O")}
    assert {step.route for step in starting.steps} == {("O", "K", "J")}
    assert min(len(ending.trains), len(starting.trains)) >= 4
    assert "Grand Central, and end there" in ending.text
    assert "They join their way at Woodside" in starting.text
    assert "to Grand Central, start" in advice.summary
    evaluation = evaluate(SHUT, advice)
    assert (evaluation.violations, evaluation.scores) == ((), advice.scores)


def test_each_train_that_starts_there_has_the_unit_of_one_that_has_ended_there(advice):
    formed = {each.forms for each in advice.services if each.calls[-1].station == "O"}
    starting = {each.id for each in advice.services if each.calls[0].station == "O"}
    assert len(starting) >= 4 and starting <= formed


def test_it_serves_too_when_only_the_line_into_the_terminal_is_closed():
    troubled = situation(two_terminals(), closure("J-T", "07:05", "08:40"), now="07:05")
    assert terminals(troubled) == ["O"]


@pytest.mark.parametrize(
    "railway",
    [
        two_terminals(O={"turn": False}),
        two_terminals(O={"platforms": 1}),
        two_terminals(O={"lat": 40.9}),
        two_terminals(sections={"K-O": {"unit_types": ("diesel",)}}),
        two_terminals(sections={"K-O": {"run_seconds": 7200}}),
    ],
    ids=["no turning", "no room", "far away", "other units", "too slow"],
)
def test_a_station_that_does_not_suit_is_not_tried(railway):
    assert terminals(evacuated(railway)) == []


def test_nor_is_one_beyond_the_closure():
    troubled = situation(two_terminals(), closure("J", "07:05", "08:40"), now="07:05")
    assert terminals(troubled) == []


def test_a_walk_makes_a_station_near_whatever_its_coordinates():
    far = two_terminals(O={"lat": None, "lon": None})
    linked = replace(far, network=replace(far.network, walks=(Walk("T", "O", 600),)))
    assert (terminals(evacuated(far)), terminals(evacuated(linked))) == ([], ["O"])


def test_a_train_that_may_not_be_diverted_is_not(advice):
    ending = min(diversions(advice), key=lambda action: action.trains)
    train = ending.trains[1]
    plan = changed(SHUT, change("forbid", action=ending.id, train=train), plan=advice)
    for each in plan, *searched_on(SHUT, plan).plans:
        assert all("O" not in part for part in made(SHUT, each, train))
    assert plan.violations == () and diversions(plan)


def test_a_locked_diversion_is_in_every_plan_of_a_further_search():
    plan = changed(SHUT, change("divert", train="in7", call=2, destination="O"))
    for each in searched_on(SHUT, plan).plans:
        assert [list(part)[-1] for part in made(SHUT, each, "in7")] == ["O"]


@pytest.mark.parametrize("now", ["07:22", "07:36", "08:00"])
def test_under_the_adopted_plan_trains_carry_on_as_it_has_them(advice, now):
    assert carried_on(later(SHUT, advice, at(now))).services == advice.services


def test_once_the_terminal_reopens_early_the_orders_to_come_are_withdrawn(advice):
    reopened = later(SHUT, advice, at("07:36"), end=at("07:36"))
    result = solved_soundly(reopened, advice)
    plan = result.plan(result.recommended[0].plan)
    assert "withdraw" in {action.kind for action in plan.actions}
    assert [list(part) for part in made(SHUT, plan, "in2")] == [[*"ABJKO"]]
    assert [list(part) for part in made(SHUT, plan, "in6")] == [[*"ABJT"]]


def test_the_plan_is_explained_and_announced(advice):
    (turning,) = Explainer(SHUT).explain(advice).turning
    assert turning.station == "O" and any(turn.forms for turn in turning.turns)
    teller = Teller(SHUT, advice)
    on_the_way, there = (teller.notice(code, teller.start) for code in "BO")
    assert any("Grand Central" in each.text for each in on_the_way.announcements)
    assert {each.destination for each in there.departures} == {"A"}
