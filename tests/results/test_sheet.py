"""Carrying out the printed sheet, and nothing else, gives the plan's timetable."""

from dataclasses import replace

import pytest

from tests.builders import EXAMPLES, example
from tests.plain.carrying_out import assert_gives_the_timetable
from tests.random_cases import random_situation, random_trouble, with_infrastructure, with_joins
from tests.random_terminals import with_other_terminal
from tests.search.soundness import random_plans
from turnout.actions.timed_day import TimedDay
from turnout.model.budget import Budget
from turnout.model.clock import format_minute
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.results import recipients, waits
from turnout.results.follow_ups import follow_ups
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array
from turnout.search.proposers.moves.services import divert
from turnout.solve import solve
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption

TROUBLES = sorted((path.parts[-3], path.stem) for path in EXAMPLES.glob("*/disruptions/*.json"))


def assert_says_it_all(situation, plan, subjects):
    """The whole sheet does, and each of its sentences reaches a station and a driver."""
    by_road = [each for each in subjects if recipients.lines_for(each, recipients.road_operator)]
    by_rail = [each for each in subjects if each not in by_road]
    lines = [line for each in by_rail for line in (each.text, *getattr(each, "details", ()))]
    assert_gives_the_timetable(situation, plan, lines)

    def is_passed_on(each):
        return each.stations and (each.trains or recipients.drivers_of_added_trains(each))

    instructions = (each for subject in by_rail for each in recipients.instructions_of(subject))
    passed_on = [each.text for each in instructions if is_passed_on(each)]
    assert_gives_the_timetable(situation, plan, passed_on)

    for_road = " ".join(
        line for each in by_road for line in recipients.lines_for(each, recipients.road_operator)
    )
    for first in (service.calls[0] for service in plan.services if service.kind == "bus"):
        assert format_minute(first.departure) in for_road
        assert situation.case.network.station[first.station].name in for_road


def assert_any_plan_says_it_all(situation, seed, favoured=()):
    scheduler = Scheduler(situation, journeys_of(situation.case).index)
    for plan, _ in random_plans(situation, seed, 5, favoured=favoured):
        timed = TimedDay(scheduler, scheduler.run(as_array(scheduler.steps(plan.actions))))
        stands = waits.at_platforms(timed, timed.calls["departure"] * 0, plan.actions)
        holds = [wait for wait in stands if not wait.is_ordered]
        assert_says_it_all(
            situation, plan, [*plan.actions, *follow_ups(timed, plan.actions), *holds]
        )


@pytest.mark.parametrize("seed", range(30))
def test_under_a_closure(seed):
    usual = random_situation(seed, passengers=30)
    dressed = (usual.case, with_infrastructure(usual.case, seed), with_joins(usual.case, seed))
    assert_any_plan_says_it_all(replace(usual, case=dressed[seed % 3]), seed)


@pytest.mark.parametrize("seed", range(20))
def test_where_trains_use_another_terminal(seed):
    usual = random_situation(seed, passengers=30)
    case, closure = with_other_terminal(usual.case, seed, usual.disruption.closures[0].start)
    cut_off = Situation(case, usual.disruption.with_troubles([closure]))
    assert_any_plan_says_it_all(cut_off, seed, favoured=[divert])


@pytest.mark.parametrize("nature", ["no_stop", "speed_limit", "failure"])
@pytest.mark.parametrize("seed", range(10))
def test_under_other_trouble_on_the_track(seed, nature):
    assert_any_plan_says_it_all(random_trouble(seed, nature, passengers=30), seed)


@pytest.mark.parametrize("seed", range(20))
def test_where_a_train_is_only_late(seed):
    usual = random_situation(seed, passengers=30, next_trains=True)
    train = sorted(usual.case.trains, key=lambda each: each.departure)[seed % 7 + 2]
    late = Disruption.of(Delay(train.id, 0, 60 * (8 + seed)), now=train.departure - 600)
    assert_any_plan_says_it_all(replace(usual, disruption=late), seed)


@pytest.mark.parametrize(("name", "trouble"), TROUBLES)
def test_on_the_examples(name, trouble):
    situation = example(name, trouble)
    result = solve(situation, Budget(evaluations=30))
    shown = [result.plan(each.plan) for each in result.recommended]
    for plan in filter(None, (*shown, result.hold, result.rule_of_thumb)):
        in_its_timetable = (each for each in plan.follow_ups if each.kind != "move_unit")
        assert_says_it_all(situation, plan, [*plan.actions, *in_its_timetable, *plan.holds])


@pytest.mark.parametrize("kept", ["actions follow_ups", "actions holds", "follow_ups holds"])
def test_the_reader_misses_whatever_is_left_off_the_sheet(kept):
    situation = example("vaud", "lau-ren-sudden")
    plan = solve(situation, Budget(evaluations=1)).plan(
        "hold" if "actions" in kept else "rule_of_thumb"
    )
    with pytest.raises(AssertionError):
        assert_says_it_all(
            situation, plan, [e for part in kept.split() for e in getattr(plan, part)]
        )
