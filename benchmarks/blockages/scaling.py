"""What ten times the passengers or the network cost, and what a second thread gains.

python -m benchmarks.blockages.scaling
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from operator import truediv
from time import process_time

from benchmarks.blockages.instances import instance, names
from benchmarks.blockages.traces import record
from benchmarks.measurements import table
from turnout.model.budget import Budget
from turnout.model.case import Case
from turnout.model.demand import Demand
from turnout.model.locks import Locks
from turnout.model.network import Network, Section
from turnout.model.situation import Situation, Working
from turnout.model.timetable import Call, Train
from turnout.replanning import present
from turnout.solve import solve

_TIMES = 10
_EVALUATIONS = 2000


def more_passengers(case: Case) -> Case:
    return replace(
        case,
        trains=tuple(replace(train, capacity=_TIMES * train.capacity) for train in case.trains),
        demand=tuple(replace(row, passengers=_TIMES * row.passengers) for row in case.demand),
    )


def more_network(case: Case) -> Case:
    """Copies of it in a chain. A line joins each to the next, and passengers cross by that."""
    stations, sections = list(case.network.stations), list(case.network.sections)
    trains, demand = list(case.trains), list(case.demand)
    for copy in range(1, _TIMES):
        own = {station.code: f"{station.code}{copy}" for station in case.network.stations}
        stations += [
            replace(s, code=own[s.code], name=own[s.code], lon=s.lon and s.lon + 2 * copy)
            for s in case.network.stations
        ]
        sections += [replace(s, a=own[s.a], b=own[s.b]) for s in case.network.sections]
        for train in case.trains:
            calls = tuple(replace(call, station=own[call.station]) for call in train.calls)
            trains.append(
                Train(f"{train.id}-{copy}", f"{train.line}-{copy}", calls, train.capacity)
            )
        demand += [
            replace(d, origin=own[d.origin], destination=own[d.destination]) for d in case.demand
        ]
        ends, hubs = (f"ALL{copy - 1 or ''}", own["YVE"]), (f"LAU{copy - 1 or ''}", own["LAU"])
        sections.append(Section(*ends, 10, 600))
        for way in 1, -1:
            demand.append(Demand(*hubs[::way], 6 * 3600, 7 * 3600, 100))
            for time in range(5 * 3600, 10 * 3600, 900):
                a, b = ends[::way]
                calls = Call(a, time, time), Call(b, time + 600, time + 600)
                trains.append(Train(f"{a}-{b}-{time}", f"link-{copy}", calls, 380))
    network = Network(tuple(stations), tuple(sections))
    return replace(case, network=network, trains=tuple(trains), demand=tuple(demand))


def seconds_per_plan(situation: Situation) -> float:
    last = record(situation, Budget(evaluations=_EVALUATIONS)).moments[-1]
    return last.seconds / last.evaluations


def requests(situation: Situation) -> Iterator[Callable[[], Situation]]:
    """The closure; the same half an hour on, under its plan; and with that plan's turns locked."""
    result = solve(situation, Budget(evaluations=500))
    plan, case = result.plan(result.recommended[0].plan), situation.case
    later = replace(situation.disruption, now=situation.start + 1800)
    steps = tuple(s for action in plan.actions if action.kind == "turn" for s in action.steps)
    yield partial(Situation, case, situation.disruption)
    yield partial(present, case, later, working=Working(plan, situation.start))
    yield partial(
        Situation, case, situation.disruption, locks=Locks(steps=steps), own_plan=plan.actions
    )


def seconds_to_solve(request: Callable[[], Situation]) -> float:
    """From the request to the finished result. The case is prepared."""
    before = process_time()
    solve(request(), Budget(evaluations=_EVALUATIONS))
    return process_time() - before


def gain_from_a_thread(situation: Situation, seconds: float) -> float:
    one, two = (solve(situation, Budget(seconds, threads=threads)).search for threads in (1, 2))
    return two.evaluations / one.evaluations


def main() -> None:
    rows = []
    for name in "mon-vev", "lau-ren-2017", "lau-ren-sudden":
        usual = instance(name)
        crowded, wide = (
            replace(usual, case=f(usual.case)) for f in (more_passengers, more_network)
        )
        ratios = [seconds_per_plan(crowded) / seconds_per_plan(usual)]
        small, large = ([*map(seconds_to_solve, requests(each))] for each in (usual, wide))
        ratios += map(truediv, large, small)
        rows.append((name, *(f"{ratio:.2f}" for ratio in ratios)))
    heads = "A plan, ten times the passengers", "A solve, ten times the network"
    table(("Closure", *heads, "With a working plan", "With locks"), rows)
    budgets = {"lau-ren-2017": 8, "palo-alto": 8, "transbay": 20}
    gains = ((n, gain_from_a_thread(instance(n), s)) for n, s in budgets.items() if n in names())
    table(("Plans tried", "Two threads over one"), ((n, f"{gain:.2f}") for n, gain in gains))


if __name__ == "__main__":
    main()
