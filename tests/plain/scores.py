"""Cost, deviation and recovery time, straight from their definitions."""

from itertools import pairwise

from turnout.model.movement import movements
from turnout.model.plan import Plan

LATE = 120


def cost(situation, plan):
    case = situation.case
    change = _train_km(case, plan) - _train_km(case, Plan())
    return float(change * case.settings.operations.cost_per_km)


def _train_km(case, plan):
    """A bus's kilometres count for as many of a train's as cost the same."""
    return sum(
        case.network.section(a.station, b.station).km
        * (case.settings.buses.cost_factor if movement.kind == "bus" else 1)
        for movement in movements(case, plan)
        for a, b in pairwise(movement.visits)
    )


def deviation(situation, plan):
    price = situation.case.settings.deviation
    day = movements(situation.case, plan)
    total = price.extra * units_short(situation, plan)
    for train in situation.case.trains:
        made, bypassed = _runs(train, day)
        for position, (start, end) in enumerate(pairwise(train.calls)):
            if position not in made | bypassed:
                total += price.cancel * (end.departure - start.departure) / 60
    for movement in day:
        if movement.train is None:
            minutes = (movement.visits[-1].arrival - movement.visits[0].departure) / 60
            total += price.extra + minutes
        else:
            total += _service_deviation(price, movement)
    return float(total)


def _service_deviation(price, movement):
    total = 0
    for leaves, rejoins in _detours(movement):
        total += price.reroute * (rejoins.arrival - leaves.departure) / 60
    # To or from another terminal. The runs that it leaves out for that are not run.
    (joins, _), (leaves, _) = _tied(movement)[0], _tied(movement)[-1]
    first, last = movement.visits[0], movement.visits[-1]
    off = joins.arrival - first.departure + last.arrival - leaves.departure
    total += price.reroute * off / 60
    for visit, call in _tied(movement):
        if visit.stops != call.stops:
            total += price.stop
        if call.stops:
            ends = visit is movement.visits[-1]
            off = visit.arrival - call.arrival if ends else visit.departure - call.departure
            total += price.delay * abs(off) / 60
    return total


def recovery_minutes(situation, plan):
    day = movements(situation.case, plan)
    times = [situation.start]
    for train in situation.case.trains:
        made, _ = _runs(train, day)
        times += [call.departure for p, call in enumerate(train.calls[:-1]) if p not in made]
    for movement in day:
        for visit, call in _tied(movement):
            if visit is not movement.visits[0] and visit.arrival - call.arrival > LATE:
                times.append(visit.arrival)
            if visit is not movement.visits[-1] and visit.departure - call.departure > LATE:
                times.append(visit.departure)
    return (max(times) - situation.start) / 60


def _tied(movement):
    """Each visit that makes a published call, with that call."""
    tied = [visit for visit in movement.visits if visit.position is not None]
    return [(visit, movement.train.calls[visit.position]) for visit in tied]


def _detours(movement):
    """The visit where each detour leaves the published route, and the one where it rejoins."""
    tied = [(i, visit) for i, visit in enumerate(movement.visits) if visit.position is not None]
    return [
        (a, b) for (i, a), (j, b) in pairwise(tied) if j != i + 1 or b.position != a.position + 1
    ]


def _runs(train, day):
    """The runs that a train makes and those that it bypasses, by the position that they leave."""
    made, bypassed = set(), set()
    for movement in day:
        if movement.train is train:
            for a, b in pairwise(movement.visits):
                if a.position is not None and b.position == a.position + 1:
                    made.add(a.position)
            for leaves, rejoins in _detours(movement):
                bypassed.update(range(leaves.position, rejoins.position))
    return made, bypassed


def units_short(situation, plan):
    """How many units the stations lack, each at its worst, after the window for decisions."""
    case = situation.case
    operations = case.settings.operations
    day = [movement for movement in movements(case, plan) if movement.kind != "bus"]
    total = 0
    for station in case.network.stations:
        short = 0
        for unit_type in {movement.unit_type for movement in day}:
            pool = station.code, unit_type
            needs, had = _needs(case, day, pool, operations.turn), stock(case, pool)
            short += max([0, *(n - had for time, n in needs.items() if time > situation.until)])
        total += max(0, short - station.spare_units)
    return total


def stock(case, pool):
    published = movements(case, Plan())
    return max([0, *_needs(case, published, pool, case.settings.operations.layover).values()])


def _needs(case, day, pool, turn):
    """At each departure from a pool, how many more units have left it than have become ready."""
    leave = [m.visits[0].departure for m in day if (m.visits[0].station, m.unit_type) == pool]
    ending = [m for m in day if (m.visits[-1].station, m.unit_type) == pool and not m.fails]
    ready = [_ready(case, movement, turn) for movement in ending]
    return {time: sum(t <= time for t in leave) - sum(t <= time for t in ready) for time in leave}


def _ready(case, movement, turn):
    train, last = movement.train, movement.visits[-1]
    if train and train.next and last.position == len(train.calls) - 1:
        turn = min(turn, max(0, case.train[train.next].departure - train.arrival))
    return last.arrival + turn
