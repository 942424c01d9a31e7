"""Mechanical checks for what makes a dispatcher throw a plan away. Each yields what it finds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from turnout.model.movement import Movement, planned_movement
from turnout.model.result import Result, ScoredPlan
from turnout.model.situation import Situation

_HOUR = 3600
_WALK_KM = 1
_WORSE = 1.1
_MOST_ORDERS = 12


class Advice:
    def __init__(self, situation: Situation, result: Result) -> None:
        self.situation, self.result, self.case = situation, result, situation.case
        self.plan: ScoredPlan = result.plan(result.recommended[0].plan)
        self.services = [planned_movement(self.case, each) for each in self.plan.services]
        self.buses: list[Movement] = [each for each in self.services if each.kind == "bus"]

    def name(self, code: str) -> str:
        return self.case.network.station[code].name


def left_for_the_night(advice: Advice) -> Iterator[str]:
    if stranded := advice.plan.figures.stranded:
        yield f"{stranded} are left for the night"


def brought_to_an_evacuated_station(advice: Advice) -> Iterator[str]:
    for closure in (each for each in advice.situation.restrictions if each.evacuated):
        calls = (v for bus in advice.buses for v in bus.visits if v.station == closure.stations[0])
        if any(visit.stops and closure.start <= visit.arrival < closure.end for visit in calls):
            yield f"a bus calls at {advice.name(closure.stations[0])}"


def a_bus_for_a_walk(advice: Advice) -> Iterator[str]:
    for way in {tuple(visit.station for visit in bus.visits) for bus in advice.buses}:
        km = sum(advice.case.network.neighbours[a][b].km for a, b in pairwise(way))
        if km <= _WALK_KM:
            yield f"a bus for {km:.1f} km"


def buses_from_nowhere(advice: Advice) -> Iterator[str]:
    now = advice.situation.now
    soon = [b for b in advice.buses if now and b.visits[0].departure <= now + _HOUR // 2]
    if len(soon) > advice.case.settings.buses.at_a_time:
        yield f"{len(soon)} buses within half an hour"


def a_token_bus(advice: Advice) -> Iterator[str]:
    """Buses that serve a small part of a long closure, while people give up or need taxis."""
    times, figures = defaultdict(list), advice.plan.figures
    for bus in advice.buses:
        times[frozenset(visit.station for visit in bus.visits)].append(bus.visits[0].departure)
    last_train = max(train.departure for train in advice.case.trains)
    hours = (min(advice.situation.trouble_ends, last_train) - advice.situation.start) / _HOUR
    if times and hours > 3 and figures.gave_up > 50 and max(map(len, times.values())) < hours:
        yield f"{len(advice.buses)} bus trips for {hours:.0f} hours"


def a_train_parked(advice: Advice) -> Iterator[str]:
    """For hours, though it had yet to set out when the trouble was known."""
    for each in (each for each in advice.services if each.train):
        late = each.visits[-1].arrival - each.train.calls[each.visits[-1].position or 0].arrival
        if late > 3 * _HOUR and each.train.departure >= advice.situation.since:
            yield f"{each.train.name} is {late / _HOUR:.0f} hours late"


def an_unrelated_train_cut(advice: Advice) -> Iterator[str]:
    """One on a line that neither meets the trouble nor is late when nothing is done."""
    case, situation = advice.case, advice.situation
    hit = {train for trouble in situation.felt.troubles for train, _ in trouble.runs_hit(situation)}
    lines = {case.train[t].line for t in hit | advice.result.hold.changed_trains}
    for action in advice.plan.actions:
        cut = {case.train[step.train].line for step in action.steps if step.do == "end"}
        for line in cut - lines:
            yield f"a train of {line} is cut"


def worse_than_unaided(advice: Advice) -> Iterator[str]:
    own, result = advice.plan.scores.passenger_minutes, advice.result
    limit = advice.case.settings.operations.max_delay_minutes
    for other in filter(None, (result.hold, result.rule_of_thumb)):
        is_fit = other.figures.worst_delay_minutes <= limit and not other.figures.stranded
        if is_fit and own > _WORSE * other.scores.passenger_minutes + 600:
            yield f"{own / max(1, other.scores.passenger_minutes):.2f} times {other.id}"


def trains_leave_early(advice: Advice) -> Iterator[str]:
    early = {
        each.train.id
        for each in advice.services
        for visit in each.visits[:-1]
        if each.train and visit.position is not None and visit.stops
        if visit.departure < each.train.calls[visit.position].departure
    }
    if early and advice.situation.now is not None:
        yield f"{len(early)} trains leave early"


def too_many_orders(advice: Advice) -> Iterator[str]:
    kinds = Counter(action.kind for action in advice.plan.actions)
    if kinds.total() > _MOST_ORDERS:
        yield f"{kinds.total()} orders"


CHECKS: tuple[Callable[[Advice], Iterator[str]], ...] = (
    left_for_the_night,
    brought_to_an_evacuated_station,
    a_bus_for_a_walk,
    buses_from_nowhere,
    a_token_bus,
    a_train_parked,
    an_unrelated_train_cut,
    worse_than_unaided,
    trains_leave_early,
    too_many_orders,
)


def absurdities(situation: Situation, result: Result) -> list[str]:
    advice = Advice(situation, result)
    return [found for check in CHECKS for found in check(advice)]
