"""A line with a train each way every 20 minutes, which is closed in the middle."""

from tests.builders import at, case, closure, network, passengers, train
from tests.replanning.working_plans import balanced
from turnout.evaluate import evaluate
from turnout.model.budget import Budget
from turnout.model.clock import format_minute
from turnout.model.movement import movements
from turnout.solve import solve
from turnout.troubles.disruption import Disruption


def _train(name, stations, start):
    times = (format_minute(at(start) + 600 * number) for number in range(len(stations)))
    text = ", ".join(f"{station} {time}" for station, time in zip(stations, times, strict=True))
    return train(f"{name}{start}", text)


_STARTS = [f"{hour:02}:{minute:02}" for hour in (6, 7, 8, 9) for minute in (0, 20, 40)]
LINE = case(
    network("A-B-C-D-E-F"),
    *(_train("up", "ABCDEF", start) for start in _STARTS),
    *(_train("down", "FEDCBA", start) for start in _STARTS),
    demand=[passengers(200, way, "06:00", "09:00") for way in ("A-C", "C-A", "D-F", "F-D", "A-F")],
    buses={"available": 0},
)
CLOSURE = closure("C-D", "07:05", "08:30")


def trouble(now, *troubles):
    return Disruption.of(*(troubles or [CLOSURE]), now=at(now))


def every_plan(situation, evaluations=30):
    """The recommended one first. All of them pass the checker."""
    result = solve(situation, Budget(evaluations=evaluations))
    plans = [balanced(result), *result.plans, result.hold, *filter(None, [result.rule_of_thumb])]
    assert all(evaluate(situation, plan).feasible for plan in plans)
    return plans


def hold(situation):
    return solve(situation, Budget(evaluations=1)).hold


def visits(plan, train, railway=LINE):
    day = movements(railway, plan)
    return [visit for each in day if each.train and each.train.id == train for visit in each.visits]


def leaves(plan, train, station):
    return format_minute(next(v.departure for v in visits(plan, train) if v.station == station))


def stops(plan, train):
    return "".join(visit.station for visit in visits(plan, train) if visit.stops)


def turns_at(plan, station, after="00:00"):
    """The trains that end there after that time."""
    ends = ((each.train, each.calls[-1]) for each in plan.services)
    return {train for train, call in ends if call.station == station and call.arrival >= at(after)}
