"""Repairs the duties of one job quickly: each open piece goes to whoever it costs least.

That crew may give up other pieces, which are then covered in turn. Or the train waits for it.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import NamedTuple
from zlib import crc32

from turnout.crews.day import CrewDay
from turnout.crews.shift import Route, Shift
from turnout.crews.trips import Key, Stretch
from turnout.model.clock import next_minute, to_seconds
from turnout.tuning import CREWING

_HOUR = 3600
_ARRIVAL, _DEPARTURE = attrgetter("arrival"), attrgetter("departure")


class Policy(NamedTuple):
    """How a repair weighs trains against crews."""

    haste: float = 1
    """Times the usual cost of a train's waiting for its crew. If infinite, none waits."""
    seed: int = 0
    """With any but 0, each train counts for somewhat more or less than its passengers."""

    def worth(self, piece: Stretch) -> float:
        """What it costs to leave it without a crew."""
        minutes = (piece.arrival - piece.departure) / 60
        return self.luck(piece.key[0]) * (
            CREWING.uncovered + CREWING.uncovered_passenger * piece.load + minutes
        )

    def luck(self, name: str) -> float:
        return 2 ** (crc32(f"{self.seed} {name}".encode()) % 201 / 100 - 1) if self.seed else 1


Routes = dict[Shift, tuple[Route, float]]
"""Each with its cost. A shift that is not among them does as it is booked."""


class _Outcome(NamedTuple):
    cost: float
    """That it adds."""
    routes: Routes
    open: tuple[Stretch, ...] = ()
    waits: tuple[Stretch, ...] = ()
    """Pieces, at the later times at which they can have their crews."""


