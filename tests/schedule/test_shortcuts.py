"""What the scheduler spares itself changes no timetable."""

from dataclasses import replace

import numpy as np

from tests.random_cases import random_case, random_situation, random_trouble
from tests.search.soundness import random_plans
from turnout.model.network import Network
from turnout.model.situation import Situation, Working
from turnout.prepared import journeys_of
from turnout.replanning import present
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array
from turnout.scores.operator import LATE, tally


def beside_itself(case):
    """With a copy to which no rail leads."""

    def other(name):
        return name and f"{name}'"

    own = case.network
    stations = (replace(s, code=other(s.code), name=other(s.name)) for s in own.stations)
    sections = (replace(s, a=other(s.a), b=other(s.b)) for s in own.sections)
    trains = (
        replace(
            t,
            **{name: other(getattr(t, name)) for name in ("id", "line", "next", "joined")},
            calls=tuple(replace(call, station=other(call.station)) for call in t.calls),
        )
        for t in case.trains
    )
    network = Network((*own.stations, *stations), (*own.sections, *sections), own.walks)
    return replace(case, network=network, trains=(*case.trains, *trains))


def troubles(seed):
    nature = (None, "no_stop", "speed_limit", "failure")[seed % 4]
    first = random_trouble(seed, nature, passengers=5) if nature else random_situation(seed)
    first = Situation(beside_itself(first.case), first.disruption)
    yield first
    for plan, _ in list(random_plans(first, seed, 2))[-1:]:
        later = replace(first.disruption, now=first.start + 1200)
        yield present(first.case, later, working=Working(plan, first.start))


def test_leaving_out_the_islands_that_nothing_touches():
    left_out = ordered_there = 0
    for seed in range(60):
        for troubled in troubles(seed):
            index = journeys_of(troubled.case).index
            sparing, thorough = Scheduler(troubled, index), Scheduler(troubled, index)
            is_troubled = sparing.arrays.is_troubled
            thorough.arrays = thorough.arrays._replace(is_troubled=np.ones_like(is_troubled))
            left_out += not is_troubled.all()
            for plan, _ in random_plans(troubled, seed, 4):
                assert sparing.schedule(plan.actions) == thorough.schedule(plan.actions), seed
                ordered_there += any(train.endswith("'") for train in plan.changed_trains)
    assert left_out > 80
    assert ordered_there > 20


def test_with_limits_it_finds_the_same_day_or_none():
    same = given_up = 0
    for seed in range(60):
        troubled = random_situation(seed, passengers=5)
        scheduler = Scheduler(troubled, journeys_of(troubled.case).index)
        for plan, _ in random_plans(troubled, seed, 3):
            steps = as_array(scheduler.steps(plan.actions))
            day = scheduler.run(steps)
            worst = tally(scheduler.index.railway, day, troubled.until, LATE).delays.max()
            for limit in worst, worst // 3:
                limited = scheduler.run(steps, 400, np.full(len(troubled.case.trains), limit, int))
                assert limited is None or scheduler.plan(limited) == scheduler.plan(day)
                same += limit == worst and limited is not None
                given_up += limit < worst and limited is None
    assert same > 170
    assert given_up > 80


def test_the_published_day_has_no_island_to_time():
    case = beside_itself(random_case(3))
    calm = replace(random_situation(3).disruption.with_troubles([]), now=None)
    assert not Scheduler(Situation(case, calm), journeys_of(case).index).arrays.is_troubled.any()
