"""Binder's passenger assignment, with a fresh search for every passenger.

Costs are whole milliseconds. It needs a few seconds for every 10,000 passengers on a small railway,
so keep an `Assigner` to try several plans.
"""

import math
import random
from dataclasses import dataclass
from itertools import groupby, pairwise

from tests.plain.journeys import ON_BOARD, Day, Journey, off_the_railway, ride_cost
from turnout.model.clock import to_seconds
from turnout.model.plan import Plan


@dataclass(frozen=True)
class Passenger:
    origin: str
    destination: str
    wish: int


@dataclass(frozen=True)
class Outcome:
    cost: int
    runs: tuple = ()
    """The runs ridden. One who gives up on the way has ridden some too."""
    opted_out: bool = False


@dataclass(frozen=True)
class Assignment:
    outcomes: list[Outcome]
    """One for each of `Assigner.passengers`."""
    loads: dict[str, list[int]]
    """The passengers on each run, by the id of its service."""

    @property
    def costs(self):
        return [outcome.cost for outcome in self.outcomes]


def passenger_minutes(situation, plan):
    return Assigner(situation).passenger_minutes(plan)


def everyone(case):
    """In the order in which they choose."""
    passengers = [
        Passenger(
            row.origin,
            row.destination,
            row.start + (2 * k + 1) * (row.end - row.start) // (2 * row.passengers),
        )
        for row in case.demand
        for k in range(row.passengers)
    ]
    random.Random(1).shuffle(passengers)
    return passengers


class Assigner:
    def __init__(self, situation):
        self._case, self._now = situation.case, situation.now
        self._others = list(off_the_railway(situation))
        self._published_day = day = Day(self._case, Plan())
        penalty = ON_BOARD * to_seconds(day.settings.opt_out_minutes)
        best = [(who, day.from_origin(who, lambda run: True)) for who in everyone(self._case)]
        self.opt_out = {who: journey.cost + penalty for who, journey in best if journey}
        # Those with no published journey are left out.
        self.passengers = [who for who, journey in best if journey]
        if day.settings.priority == "wish":
            self.passengers.sort(key=lambda who: who.wish)
        elif day.settings.priority == "journey_length":
            self.passengers.sort(key=self.opt_out.get, reverse=True)
        self.left_out = len(best) - len(self.passengers)
        self.published = _in_turn(
            day, (self._settle(who, day.from_origin(who, day.has_room)) for who in self.passengers)
        )

    def passenger_minutes(self, plan):
        costs = zip(self.assign(plan).costs, self.published.costs, strict=True)
        losses = [cost - published for cost, published in costs]
        if not self._case.settings.passengers.count_gains:
            losses = [max(0, loss) for loss in losses]
        return sum(losses) / 60_000

    def assign(self, plan):
        day = Day(self._case, plan, self._others)
        usual = zip(self.passengers, self.published.outcomes, strict=True)
        return _in_turn(day, (self._choose(day, who, published) for who, published in usual))

    def _is_past(self, time):
        return self._now is not None and time < self._now

    def _choose(self, day, who, published):
        if published.opted_out and self._is_past(who.wish):
            return published
        if published.runs and self._is_past(published.runs[0].departure):
            return self._go_on(day, who, published)
        return self._set_out(day, who, published)

    def _usable(self, day):
        return lambda run: day.has_room(run) and not self._is_past(run.departure)

    def _set_out(self, day, who, published):
        usable = self._usable(day)
        best = day.from_origin(who, usable)
        kept = _intact(day, published.runs)
        if kept and all(map(usable, kept)) and published.cost <= best.cost:
            best = Journey(published.cost, kept)
        return self._settle(who, best)

    def _go_on(self, day, who, published):
        """For one who is under way at `now`, from the last run that had left by then."""
        done = [run for run in published.runs if self._is_past(run.departure)]
        behind = tuple(run for run in map(day.same_run, done[:-1]) if run)
        current = day.same_run(done[-1])
        if current is None:
            return self._settle(who, None, behind)
        kept = _intact(day, published.runs[len(done) - 1 :], on_board=True)
        if kept and all(map(day.has_room, kept[1:])):
            return Outcome(published.cost, behind + kept)
        spent = self._spent(who, done) + ON_BOARD * (current.arrival - done[-1].arrival)
        best = day.cheapest([(spent, current)], who.destination, self._usable(day), math.inf)
        whole = best and Journey(best.cost, behind + best.runs)
        return self._settle(who, whole, (*behind, current))

    def _spent(self, who, runs):
        """What the first runs of a published journey cost, up to the last one's arrival."""
        day = self._published_day
        links = sum(day.link_cost(run, following) for run, following in pairwise(runs))
        return day.start_cost(who.wish, runs[0]) + links + sum(map(ride_cost, runs))

    def _settle(self, who, journey, ridden=()):
        if journey is None or self.opt_out[who] < journey.cost:
            return Outcome(self.opt_out[who], ridden, opted_out=True)
        return Outcome(journey.cost, journey.runs)


def _in_turn(day, choices):
    """Seats each passenger before the next one chooses: `choices` must be lazy."""
    outcomes = []
    for outcome in choices:
        day.load.update(outcome.runs)
        outcomes.append(outcome)
    loads = {}
    for run in day.runs:
        loads.setdefault(run.movement.id, []).append(day.load[run])
    return Assignment(outcomes, loads)


def _intact(day, published_runs, on_board=False):
    """The same journey today, if each of its legs is boarded and left at the same time."""
    runs = []
    for _, group in groupby(published_runs, key=lambda run: run.movement.id):
        leg = list(group)
        today = _leg(day, leg[0], leg[-1])
        if not today or not today[-1].alights or today[-1].arrival != leg[-1].arrival:
            return None
        boards = today[0].boards and today[0].departure == leg[0].departure
        if not boards and not (on_board and not runs):
            return None
        runs += today
    return tuple(runs)


def _leg(day, first, last):
    """The runs by which one service covers a published leg today, if one does."""
    runs = []
    run = day.same_run(first)
    while run:
        runs.append(run)
        if run.end.position == last.end.position:
            return runs
        run = run.next
    return None
