"""Makes up drivers' duties that work every train and keep the rules, as a start for a planner."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from turnout.model.case import Case
from turnout.model.clock import to_seconds
from turnout.model.crew_terms import CrewTerms
from turnout.model.duty import Duty, Work
from turnout.model.timetable import Train

_SHIFT = 8 * 3600
_SIGNING = 10 * 60
_LONGEST_WAIT = 100 * 60
_SLACK = 3 * 60
"""Beyond the least time to change trains."""
_SPARE = 45 * 60
"""Of the longest spell, so that a small delay breaks no rule."""
_DUTIES_PER_STANDBY = 10


def made_up_duties(case: Case) -> tuple[Duty, ...]:
    maker = _Maker(case)
    chains = list(maker.chains())
    duties = [
        Duty(f"D{n}", maker.whole(chain), is_made_up=True) for n, chain in enumerate(chains, 1)
    ]
    standbys = enumerate(_standbys(duties), 1)
    return *duties, *(Duty(f"SB{n}", (work,), is_made_up=True) for n, work in standbys)


def _depots(trains: list[Train]) -> set[str]:
    """A few busy ends of lines, so that every train stops at one."""
    ends = {train.calls[end].station for train in trains for end in (0, -1)}
    left = [
        ends & {c.station for c in t.calls if c.stops or c in t.calls[:: len(t.calls) - 1]}
        for t in trains
    ]
    depots = set()
    while left:
        counts = Counter(station for own in left for station in sorted(own))
        depots.add(depot := counts.most_common(1)[0][0])
        left = [own for own in left if depot not in own]
    return depots


def _standbys(duties: list[Duty]) -> Iterator[Work]:
    """At each depot, spread over the hours that it works."""
    by_depot = defaultdict(list)
    for duty in duties:
        by_depot[duty.depot].append(duty)
    for depot, own in sorted(by_depot.items()):
        first, last = min(duty.start for duty in own), max(duty.end for duty in own)
        number = round(len(own) / _DUTIES_PER_STANDBY)
        for turn in range(number):
            start = (first + max(0, last - first - _SHIFT) * turn // max(1, number - 1)) // 60 * 60
            yield Work("standby", depot, depot, start, min(last, start + _SHIFT))


class _Maker:
    def __init__(self, case: Case) -> None:
        settings = case.settings.crews
        self._case, self._terms = case, CrewTerms(Case(case.settings, case.network, (), ()))
        self._change = to_seconds(settings.change_minutes)
        self._break = to_seconds(settings.break_minutes)
        spell = to_seconds(settings.longest_spell_minutes)
        self._spell = max(spell - _SPARE, spell * 3 // 4)
        trains = [train for train in case.trains if not train.fixed]
        self._depots = _depots(trains)
        self._pieces = sorted(
            (piece for train in trains for piece in self._split(train)), key=attrgetter("start")
        )
        self._leaving: dict[str, list[Work]] = defaultdict(list)
        for piece in self._pieces:
            self._leaving[piece.origin].append(piece)
        self._taken: set[Work] = set()

    def _split(self, train: Train) -> Iterator[Work]:
        """At each depot, and where it would be too long for one spell."""
        calls, cuts = train.calls, [0]
        stops = [n for n, call in enumerate(calls[1:-1], 1) if call.stops]
        for stop, following in pairwise([*stops, len(calls) - 1]):
            is_long = calls[following].arrival - calls[cuts[-1]].departure > self._spell - _SIGNING
            cuts += [stop] * (is_long or calls[stop].station in self._depots)
        for first, last in pairwise([*cuts, len(calls) - 1]):
            a, b = calls[first], calls[last]
            yield Work("drive", a.station, b.station, a.departure, b.arrival, train.id, first, last)

    def chains(self) -> Iterator[list[Work]]:
        for piece in self._pieces:
            if piece not in self._taken:
                yield self._chain(piece)

    def _chain(self, first: Work) -> list[Work]:
        chain, rested = [first], first.start - _SIGNING
        self._taken.add(first)
        if first.origin not in self._depots and first.destination in self._depots:
            chain[:0] = self._taxi(first.destination, first.origin, arrival=first.start)
            rested = chain[0].start - _SIGNING
        while piece := self._next(chain[-1], rested, chain[0].start + _SHIFT):
            rested = piece.start if self._is_break(chain[-1], piece) else rested
            chain.append(piece)
            self._taken.add(piece)
        # The last trains are left to others, if it is at its depot not long before.
        at_home = [n for n, each in enumerate(chain) if each.destination == chain[0].origin]
        if at_home and chain[-1].end - chain[at_home[-1]].end < _SHIFT / 3:
            self._taken.difference_update(chain[at_home[-1] + 1 :])
            del chain[at_home[-1] + 1 :]
        return chain

    def _is_break(self, before: Work, piece: Work) -> bool:
        return piece.start - before.end >= self._break + _SLACK

    def _next(self, last: Work, rested: int, latest: int) -> Work | None:
        """It stays with its train or its unit if it can, and otherwise with its line."""
        train, leaving = self._case.train[last.train or ""], self._leaving[last.destination]
        options = []
        for piece in leaving[bisect_left(leaving, last.end, key=attrgetter("start")) :]:
            wait, other = piece.start - last.end, self._case.train[piece.train or ""]
            if wait > _LONGEST_WAIT:
                break
            stays = (other is train and piece.first == last.last) or (
                other.id == train.next and piece.first == 0 and last.last == len(train.calls) - 1
            )
            is_rested = self._is_break(last, piece) or piece.end - rested <= self._spell
            is_free = piece not in self._taken and piece.end <= latest
            if is_free and is_rested and (stays or wait >= self._change + _SLACK):
                options.append(
                    (wait + _SHIFT * (not stays) + 900 * (other.line != train.line), piece)
                )
        return min(options, key=lambda option: option[0])[1] if options else None

    def _taxi(self, origin: str, destination: str, arrival: int) -> list[Work]:
        """None that would have to leave before the day begins."""
        end = (arrival - self._change - _SLACK) // 60 * 60
        start = end - (self._terms.by_road(origin, destination) or 0)
        return [Work("taxi", origin, destination, start, end)] if start >= _SIGNING else []

    def _way_home(self, last: Work, home: str) -> Work:
        ready = last.end + self._change
        road = self._terms.by_road(last.destination, home) or 0
        leaving = self._leaving[last.destination]
        for piece in leaving[bisect_left(leaving, ready, key=attrgetter("start")) :]:
            if piece.start > ready + _LONGEST_WAIT / 2:
                break
            calls = self._case.train[piece.train or ""].calls
            for n, call in enumerate(calls):
                if n > piece.first and call.station == home and call.stops:
                    way = piece.origin, home, piece.start, call.arrival
                    return Work("ride", *way, piece.train, piece.first, n)
        return Work("taxi", last.destination, home, ready, ready + road)

    def whole(self, chain: list[Work]) -> tuple[Work, ...]:
        first, depot = chain[0], chain[0].origin
        work = [Work("sign_on", depot, depot, max(0, first.start - _SIGNING), first.start), first]
        has_break = False
        for piece in chain[1:]:
            last = work[-1]
            if self._is_break(last, piece) and not has_break:
                has_break, there = True, piece.origin
                work.append(Work("break", there, there, last.end, last.end + self._break))
            elif (last.train, last.last) == (piece.train, piece.first):
                work.pop()
                way = last.origin, piece.destination, last.start, piece.end
                piece = Work("drive", *way, piece.train, last.first, piece.last)
            work.append(piece)
        if work[-1].destination != depot:
            work.append(self._way_home(work[-1], depot))
        return *work, Work("sign_off", depot, depot, work[-1].end, work[-1].end + _SIGNING)
