"""Compiles the kernels, or loads them from the cache, by running each on the smallest case."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from threading import Event, Lock

import numpy as np

from turnout.arrays.railway import Index
from turnout.arrays.speed_limits import slowed_runs, speed_limits
from turnout.compiled import NONE
from turnout.model.budget import Budget
from turnout.model.case import Case
from turnout.model.demand import Demand
from turnout.model.network import Network, Section, Station
from turnout.model.plan import Plan, Service, ServiceCall
from turnout.model.settings import Settings
from turnout.model.situation import Situation
from turnout.model.timetable import Call, Train
from turnout.passengers.journeys import Journeys
from turnout.passengers.last_journeys import can_travel
from turnout.passengers.other_ways import OtherWays
from turnout.passengers.reach.reseating import Reseating
from turnout.passengers.runs import arrange
from turnout.passengers.seating import Boarded
from turnout.passengers.stranded import find_breaks
from turnout.passengers.under_way import crowd_in
from turnout.schedule.buses import TRIP, first_without_a_bus
from turnout.schedule.scheduler import Scheduler
from turnout.schedule.steps import as_array
from turnout.scores.scorer import Scorer
from turnout.scores.strain import strain
from turnout.search.carrying_on import no_decision
from turnout.search.evaluation import Evaluator
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.simulator import Simulator
from turnout.search.searches import Searches
from turnout.search.space import SearchSpace
from turnout.search.strategies import PAPERS
from turnout.troubles.closure import Closure
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption

_LATE = Service(
    id="late",
    train="1",
    calls=(ServiceCall(station="A", departure=1), ServiceCall(station="B", arrival=61)),
)
_is_warm = Event()
_lock = Lock()


def warm_up(on_progress: Callable[[str], None] | None = None) -> None:
    """It takes most of a minute the first time on a machine, and then about a second."""
    with _lock:
        if not _is_warm.is_set():
            _run_each_kernel(on_progress or (lambda _: None))
            _is_warm.set()


@cache
def warm_up_strategy(name: str) -> None:
    """A paper's search may have kernels of its own, which only it needs."""
    situation = _smallest()
    if name in PAPERS and PAPERS[name].takes(situation):
        Searches(Scorer(situation, Journeys.of(Index(situation.case))), Budget(strategy=name)).each[
            0
        ].step()


def _smallest() -> Situation:
    network = Network((Station("A", "A"), Station("B", "B")), (Section("A", "B", 10, 60),))
    train = Train("1", "1", (Call("A", 0, 0), Call("B", 60, 60)))
    case = Case(Settings(name="", timezone="UTC"), network, (train,), (Demand("A", "B", 0, 0, 1),))
    return Situation(case, Disruption.of(Closure(("A", "B"), 0, 60)))


def _run_each_kernel(report: Callable[[str], None]) -> None:
    situation = _smallest()
    case, index = situation.case, Index(situation.case)
    report("Preparing the passenger assignment (1 of 5)")
    journeys = Journeys.of(index)
    report("Preparing the scores (2 of 5)")
    Scorer(situation, journeys).score(index.railway.published)
    crowd = crowd_in(replace(situation, disruption=Disruption(now=0)), journeys)
    Boarded(journeys, crowd, OtherWays(situation, index)).board(index.railway.published)
    runs, everyone = arrange(index.railway.published, journeys.terms, crowd), np.arange(1)
    can_travel(runs, crowd.goals, crowd.passengers, everyone.astype(np.int32))
    find_breaks(index.railway, index.railway.published, journeys.terms, crowd, everyone)
    Reseating(journeys, crowd).assign(index.day(Plan(services=(_LATE,))))
    limits, published = speed_limits(situation, index), index.railway.published
    strain(index.railway, published, limits, 0, 0)
    slowed_runs(limits, published.calls, np.zeros(len(published.calls), np.int32))
    report("Preparing the scheduler (3 of 5)")
    scheduler = Scheduler(situation, index)
    scheduler.run(as_array([]))
    first_without_a_bus(scheduler.arrays.road, np.zeros(1, TRIP))
    report("Preparing the search (4 of 5)")
    space = SearchSpace(scheduler)
    draft = no_decision(space)
    Evaluator(space, Scorer(situation, journeys), np.zeros(1, np.int64)).time(space.steps(draft))
    report("Preparing the screening of delays (5 of 5)")
    late = Situation(case, Disruption(delays=(Delay("1", 0, 60),)))
    forecast = Forecast.of(Scheduler(late, index))
    assert forecast is not None
    Simulator(forecast, Scorer(late, journeys, "flows")).simulate(np.full((1, 1), NONE))