class Repair:
    def __init__(
        self,
        day: CrewDay,
        everybody: Callable[[], Sequence[Shift]],
        policy: Policy,
        must_run: frozenset[Key] = frozenset(),
    ) -> None:
        """A piece that `must_run` cannot be cancelled, and so may wait for long."""
        self._day, self._everybody, self._policy = day, everybody, policy
        self._must_run = must_run
        self._able: dict[Stretch, list[Shift]] = {}
        self.routes: Routes = {}
        self.open: list[Stretch] = []
        self.waits: list[Stretch] = []
        self.work = 0
        """A count that grows with the time that it has taken."""

    def run(self, wishes: Mapping[Shift, Sequence[Stretch]], needed: Iterable[Stretch]) -> None:
        """Each shift keeps what it can of its `wishes`. All else that is `needed` is given out."""
        taken: set[Stretch] = set()
        for shift, wished in wishes.items():
            route = shift.trimmed(self._day, [piece for piece in wished if piece not in taken])
            self.routes[shift] = route, shift.cost(self._day, route)
            taken.update(route)
            self.work += 10 + 2 * len(wished)
        left = [piece for piece in dict.fromkeys(needed) if piece not in taken]
        for whole in True, False:
            chains, left = (
                _chains(left) if whole else [(p,) for p in sorted(left, key=_DEPARTURE)],
                [],
            )
            for chain in chains:
                depth = sum(self.work < most for most in CREWING.work_for_depth)
                found = self._cover(self.routes, chain, depth, chain)
                found = self._wait(chain, found.cost) or found
                self.routes, left = found.routes, [*left, *found.open]
                self.waits += found.waits
        self.open = left

    @cached_property
    def _schools(self) -> list[list[Shift]]:
        """Those who know the same routes and units, together."""
        found: dict[tuple[str, ...], list[Shift]] = {}
        for shift in self._everybody():
            found.setdefault(shift.school, []).append(shift)
        return list(found.values())

    def _left_open(self, routes: Routes, pieces: Route) -> _Outcome:
        trains = len({piece.trip for piece in pieces})
        worth = sum(self._policy.worth(p) * (1 + 9 * (p.key in self._must_run)) for p in pieces)
        return _Outcome(worth + CREWING.uncovered_train * trains, routes, pieces)

    def _cover(self, routes: Routes, chain: Route, depth: int, settled: Route) -> _Outcome:
        """The best that is found for these pieces of one train. None that is `settled` is moved."""
        best = self._left_open(routes, chain)
        for added, shift, route, cost, dropped in self._options(routes, chain, settled, depth):
            if added + CREWING.piece * bool(dropped) >= best.cost:
                continue
            found = _Outcome(added, routes | {shift: (route, cost)})
            for own in _chains(dropped):
                more = (
                    self._cover(found.routes, own, depth - 1, settled + own)
                    if depth
                    else self._left_open(found.routes, own)
                )
                found = _Outcome(found.cost + more.cost, more.routes, found.open + more.open)
                if found.cost >= best.cost:
                    break
            best = found if found.cost < best.cost else best
        return best

    def _options(
        self, routes: Routes, chain: Route, settled: Route, depth: int
    ) -> list[tuple[float, Shift, Route, float, Route]]:
        """The likeliest: what each adds, its route, that one's cost, and the pieces it drops."""
        found, day, whole, others = [], self._day, 0, 0
        guesses = sorted(self._guesses(routes, chain, depth), key=itemgetter(0))
        for _, shift, old, first, last in guesses[: CREWING.routes_tried]:
            is_whole = first == last
            if (whole if is_whole else others) >= CREWING.options:
                continue
            self.work += 2 + len(old)
            route, dropped = (*old[:first], *chain, *old[last:]), old[first:last]
            if (cost := shift.cost(day, route)) == math.inf:
                route = shift.trimmed(day, route)
                dropped, cost = tuple(p for p in old if p not in route), shift.cost(day, route)
            if all(p in route for p in chain) and not any(p in settled for p in dropped):
                before = routes[shift][1] if shift in routes else shift.cost(day, old)
                found.append((cost - before, shift, route, cost, dropped))
                whole, others = whole + (not dropped), others + bool(dropped)
        return sorted(found, key=lambda option: (bool(option[4]), option[0]))

    def _guesses(
        self, routes: Routes, chain: Route, depth: int
    ) -> Iterator[tuple[float, Shift, Route, int, int]]:
        """For each shift, about what it would add, and which part of its route must give way."""
        link, head, tail = self._day.link, chain[0], chain[-1]
        for shift in self._nearest(routes, chain):
            self.work += 3
            old = routes[shift][0] if shift in routes else shift.own
            first = last = bisect_right(old, head.departure, key=_ARRIVAL)
            way = link(old[first - 1] if first else shift.at, head)
            while way is None and first and last - first < CREWING.most_dropped:
                first -= 1
                way = link(old[first - 1] if first else shift.at, head)
            if way is None:
                continue
            last = max(first, bisect_left(old, tail.arrival, key=_DEPARTURE))
            while last < len(old) and not (onward := link(tail, old[last])):
                last += 1
            if last - first > CREWING.most_dropped:
                continue
            if last == len(old):
                onward = shift.way_home(self._day, tail)
            if onward:
                fee = shift.fee(old) if last < len(old) else shift.fee(old) - CREWING.duty
                giving_way = (first < last) * CREWING.duty * (1 if depth else 10) + last - first
                yield way.cost + onward.cost + fee + giving_way, shift, old, first, last

    def _nearest(self, routes: Routes, chain: Route) -> list[Shift]:
        """Of many, those who have least to travel and to give up, by the map alone."""
        if len(able := self._able_for(chain)) <= CREWING.nearest:
            return able
        head, tail, terms = chain[0], chain[-1], self._day.terms
        there, back = terms.roads_from(head.origin), terms.roads_from(tail.destination)

        def remoteness(shift: Shift) -> float:
            old = routes[shift][0] if shift in routes else shift.own
            first = bisect_right(old, head.departure, key=_ARRIVAL)
            last = bisect_left(old, tail.arrival, key=_DEPARTURE)
            before = old[first - 1] if first else shift.at
            goal, by = (
                (old[last].origin, old[last].departure)
                if old[last:]
                else (shift.duty.home, shift.latest)
            )
            come, go = there.get(before.destination, _HOUR), back.get(goal, _HOUR)
            clashes = (first < last) + (before.arrival + come / 2 > head.departure)
            clashes += tail.arrival + go / 2 > by
            return come + go + _HOUR * (2 * clashes + (come > 0) / 2 + (shift not in routes) / 2)

        self.work += len(able) // 2
        return sorted(able, key=remoteness)[: CREWING.nearest]

    def _able_for(self, chain: Route) -> list[Shift]:
        for piece in (piece for piece in chain if piece not in self._able):
            by = piece.departure + (CREWING.longest_wait if piece.key in self._must_run else _HOUR)
            self._able[piece] = able = [
                shift
                for own in self._schools
                if own[0].knows(piece, self._day)
                for shift in own
                if shift.at.arrival <= by
                if piece.arrival <= shift.latest or piece.trip is shift.at.trip
                if shift.is_free_for(piece)
            ]
            self.work += len(self._schools) // 3 + len(able) // 3
        first, *others = (self._able[piece] for piece in chain)
        common = set(first).intersection(*others)
        return [shift for shift in first if shift in common] if others else first

    def _wait(self, chain: Route, to_beat: float) -> _Outcome | None:
        """The train waits for a crew, whose later trains then wait for it too."""
        best, head = None, chain[0]
        for shift in self._able_for(chain) if self._policy.haste < math.inf else ():
            self.work += 1
            old, before = self.routes.get(shift) or (shift.own, 0)
            first = bisect_left(old, head.departure, key=_DEPARTURE)
            at = old[first - 1] if first else shift.at
            is_near = (
                at.destination == head.origin or shift.owns(head) or to_beat > CREWING.uncovered
            )
            if not is_near or (there := self._day.earliest(at, head)) is None:
                continue
            # If it could be there in time, it is a break that it lacks.
            time = there if there > head.departure else at.arrival + shift.least_break
            if time <= head.departure or self._price(head, time) + shift.fee(old) >= to_beat:
                continue
            if found := self._pushed_back((*chain, *old[first:]), time):
                price, later, waits = found
                cost = shift.cost(self._day, route := (*old[:first], *later))
                # With only its own trains, its duty is late, and has not changed.
                unchanged = CREWING.duty * all(map(shift.owns, route))
                if (added := price + cost - before - unchanged * (not before)) < to_beat:
                    best = _Outcome(added, self.routes | {shift: (route, cost)}, (), waits)
                    to_beat = added
        return best

    def _pushed_back(self, pieces: Route, time: int) -> tuple[float, Route, Route] | None:
        """With the first not before that time: the price, all of them, and those that must wait."""
        price, later, waits = 0.0, list[Stretch](), []
        for piece in pieces:
            there = self._day.earliest(later[-1], piece) if later else time
            if there is None:
                return None
            if there > piece.departure:
                is_aboard = bool(later) and piece.goes_on_from(later[-1])
                there = there if is_aboard else next_minute(there)
                price += self._price(piece, there)
                piece = piece.later(there - piece.departure)
                waits += [piece] * (not is_aboard)
            later.append(piece)
        self.work += 3 * len(pieces)
        return None if price == math.inf else (price, tuple(later), tuple(waits))

    def _price(self, piece: Stretch, time: int) -> float:
        """Of leaving only then. One that is over the limit on delays may lose a little more."""
        assert piece.trip is not None
        movement, seconds = piece.trip.movement, time - piece.departure
        position, settings = (
            movement.visits[piece.first].position,
            self._day.published.case.settings,
        )
        most = to_seconds(settings.operations.max_delay_minutes)
        if movement.train and position is not None:
            most -= piece.departure - movement.train.calls[position].departure
        elif movement.train or piece.first:
            return math.inf
        most = most if most > 0 else CREWING.further_wait
        if seconds > (CREWING.longest_wait if piece.key in self._must_run else most):
            return math.inf
        minutes = seconds / 60 * (CREWING.waiting_minute + CREWING.passenger_minute * piece.load)
        return self._policy.haste * minutes


def _chains(pieces: Iterable[Stretch]) -> list[Route]:
    """Those that follow one another on a train, together. The earliest first."""
    chains: list[Route] = []
    ends: dict[tuple[object, int], int] = {}
    for piece in sorted(pieces, key=lambda piece: (piece.departure, piece.key)):
        number = ends.pop((piece.trip, piece.first), len(chains))
        chains[number : number + 1] = [(*chains[number], piece) if chains[number:] else (piece,)]
        ends[piece.trip, piece.last] = number
    return chains
