"""Buses that have been ordered, beside those of a later plan."""

from tests.builders import at, example
from tests.replanning.working_plans import later, solved_soundly
from turnout.actions.decisions import Decisions
from turnout.actions.orders import actions
from turnout.actions.timed_day import TimedDay
from turnout.model.action import Action, Step
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array

VAUD = example("vaud", "lau-ren-sudden")


def buses(*trips):
    steps = (
        Step(do="add", service="bus", time=at(time), route=tuple(route.split()))
        for time, route in trips
    )
    return Action(id="a1", kind="bus", steps=tuple(steps))


def scheduler_of(situation):
    return Scheduler(situation, journeys_of(situation.case).index)


def test_two_that_left_together_for_different_places_each_keep_their_own_past():
    given = buses(("07:40", "REN LAU VEV MON"), ("07:40", "REN LAU"), ("07:41", "LAU REN"))
    plan = scheduler_of(VAUD).schedule([given])
    present = later(VAUD, plan, at("07:45"))
    assert scheduler_of(present).schedule(present.working.plan.actions).services == plan.services
    solved_soundly(present, plan, 20)


def test_a_new_one_is_worded_though_it_leaves_when_an_earlier_one_was_to():
    plan = scheduler_of(VAUD).schedule([buses(("07:52", "LAU REN"), *[("07:51", "REN LAU")] * 9)])
    scheduler = scheduler_of(later(VAUD, plan, at("07:13")))
    new = scheduler.steps([buses(("07:50", "REN LAU"), ("07:52", "LAU REN"))])
    day = scheduler.run(as_array(scheduler.steps(plan.actions) + new))
    _, order = actions(TimedDay(scheduler, day), Decisions(scheduler).of(new))
    assert order.details[0] == "Leave Renens VD at 07:50."
    assert order.details[1].startswith("Leave Lausanne at 0")
