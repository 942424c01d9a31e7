"""Altazin's passengers the slow way: groups that wait, board, ride and change, one by one."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from math import inf

from turnout.model.movement import movements
from turnout.model.plan import Plan


@dataclass
class Group:
    legs: tuple
    passengers: float
    since: float
    ready: float
    journey: tuple
    has_queued: bool = False


@dataclass
class Totals:
    came: float = 0
    arrived: float = 0
    gave_up: float = 0
    seconds: float = 0
    loads: dict = field(default_factory=lambda: defaultdict(float))
    """By service and run."""
    by_journey: dict = field(default_factory=lambda: defaultdict(float))
    """The seconds."""
    left_at: dict = field(default_factory=lambda: defaultdict(float))

    def add(self, group, seconds):
        self.seconds += seconds
        self.by_journey[group.journey] += seconds


class Flows:
    def __init__(self, situation, itineraries):
        """`itineraries` gives the legs of each journey, by station code."""
        self.case, self.now, self.itineraries = situation.case, situation.now or 0, itineraries
        self.settings = self.case.settings.delays
        self.last_train = cache(self._last_train)
        self.room = defaultdict(lambda: inf)
        free = self.carry(Plan()).loads
        self.room = defaultdict(float)
        for (train, _), load in free.items() if self.settings.published_loads_fit else ():
            self.room[train] = max(self.room[train], load + 1e-6)
        self.published = self.carry(Plan())

    def carry(self, plan):
        moving = sorted(movements(self.case, plan), key=self._place)
        departures = sorted(
            (visit.departure, number, row)
            for number, movement in enumerate(moving)
            for row, visit in enumerate(movement.visits[:-1])
            if movement.kind != "empty" and _can(movement, visit, "pickup")
        )
        groups = list(self._groups(moving))
        totals, left_behind = Totals(came=sum(g.passengers for g in groups)), {}
        for _, number, row in departures:
            groups += self._board(moving[number], row, groups, totals, left_behind)
            groups = [group for group in groups if group.passengers > 0]
        for group in groups:
            self._give_up(group, totals, left_behind)
        return totals

    def _board(self, movement, row, groups, totals, left_behind):
        here = movement.visits[row]
        wishing = [
            (group, off)
            for group in groups
            if group.legs[0][0] == here.station and group.ready <= here.departure
            if (off := self._way_off(movement, row, group.legs[0][1]))
        ]
        holds = inf if movement.capacity is None else movement.capacity
        holds = max(holds, self.room[movement.train.id if movement.train else None])
        room = max(0, holds - totals.loads[movement.id, row])
        share = min(1, room / (sum(group.passengers for group, _ in wishing) or 1))
        onward = []
        for group, off in wishing:
            passengers, there = share * group.passengers, movement.visits[off]
            group.passengers, group.has_queued = group.passengers - passengers, True
            if share < 1:
                left_behind[group.legs] = here.departure
            waited, rode = here.departure - group.since, there.arrival - here.departure
            totals.add(group, passengers * (self.settings.wait_weight * waited + rode))
            totals.left_at[here.station] += group.passengers
            for run in range(row, off):
                totals.loads[movement.id, run] += passengers
            if there.station != group.legs[0][1]:
                legs, transfer = ((there.station, group.legs[0][1]), *group.legs[1:]), 0
            else:
                legs, transfer = group.legs[1:], self._transfer(group.legs)
            if legs:
                ready = there.arrival + transfer
                onward.append(Group(legs, passengers, there.arrival, ready, group.journey))
            else:
                totals.arrived += passengers
        return onward

    def _way_off(self, movement, row, to):
        """Before `now`, passengers go by the published train, and ride as far as they then can."""
        visits, train = movement.visits, movement.train
        later = range(row + 1, len(visits))
        if visits[row].departure >= self.now or train is None:
            stops = (n for n in later if _can(movement, visits[n], "drop_off"))
            return next((n for n in stops if visits[n].station == to), None)
        due = [
            position
            for position, call in enumerate(train.calls)
            if position > visits[row].position and call.station == to and _drops(call)
        ]
        stops = (n for n in later if visits[n].stops and due and visits[n].position <= due[0])
        return max(stops, default=None)

    def _give_up(self, group, totals, left_behind):
        until = left_behind.get(group.legs, 0) if group.has_queued else group.ready
        until = max(until, self.last_train(group.legs))
        to_ride = sum(min(b - a for a, b in self._rides(leg)) for leg in group.legs)
        to_ride += 60 * self.case.settings.passengers.opt_out_minutes
        waited = self.settings.wait_weight * (until - group.since)
        totals.add(group, group.passengers * (waited + to_ride))
        totals.gave_up += group.passengers

    def _groups(self, moving):
        """Each row of demand, cut wherever anything happens at its origin."""
        earliest = 60 * self.settings.earliest_arrival_minutes
        for row in self.case.demand:
            journey = row.origin, row.destination
            if (legs := self.itineraries.get(journey)) is None:
                continue
            due = sorted(leaves for leaves, _ in self._rides(legs[0]))
            cuts = {v.departure for m in moving for v in m.visits if v.station == legs[0][0]}
            cuts |= {*due, *(time - earliest for time in due)}
            cuts = [row.start, *sorted(t for t in cuts if row.start < t < row.end), row.end]
            for start, end in pairwise(cuts):
                wish, share = (start + end) / 2, (end - start or 1) / (row.end - row.start or 1)
                if wish <= self.last_train(legs):
                    time = max(wish, min(t for t in due if t >= wish) - earliest)
                    yield Group(legs, share * row.passengers, time, time, journey)

    def _rides(self, leg):
        for train in self.case.trains:
            for position, call in enumerate(train.calls):
                if call.station == leg[0] and call.stops and call.pickup:
                    ends = [c for c in train.calls[position + 1 :] if c.station == leg[1]]
                    yield from [(call.departure, c.arrival) for c in ends if _drops(c)][:1]

    def _last_train(self, legs):
        latest = self.last_train(legs[1:]) - self._transfer(legs) if legs[1:] else inf
        return max((a for a, b in self._rides(legs[0]) if b <= latest), default=-1)

    def _transfer(self, legs):
        if len(legs) == 1:
            return 0
        here, there, network = legs[0][1], legs[1][0], self.case.network
        if here != there:
            return min(
                walk.seconds for walk in network.ways_on_foot if {walk.a, walk.b} == {here, there}
            )
        own = network.station[here].min_transfer_seconds
        return 60 * self.case.settings.passengers.min_transfer_minutes if own is None else own

    def _place(self, movement):
        return self.case.trains.index(movement.train) if movement.train else inf


def _drops(call):
    return call.stops and call.drop_off


def _can(movement, visit, what):
    is_published = movement.train and visit.position is not None
    return visit.stops and (not is_published or getattr(movement.train.calls[visit.position], what))
