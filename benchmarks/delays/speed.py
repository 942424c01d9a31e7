"""How many scenarios one core simulates in a second: trains, passengers and scores.

The plain version is that of the tests: the paper's event graph, and passengers in groups.

    python -m benchmarks.delays.speed
"""

from functools import partial
from itertools import combinations

import numpy as np

from benchmarks.delays.instances import examples
from benchmarks.measurements import seconds
from tests.plain.event_graph import earliest_times
from tests.plain.flows import Flows
from turnout.compiled import NONE, Array
from turnout.model.situation import Situation
from turnout.prepared import journeys_of
from turnout.schedule.scheduler import Scheduler
from turnout.scores.scorer import Scorer
from turnout.search.proposers.beam.forecast import Forecast
from turnout.search.proposers.beam.simulator import Simulator
from turnout.warming import warm_up

_SCENARIOS = 10_000


def usable_scenarios(simulator: Simulator) -> Array:
    """Those of up to three decisions that are simulated to the end, repeated as needed."""
    options = range(len(simulator.options))
    rows = [
        (*scenario, *[NONE] * (3 - size))
        for size in (1, 2, 3)
        for scenario in combinations(options, size)
        if not any(simulator.clashes[pair] for pair in combinations(scenario, 2))
    ]
    usable = np.array(rows, np.int32)[simulator.simulate(np.array(rows))["is_usable"]]
    return np.resize(usable, (_SCENARIOS, 3))


def plain_seconds(situation: Situation, simulator: Simulator) -> float:
    codes = situation.case.network.station
    flows = Flows(situation, {(a, b): ((a, b),) for a in codes for b in codes if a != b})
    plan = simulator.forecast.scheduler.plan(simulator.forecast.day)
    return seconds(lambda: (earliest_times(situation, plan), flows.carry(plan)), 1)


def main() -> None:
    warm_up()
    print("| Disruption | Simulations a second | Times the plain version |\n|---|--:|--:|")
    for name, situation in examples().items():
        journeys = journeys_of(situation.case)
        forecast = Forecast.of(Scheduler(situation, journeys.index))
        simulator = Simulator(forecast, Scorer(situation, journeys, "flows"))
        each = seconds(partial(simulator.simulate, usable_scenarios(simulator)), 7) / _SCENARIOS
        print(f"| {name} | {1 / each:,.0f} | {plain_seconds(situation, simulator) / each:,.0f} |")


if __name__ == "__main__":
    main()
