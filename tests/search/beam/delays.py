from dataclasses import replace
from random import Random

from tests.plain.flows import Flows
from tests.random_cases import random_case
from turnout.actions.decisions import Decisions
from turnout.actions.orders import actions
from turnout.actions.timed_day import TimedDay
from turnout.compiled import NONE
from turnout.model.settings import Delays
from turnout.model.situation import Situation
from turnout.passengers.flows.itineraries import itineraries
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array
from turnout.scores.operator import MADE, tally
from turnout.scores.scorer import Scorer
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.simulator import Simulator
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption


def with_settings(situation, **delays):
    settings = situation.case.settings.model_copy(update={"delays": Delays(**delays)})
    return replace(situation, case=replace(situation.case, settings=settings))


def random_delays(seed, **switches):
    """One to three late trains on a random railway. Most come without warning."""
    case, dice = random_case(seed, **switches), Random(seed)
    start = 6 * 3600 + dice.randrange(30 * 60, 60 * 60, 30)
    departures = [
        (train.id, position)
        for train in case.trains
        for position, call in enumerate(train.calls[:-1])
        if start - 120 <= call.departure < start + 1500
    ]
    late = dice.sample(departures, min(len(departures), dice.randint(1, 3)))
    delays = tuple(Delay(*each, 60 * dice.randint(4, 25)) for each in late)
    now = start if dice.random() < 0.75 else None
    situation = by_flows(Situation(case, Disruption(delays=delays, now=now)))
    return with_settings(
        situation,
        published_loads_fit=dice.random() < 0.5,
        wait_weight=dice.choice([2, 2, 1.5]),
        earliest_arrival_minutes=dice.choice([10, 20, 60]),
        one_turn_per_train=dice.random() < 0.5,
        turned_trains_keep_stops=dice.random() < 0.5,
        longest_hold_minutes=10,
    )


def plain_flows(situation):
    """The slow model, with the changes of train that the fast one takes to be usual."""
    journeys = journeys_of(situation.case)
    codes = list(journeys.index.station)
    usual = itineraries(journeys, situation.start - 3600, situation.until)
    return Flows(
        situation,
        {
            (codes[a], codes[b]): tuple((codes[on], codes[off]) for on, off in legs)
            for (a, b), legs in usual.items()
        },
    )


def by_flows(situation):
    settings = situation.case.settings
    passengers = settings.passengers.model_copy(update={"model": "flows"})
    settings = settings.model_copy(update={"passengers": passengers})
    return replace(situation, case=replace(situation.case, settings=settings))


def simulator_of(situation):
    journeys = journeys_of(situation.case)
    forecast = Forecast.of(Scheduler(situation, journeys.index))
    return Simulator(forecast, Scorer(situation, journeys, "flows"))


def plan_of(simulator, scenario):
    scheduler, steps = simulator.forecast.scheduler, simulator.steps(scenario)
    day = scheduler.run(as_array(steps))
    made = tally(scheduler.index.railway, day, 0, 0).runs == MADE
    return scheduler.plan(
        day, actions(TimedDay(scheduler, day), Decisions(scheduler).of(steps, made))
    )


def random_plans(situation, seed, how_many):
    """No decision, and then any that go together and are usable, with what the search sees."""
    simulator, dice = simulator_of(situation), Random(seed)
    options = range(len(simulator.options))
    yield plan_of(simulator, ()), simulator.hold[0]
    for _ in range(how_many if options else 0):
        scenario = []
        for option in dice.choices(options, k=dice.randint(1, 3)):
            if not simulator.clashes[option, scenario].any():
                scenario.append(option)
        (outcome,) = simulator.simulate([[*scenario, NONE]])
        if outcome["is_usable"]:
            yield plan_of(simulator, scenario), outcome
