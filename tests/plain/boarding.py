"""Pahud's boarding model, passenger by passenger and train by train, for a day known in advance."""

from collections import Counter
from dataclasses import dataclass, field

from tests.plain.assignment import Assigner
from tests.plain.journeys import Day, off_the_railway, ride_cost
from turnout.model.clock import to_seconds


@dataclass
class Step:
    run: object
    spent: int
    """Up to the run's departure."""
    refusals: int
    missed: bool = False


@dataclass
class Trip:
    who: object
    steps: list[Step] = field(default_factory=list)
    cost: int | None = None
    """None if they have given up, or stand on a platform with no new way yet."""
    refusals: int = 0


def board(situation, plan):
    """What it costs each passenger, and how many are left behind at each station."""
    day, assigner = Day(situation.case, plan, off_the_railway(situation)), Assigner(situation)
    waiting = trips = [Trip(who) for who in assigner.passengers]
    for _ in range(day.settings.most_reroutes + 1):
        for trip in waiting:
            _find_way(day, trip, assigner.opt_out[trip.who])
        waiting = _run_the_day(day, trips)
    missed = (step.run.start.station for trip in trips for step in trip.steps if step.missed)
    costs = [assigner.opt_out[trip.who] if trip.cost is None else trip.cost for trip in trips]
    return costs, Counter(missed)


def _find_way(day, trip, opt_out):
    if not trip.steps:
        journey = day.from_origin(trip.who, lambda run: True)
    else:
        full, spent = trip.steps[-1].run, trip.steps[-1].spent
        starts = [
            (
                spent + day.wait_cost(run.departure - full.departure, "changing") + ride_cost(run),
                run,
            )
            for run in day.runs
            if run.start.station == full.start.station and run.boards and _turn(run) > _turn(full)
        ]
        longest_wait = to_seconds(day.settings.max_transfer_minutes)
        journey = day.cheapest(starts, trip.who.destination, lambda run: True, longest_wait)
    if journey is None or journey.cost > opt_out:
        return
    trip.cost, steps, spent = journey.cost, [], journey.cost
    for run, following in reversed([*zip(journey.runs, (*journey.runs[1:], None), strict=True)]):
        spent -= ride_cost(run) + (day.link_cost(run, following) if following else 0)
        steps.insert(0, Step(run, spent, trip.refusals))
    trip.steps += steps


def _run_the_day(day, trips):
    refused = []
    for run in sorted(day.runs, key=_turn):
        queue = []
        for priority, trip in enumerate(trips):
            for number, step in enumerate(trip.steps):
                if step.run is run and not step.missed:
                    before = trip.steps[number - 1]
                    is_seated = number > 0 and before.run.next is run and not before.missed
                    queue.append((not is_seated, step.refusals, priority, number))
        capacity = run.movement.capacity
        for *_, priority, number in [] if capacity is None else sorted(queue)[capacity:]:
            trip = trips[priority]
            del trip.steps[number + 1 :]
            trip.steps[-1].missed, trip.cost = True, None
            trip.refusals += 1
            refused.append(trip)
    return refused


def _turn(run):
    return run.departure, run.arrival > run.departure, run.order
