"""No plan loses less than the bound, on random railways."""

import math
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

from benchmarks.blockages import enumerated
from tests.random_cases import random_situation, random_trouble, with_joins
from tests.replanning.working_plans import later
from tests.scores.bounds import bound, held
from tests.search.soundness import random_plans
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.plan import Service, ServiceCall
from turnout.prepared import journeys_of
from turnout.scores.scorer import Scorer
from turnout.search.searches import Searches
from turnout.solve import solve

NOT_RELIED_ON = {"units", "platforms", "turning", "single_line"}
"""The bound holds without these rules, so a test plan may break them."""


def bounded(seed):
    """The first of this seed's situations that has a bound, and that bound."""
    dice = Random(seed)
    while True:
        own, people = dice.randrange(10**6), dice.choice([1, 4, 12, 150])
        if nature := dice.choice([None] * 9 + ["no_stop", "speed_limit", "failure"]):
            situation = random_trouble(own, nature, passengers=people)
        else:
            situation = random_situation(own, passengers=people)
        if not nature and dice.random() < 0.15:
            situation = replace(situation, case=with_joins(situation.case, own))
        if least := bound(situation):
            return situation, least


def tailored(situation, dice, name):
    """A train or a bus for some passengers, as fast as it may go, at a time that suits them."""
    case, row = situation.case, dice.choice(situation.case.demand)
    network, closed = case.network, dice.choice(situation.restrictions)
    ends = [row.origin, *dice.choices(closed.stations, k=2), row.destination]
    ends = dice.choice([ends[::3], ends[::3], ends[:2], ends[1:3], ends[2:], ends[::2], ends[1::2]])
    way = network.shortest_path(*ends, dice.choice([None, lambda own: not closed.covers(own)]))
    if not way or len(way) < 2:
        return None
    kind, buses = dice.choice(["train", "bus"]), case.settings.buses
    factor, times = buses.time_factor if kind == "bus" else 1, [0]
    for a, b in pairwise(way):
        times.append(times[-1] + math.ceil(network.section(a, b).run_seconds * factor))
    notice = 60 * buses.lead_minutes if kind == "bus" else case.settings.operations.lead
    leaves = dice.choice(
        [dice.randint(row.start, row.end), (row.start + row.end) // 2]
        + [edge - dice.choice(times) for edge in (closed.start - 1, closed.end, closed.end)]
    )
    leaves = max(leaves, int(situation.now + notice) if situation.now else 0)
    calls = (
        ServiceCall(station=code, arrival=leaves + at, departure=leaves + at, stops=code in ends)
        for code, at in zip(way, times, strict=True)
    )
    return Service(id=name, kind=kind, calls=tuple(calls))


def least_with_tailored_services(situation, dice, tries):
    plan = held(situation)[2]
    least = evaluate(situation, plan).scores.passenger_minutes
    has_room = all(train.capacity is None for train in situation.case.trains)
    excused = NOT_RELIED_ON | ({"headway"} if has_room else set())
    for number in range(tries):
        if added := tailored(situation, dice, f"added {number}"):
            more = plan.model_copy(update={"services": (*plan.services, added)})
            evaluation = evaluate(situation, more)
            minutes = evaluation.scores.passenger_minutes
            if minutes < least and {each.rule for each in evaluation.violations} <= excused:
                plan, least = more, minutes
    return least


@pytest.mark.parametrize("seed", range(30))
def test_no_plan_that_the_moves_reach_is_below_it(seed):
    situation, least = bounded(seed)
    result = solve(situation, Budget(evaluations=60, first="passenger_minutes"))
    minutes = [plan.scores.passenger_minutes for plan in (*result.plans, result.hold)]
    minutes += [merits.passenger_minutes for _, merits in random_plans(situation, seed, 8)]
    assert result.least_passenger_minutes == least <= min(minutes)


@pytest.mark.parametrize("seed", range(100, 140))
def test_nor_one_with_trains_and_buses_that_are_made_for_its_passengers(seed):
    situation, least = bounded(seed)
    assert least <= least_with_tailored_services(situation, Random(seed), 40)


@pytest.mark.parametrize("seed", range(200, 215))
def test_nor_one_that_follows_an_adopted_plan(seed):
    (situation, _), dice = bounded(seed), Random(seed)
    plan = dice.choice(solve(situation, Budget(evaluations=40)).plans)
    first = situation.disruption.troubles[0]
    now = dice.randrange(first.start + 1, first.end)
    situation = later(situation, plan, now, dice.choice([now + 60, first.end + 1800]))
    found = solve(situation, Budget(evaluations=60, first="passenger_minutes")).plans
    minutes = [each.scores.passenger_minutes for each in found]
    minutes.append(least_with_tailored_services(situation, dice, 20))
    assert (bound(situation) or 0) <= min(minutes)


@pytest.mark.parametrize("seed", [1, 2])
def test_nor_any_of_a_case_that_is_small_enough_to_enumerate(seed):
    situation = enumerated.small(seed, buses=0)
    task = Searches(Scorer(situation, journeys_of(situation.case)), Budget()).task
    space, drafts = task.evaluator.space, enumerated.drafts(task)
    distinct = {space.steps(draft).tobytes(): draft for draft in drafts}.values()
    plans = filter(None, (task.evaluator.run("", draft, space.steps(draft)) for draft in distinct))
    assert 0 < bound(situation) <= min(plan.merits.passenger_minutes for plan in plans)
