"""Carries the pattern of a plan over to a like closure, at another time or of another length.

Each train is dealt with as the one of its line that came from the same side at the same stage of
the earlier closure, and the buses and extra trains that went with that one go with it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

from turnout.arrays.day import BUS, SERVICE_KINDS
from turnout.compiled import NONE
from turnout.model.clock import next_minute
from turnout.model.plan import Plan
from turnout.model.precedent import Handling, Precedent, Trip
from turnout.model.result import MoveStatistics
from turnout.resources.terms import ANY, SPARE
from turnout.schedule.steps import ADD, DIVERT, END, START, StepRow
from turnout.search.carrying_on import afresh, no_decision
from turnout.search.crossings import Crossing
from turnout.search.draft import Cut, Draft
from turnout.search.loop import Proposer, Search
from turnout.search.proposers import patterns
from turnout.search.space import SearchSpace

_LONGER_WAIT = 600
"""A train may wait so much longer than the one that it is modelled on."""
_PATIENCE = 1200

Likeness = dict[Crossing, Handling]


class Precedents(Proposer):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._kept: list[bool] = []

    @property
    def applies(self) -> bool:
        return bool(self.task.budget.precedents)

    def propose(self) -> Iterator[float]:
        for draft in drafts(self.space, self.task.budget.precedents):
            draft = patterns.with_cuts_of(self.space, draft, self.task.by_thumb.draft)
            self._kept.append(self.search.try_draft(draft)[1])
            yield 1

    def statistics(self) -> dict[str, MoveStatistics]:
        own = MoveStatistics(tried=len(self._kept), improved=sum(self._kept))
        return {"precedent": own} if self._kept else {}


def precedent_of(space: SearchSpace, plans: Sequence[Plan]) -> Precedent:
    """Of plans for one closed section."""
    (restriction,) = space.scheduler.situation.restrictions
    patterns = (pattern_of(space, space.scheduler.steps(plan.actions)) for plan in plans)
    return Precedent(seconds=restriction.end - restriction.start, patterns=tuple(patterns))


def pattern_of(space: SearchSpace, steps: list[StepRow]) -> tuple[Handling, ...]:
    """What these steps do with each of the crossings."""
    trips = defaultdict(list)
    for step in steps:
        if step.do == ADD and space.hit:
            crossing = min(space.hit, key=lambda c: _distance(space, c, step))
            trips[crossing].append(_trip(space, crossing, step))
    return tuple(_handling(space, c, steps, trips[c]) for c in space.crossings)


def _distance(space: SearchSpace, crossing: Crossing, added: StepRow) -> tuple[bool, int]:
    """A trip goes with a train that passes where it starts, at about that time."""
    origin = space.index.station[space.scheduler.routes.stations[added.route][0]]
    call = space.call_at(tuple(range(crossing.entry, crossing.first - 1, -1)), origin)
    time = crossing.time if call == NONE else int(space.options.departures[call])
    return call == NONE, abs(added.time - time)


def _trip(space: SearchSpace, crossing: Crossing, added: StepRow) -> Trip:
    return Trip(
        service=SERVICE_KINDS[added.service],
        route=space.scheduler.routes.stations[added.route],
        offset=added.time - crossing.time,
        line=None if added.line == NONE else list(space.index.line)[added.line],
    )


def _handling(
    space: SearchSpace, crossing: Crossing, steps: list[StepRow], trips: list[Trip]
) -> Handling:
    own = [o for o in steps if o.do != ADD and space.train_of[o.call] == crossing.train]
    last = max(
        (o for o in own if o.do in (END, START) and o.call <= crossing.entry),
        key=lambda step: (step.call, step.do == END),
        default=None,
    )
    end = start = None
    if last and last.do == END:
        starts = (o.call for o in own if o.do == START and o.call >= crossing.exit)
        end, start = _code(space, last.call), _code(space, min(starts, default=crossing.starts[-1]))
    detours = (o.route for o in own if o.do == DIVERT and o.call <= crossing.entry < o.rejoin)
    return Handling(
        line=space.index.case.trains[crossing.train].line,
        hop=(_code(space, crossing.entry), _code(space, crossing.entry + 1)),
        due=crossing.time - crossing.start,
        ends_at=end,
        resumes_at=start,
        turns=bool(last and end and last.call != crossing.first),
        detour=next((space.scheduler.routes.stations[route] for route in detours), ()),
        trips=tuple(trips),
    )


def drafts(space: SearchSpace, precedents: Sequence[Precedent]) -> Iterator[Draft]:
    """The likelier ones first. A plan does not say how its units were found, so ways are tried."""
    patient = no_decision(space).terms._replace(patience=_PATIENCE)
    for rank in range(max((len(each.patterns) for each in precedents), default=0)):
        alike: Likeness = {}
        for precedent in precedents:
            alike |= _likeness(space, precedent, rank)
        if not alike:
            continue
        trips = tuple(_trips(space, alike))
        buses = tuple(trip for trip in trips if trip.service == BUS)
        for as_far, source in product((True, False), (ANY, SPARE)):
            blank = Draft(patient._replace(source=source))
            bare = _turned_and_diverted(space, blank, alike, as_far)
            for added in dict.fromkeys((trips, buses, ())):
                yield afresh(space, bare.plus(*added))


def _likeness(space: SearchSpace, precedent: Precedent, rank: int) -> Likeness:
    pattern = precedent.patterns[min(rank, len(precedent.patterns) - 1)]
    alike = {}
    for crossing in space.crossings:
        way = space.ways.between(crossing.entry, crossing.exit)
        same_side = [h for h in pattern if h.hop in pairwise(way)]
        if crossing.is_passable or not same_side:
            continue
        if model := _model(space, crossing, same_side, precedent.seconds):
            alike[crossing] = model
    return alike


def _model(
    space: SearchSpace, crossing: Crossing, same_side: list[Handling], seconds: int
) -> Handling | None:
    restriction, line = (
        space.restrictions[crossing.restriction],
        space.index.case.trains[crossing.train].line,
    )
    since, left = crossing.time - restriction.start, restriction.end - crossing.time
    # Towards the end, what counts is the time that is left. A longer closure repeats the middle.
    stage = max(seconds - left, min(since, seconds // 2))
    fitting = [
        h
        for h in same_side
        if (h.due < seconds) == crossing.is_hit
        and not (h.waits and left > seconds - h.due + _LONGER_WAIT and crossing.is_hit)
    ]
    if not fitting and crossing.is_hit:
        # None waited so long, so this one turns as near as it can.
        nearest = _code(space, crossing.ends[0])
        return Handling(line=line, hop=same_side[0].hop, due=stage, ends_at=nearest)
    return min(fitting, key=lambda h: (h.line != line, abs(h.due - stage)), default=None)


def _turned_and_diverted(space: SearchSpace, draft: Draft, alike: Likeness, as_far: bool) -> Draft:
    """Unless `as_far`, each train resumes as soon beyond the closure as a unit can be found."""
    cuts, detours = set(), []
    for crossing, model in alike.items():
        if detour := _detour(space, crossing, model):
            detours.append(detour)
        elif not model.waits:
            end = _call(space, crossing.ends, model.ends_at)
            cuts.add(Cut(end, _call(space, crossing.starts, model.resumes_at if as_far else None)))
    return replace(draft, cuts=frozenset(cuts), steps=tuple(detours))


def _detour(space: SearchSpace, crossing: Crossing, model: Handling) -> StepRow | None:
    stations = space.scheduler.routes.stations
    possible = space.detours(crossing) + space.elsewhere(crossing) if model.detour else []
    return next((step for step in possible if stations[step.route] == model.detour), None)


def _call(space: SearchSpace, calls: tuple[int, ...], station: str | None) -> int:
    """At that station, or else the nearest to the closure."""
    return next((call for call in calls if _code(space, call) == station), calls[0])


def _trips(space: SearchSpace, alike: Likeness) -> Iterator[StepRow]:
    rules, index = space.rules, space.index
    for crossing, model in alike.items():
        for trip in model.trips:
            is_bus = trip.service == "bus"
            route = _bridging(space, crossing, trip.route) if is_bus else trip.route
            earliest = rules.first_bus if is_bus else rules.first_new_departure
            time = next_minute(max(crossing.time + trip.offset, earliest, 0))
            # The timetable may have changed since.
            has_track = all(hop in index.track for hop in pairwise(route))
            has_means = rules.buses > 0 if is_bus else trip.line in index.line
            is_wanted = not is_bus or time < space.restrictions[crossing.restriction].end
            if has_track and has_means and is_wanted and time <= rules.until:
                yield StepRow(
                    ADD,
                    time=time,
                    route=space.scheduler.routes.number(route),
                    service=SERVICE_KINDS.index(trip.service),
                    line=index.line.get(trip.line or "", NONE),
                )


def _bridging(space: SearchSpace, crossing: Crossing, route: tuple[str, ...]) -> tuple[str, ...]:
    """A bus goes all the way across, where more is closed than was then."""
    closed = space.ways.between(crossing.entry, crossing.exit)
    shared = [station for station in route if station in closed]
    if len(shared) < 2 or len(shared) == len(closed):
        return route
    return closed if closed.index(shared[0]) < closed.index(shared[1]) else closed[::-1]


def _code(space: SearchSpace, call: int) -> str:
    return space.codes[space.station_of[call]]
