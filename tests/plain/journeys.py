"""One passenger's cheapest journey, by Dijkstra's search over the runs of a day.

Costs are whole milliseconds, so that equal journeys are exactly equal.
"""

import heapq
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from turnout.model.case import change_time
from turnout.model.clock import to_seconds
from turnout.model.movement import Movement, Visit, movements
from turnout.passengers.other_ways import other_ways

ON_BOARD = 1000
STAY_ON = (float("-inf"), 0)


class Run:
    """One service between two neighbouring stations."""

    def __init__(self, movement, index, order):
        self.movement, self.index, self.order = movement, index, order
        self.start, self.end = movement.visits[index : index + 2]
        self.departure, self.arrival = self.start.departure, self.end.arrival
        self.next = None

    @cached_property
    def boards(self):
        call = self._call(self.start)
        return self.start.stops and (call is None or call.pickup)

    @cached_property
    def alights(self):
        call = self._call(self.end)
        return self.end.stops and (call is None or call.drop_off or self.next is None)

    def _call(self, visit):
        return None if visit.position is None else self.movement.train.calls[visit.position]

    def __repr__(self):
        return f"{self.movement.id} {self.start.station}-{self.end.station}"


@dataclass(frozen=True)
class Journey:
    cost: int
    runs: tuple[Run, ...]


def off_the_railway(situation):
    """Each walk past the trouble, and each trip of another operator, as a service."""
    case = situation.case
    times = [call.departure for train in case.trains for call in train.calls]
    for way in other_ways(situation):
        changing = 0 if way.operator else change_time(case, way.a) + change_time(case, way.b)
        for time in range(max(way.start, min(times)), min(way.end, max(times) + 1800), way.every):
            there = time + max(60, way.seconds - changing)
            for a, b in (way.a, way.b), (way.b, way.a):
                visits = Visit(a, time, time, True, None), Visit(b, there, there, True, None)
                yield Movement(f"{a} {b} {time}", "bus", None, visits, None, "", None)


class Day:
    """The runs that carry passengers under a plan, and how full they are so far."""

    def __init__(self, case, plan, others=()):
        self.network, self.settings = case.network, case.settings.passengers
        self.runs = []
        for movement in *movements(case, plan), *others:
            if movement.kind != "empty":
                count = len(movement.visits) - 1
                own = [Run(movement, index, len(self.runs) + index) for index in range(count)]
                for run, following in pairwise(own):
                    run.next = following
                self.runs += own
        self.load = Counter()
        self._boarding = {
            code: [run for run in self.runs if run.start.station == code and run.boards]
            for code in self.network.station
        }
        self._changes = {run: list(self._connections(run)) for run in self.runs}
        self._leaving = {
            (run.movement.train.id, run.start.position): run
            for run in self.runs
            if run.start.position is not None
        }

    def same_run(self, published):
        """The run by which a published run's train leaves that call today, if it does."""
        return self._leaving.get((published.movement.train.id, published.start.position))

    def has_room(self, run):
        return run.movement.capacity is None or self.load[run] < run.movement.capacity

    def start_cost(self, wish, run):
        if run.departure < wish:
            return _weigh(self.settings.early_weight, wish - run.departure)
        return _weigh(self.settings.late_weight, run.departure - wish)

    def link_cost(self, run, following):
        """From the arrival of one run to the departure of the next that a passenger takes."""
        wait = following.departure - run.arrival
        change = ON_BOARD * to_seconds(self.settings.transfer_minutes)
        change += self.wait_cost(wait, "changing")
        if following is not run.next:
            return change
        # Where a long stop costs more on board, one sits it out on the platform.
        _, least = next(self._within_reach(run.end.station))
        longest = to_seconds(self.settings.max_transfer_minutes)
        can_step_out = run.alights and following.boards and least <= wait <= longest
        stay = self.wait_cost(wait, "on_board")
        return min(stay, change) if can_step_out else stay

    def wait_cost(self, seconds, where):
        return _weigh(self.settings.wait_weight if where == self.settings.waiting else 1, seconds)

    def from_origin(self, passenger, usable):
        starts = [
            (self.start_cost(passenger.wish, run) + ride_cost(run), run)
            for run in self._boarding[passenger.origin]
            if usable(run)
        ]
        longest_wait = to_seconds(self.settings.max_transfer_minutes)
        return self.cheapest(starts, passenger.destination, usable, longest_wait)

    def cheapest(self, starts, destination, usable, longest_wait):
        """The cheapest way on from any of these (cost at its arrival, run), or None.

        Of equal journeys, the one whose choices sort first wins: staying on comes before any
        change, an earlier departure before a later one, and then the order of the services.
        """
        queue = [(cost, ((run.departure, run.order),), (run,)) for cost, run in starts]
        heapq.heapify(queue)
        reached = set()
        while queue:
            cost, choices, runs = heapq.heappop(queue)
            run = runs[-1]
            if run in reached:
                continue
            reached.add(run)
            if run.end.station == destination and run.alights:
                return Journey(cost, runs)
            for choice, following in self._choices(run, longest_wait):
                if following not in reached and usable(following):
                    more = self.link_cost(run, following) + ride_cost(following)
                    heapq.heappush(queue, (cost + more, (*choices, choice), (*runs, following)))
        return None

    def _choices(self, run, longest_wait):
        if run.next:
            yield STAY_ON, run.next
        for other in self._changes[run]:
            if other.departure - run.arrival <= longest_wait:
                yield (other.departure, other.order), other

    def _connections(self, run):
        """The runs of other services that there is time to change to, however long the wait."""
        if not run.alights:
            return
        for station, least in self._within_reach(run.end.station):
            for other in self._boarding[station]:
                if other.movement is not run.movement and other.departure >= run.arrival + least:
                    yield other

    def _within_reach(self, code):
        own = self.network.station[code].min_transfer_seconds
        yield code, to_seconds(self.settings.min_transfer_minutes) if own is None else own
        for walk in self.network.ways_on_foot:
            if code in (walk.a, walk.b):
                yield walk.b if code == walk.a else walk.a, walk.seconds


def ride_cost(run):
    return ON_BOARD * (run.arrival - run.departure)


def _weigh(weight, seconds):
    return round(weight * 1000) * seconds
