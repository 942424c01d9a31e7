"""The rule of thumb, and the variants of it that a search starts from: where whole lines turn.

The rule holds the trains that meet the closure's last ten minutes, and turns the others at the
nearest turning station with a free platform. Each unit forms the first opposite train that needs
one, of any line, and spare units are used too. A train with no unit within ten minutes tries its
next turning station, and is cancelled if none is left. A unit with no work within ten minutes goes
back empty if others need its platform. On a single line, the rule is to hold. A failed train
restarts at the first station with a spare or turned unit.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, filterfalse, islice, product

import numpy as np

from turnout.arrays.day import EMPTY, UNLIMITED
from turnout.compiled import NONE
from turnout.model.clock import next_minute
from turnout.resources.terms import ANY, BY_THUMB, SPARE
from turnout.schedule.steps import HOLD, RETIME, StepRow
from turnout.search.carrying_on import afresh, as_ordered, draft_of, no_decision
from turnout.search.crossings import Crossing
from turnout.search.draft import Cut, Draft, nearest_cut
from turnout.search.loop import Proposer
from turnout.search.other_terminals import sent_to, terminals_for, with_last_returns
from turnout.search.space import SearchSpace
from turnout.search.stabling import with_units_brought_out
from turnout.troubles.fleet_cut import FleetCut
from turnout.troubles.no_stop import NoStop
from turnout.tuning import PACING

_TEN_MINUTES = 600
_MOST_WAITING = 6
_MOST_TERMINALS = 3
_MOST_LINES = 4


class Patterns(Proposer):
    @property
    def applies(self) -> bool:
        return not self.space.scheduler.situation.has_only_delays and bool(self.space.restrictions)

    @property
    def seconds(self) -> float:
        return float(np.clip(self.task.size / PACING.size_per_second, *PACING.seconds))

    def propose(self) -> Iterator[float]:
        space, rule = self.space, self.task.by_thumb.draft
        for draft in variants(space):
            self.search.try_draft(with_cuts_of(space, draft, rule))
            yield 1


def rule_of_thumb(space: SearchSpace, chosen: Sequence[StepRow] = ()) -> Draft | None:
    """Over the steps that choose a cut's trains. None where it is the same as `hold`."""
    cuts = _where_there_is_room(space, _blocked(space, _TEN_MINUTES)) | _relieved(space)
    is_pending = bool(space.standing.pending) and not space.scheduler.situation.has_only_delays
    if not (cuts or chosen or is_pending):
        return None
    draft = afresh(space, Draft(BY_THUMB, cuts))
    return (
        with_cuts_of(space, draft, draft_of(space, list(chosen), Draft(BY_THUMB)))
        if chosen
        else draft
    )


def with_cuts_of(space: SearchSpace, draft: Draft, other: Draft) -> Draft:
    """The fleet cuts' trains are cancelled, retimed and moved empty as in the other draft."""
    own = {
        c.train: Cut(c.first, c.exit) for c in space.crossings if isinstance(c.trouble, FleetCut)
    }
    if not own:
        return draft
    lines = {c.line for c in space.crossings if c.train in own}
    gone = other.cuts.intersection(own.values())
    trains = {space.train_of[cut.end] for cut in gone}
    cuts = {c for c in draft.cuts.difference(own.values()) if space.train_of[c.end] not in trains}

    def is_for_the_cut(step: StepRow) -> bool:
        return step.do == RETIME or (
            step.service == EMPTY and step.line in lines and step.unit == NONE
        )

    steps = *filterfalse(is_for_the_cut, draft.steps), *filter(is_for_the_cut, other.steps)
    return replace(draft, cuts=gone | cuts, steps=steps)


def variants(space: SearchSpace) -> Iterator[Draft]:
    """The likelier ones first, as a short search may not get through them all."""
    relieved = _relieved(space)
    patterns = (replace(draft, cuts=draft.cuts | relieved) for draft in _patterns(space))
    unrelieved = [no_decision(space)] if relieved else []
    for draft in chain(_waiting_to_call(space), unrelieved, islice(patterns, 2)):
        yield from _under_the_orders(space, draft)
    yield from _to_other_terminals(space, relieved)
    yield from _sent_round(space, relieved)
    yield from _prepared(space, relieved)
    yield from (as_ordered(space, draft) for draft in _thinned(space, relieved))
    for draft in patterns:
        yield from _under_the_orders(space, draft)


def _sent_round(space: SearchSpace, relieved: frozenset[Cut]) -> Iterator[Draft]:
    """All trains that can be diverted are, or those that miss no stop by it. The others turn."""
    blocked, stops = _blocked(space, _TEN_MINUTES), space.index.railway.published.calls["stops"]
    every = {each: found[0] for each in blocked if (found := space.detours(each))}
    express = {c: step for c, step in every.items() if not stops[step.call + 1 : step.rejoin].any()}
    terms = no_decision(space).terms._replace(source=ANY, patience=2 * _TEN_MINUTES)
    for detours in filter(None, [every] if express == every else [express, every]):
        cuts = relieved.union(filter(None, (nearest_cut(c) for c in blocked if c not in detours)))
        yield afresh(space, Draft(terms, cuts).plus(*detours.values()))


def _prepared(space: SearchSpace, relieved: frozenset[Cut]) -> Iterator[Draft]:
    terms = no_decision(space).terms._replace(source=ANY, patience=2 * _TEN_MINUTES)
    cuts = relieved.union(filter(None, map(nearest_cut, _blocked(space, _TEN_MINUTES))))
    for stand in () if space.standing.pending else (terms.stand, 4 * _TEN_MINUTES):
        yield from with_units_brought_out(space, Draft(terms._replace(stand=stand), cuts))


def _thinned(space: SearchSpace, relieved: frozenset[Cut]) -> Iterator[Draft]:
    """Where only some trains get through, or can be turned, the shortest do not run."""
    ways: dict[tuple[int, int], list[Crossing]] = defaultdict(list)
    for each in (each for each in space.hit if _is_squeezed(space, each)):
        ways[each.restriction, each.track].append(each)
    due, terms = space.index.railway.published.calls["departure"], no_decision(space).terms
    if turned := set(filter(None, map(nearest_cut, _blocked(space, 0)))):
        terms = terms._replace(source=ANY, patience=_TEN_MINUTES)
    for some, of in ((1, 4), (1, 3), (1, 2), (2, 3)) if ways else ():
        cuts = {*relieved, *turned}
        for own in ways.values():
            for group in (own[n : n + of] for n in range(0, len(own) - 1, of)):
                can_go = [each for each in group if each.ends[-1] == each.first]
                can_go.sort(key=lambda c: (due[c.starts[-1]] - due[c.first]) // _TEN_MINUTES)
                cuts.update(Cut(each.first, each.starts[-1]) for each in can_go[:some])
        yield Draft(terms, frozenset(cuts))


def _under_the_orders(space: SearchSpace, draft: Draft) -> Iterator[Draft]:
    yield as_ordered(space, draft)
    if space.standing.pending:
        yield afresh(space, draft)


def _to_other_terminals(space: SearchSpace, relieved: frozenset[Cut]) -> Iterator[Draft]:
    """All trains that can use one do, or those of one line. The others turn."""
    terms = no_decision(space).terms._replace(patience=2 * _TEN_MINUTES)
    for terminal in terminals_for(space, _blocked(space, 0))[:_MOST_TERMINALS]:
        for source, minutes_held in (ANY, 10), (SPARE, 10), (ANY, 0):
            blocked = _blocked(space, 60 * minutes_held)
            cuts = _where_there_is_room(space, blocked) | relieved
            turned = afresh(space, Draft(terms._replace(source=source), cuts))
            yield (draft := sent_to(space, turned, blocked, terminal))
            if (whole := with_last_returns(space, draft, terminal)) != draft:
                yield whole
        lines = Counter(c.line for c in blocked if terminal in terminals_for(space, [c]))
        for line, _ in lines.most_common(_MOST_LINES) if len(lines) > 1 else ():
            yield sent_to(space, turned, (c for c in blocked if c.line == line), terminal)


def _patterns(space: SearchSpace) -> Iterator[Draft]:
    patient = no_decision(space).terms
    for source, minutes_held in product((SPARE, ANY), (10, 20, 0, 30, 40)):
        terms = patient._replace(source=source, patience=2 * _TEN_MINUTES)
        blocked = _blocked(space, 60 * minutes_held)
        yield Draft(terms, frozenset(filter(None, map(nearest_cut, blocked))))
        yield Draft(terms, _where_there_is_room(space, blocked))
        yield Draft(terms, _line_by_line(space, blocked, 1))
        yield Draft(terms, _line_by_line(space, blocked, 0.7))
        yield Draft(terms._replace(same_line=True), _at_large_stations(space, blocked))
        yield Draft(terms, _at_large_stations(space, blocked))
        yield Draft(terms, _at_their_own_stops(space, blocked))


def _is_squeezed(space: SearchSpace, crossing: Crossing) -> bool:
    return space.index.case.trains[crossing.train].id in space.scheduler.situation.squeezed


def _relieved(space: SearchSpace) -> frozenset[Cut]:
    """The rest of each failed train's run is worked by the first unit that can be found."""
    return frozenset(Cut(c.ends[0], c.starts[0]) for c in space.crossings if c.is_failure)


def _waiting_to_call(space: SearchSpace) -> Iterator[Draft]:
    """The last trains that would have to pass a station wait until they can stop there."""
    timing, stops = space.scheduler.arrays.timing, space.index.railway.published.calls["stops"]
    waits = []
    for crossing in space.hit:
        restriction, entry = crossing.trouble, crossing.entry
        if not isinstance(restriction, NoStop):
            continue
        is_there = space.codes[space.station_of[entry]] == restriction.stations[0]
        time = restriction.end - (0 if is_there else int(timing["least_run"][entry]))
        can_wait = space.options.is_open[entry] and crossing.time < time
        if can_wait and stops[entry + (not is_there)]:
            waits.append((time - crossing.time, StepRow(HOLD, entry, time=next_minute(time))))
    holds = [hold for wait, hold in sorted(waits) if wait <= 3 * _TEN_MINUTES][:_MOST_WAITING]
    for number, hold in enumerate(holds):
        yield no_decision(space).plus(hold)
        yield no_decision(space).plus(*holds[: number + 1])


def _blocked(space: SearchSpace, seconds_held: int) -> list[Crossing]:
    """The trains that would wait for longer than this."""
    return [
        crossing
        for crossing in space.hit
        if not crossing.is_passable
        and crossing.time < space.restrictions[crossing.restriction].end - seconds_held
    ]


def _where_there_is_room(space: SearchSpace, crossings: list[Crossing]) -> frozenset[Cut]:
    """Each turns at the nearest station where no earlier train is turning on its platform."""
    railway, busy = space.index.railway, space.rules.turn + space.rules.headway
    calls = railway.published.calls
    turning: dict[tuple[int, int], list[int]] = defaultdict(list)

    def take_platform(crossing: Crossing, call: int) -> bool:
        station, arrival = space.station_of[call], int(calls["arrival"][call])
        platforms = int(railway.stations["platforms"][station])
        if platforms == UNLIMITED or call == space.index.first_call[crossing.train]:
            return True
        others = turning[station, space.station_of[call - 1] if platforms > 1 else station]
        if sum(abs(arrival - other) < busy for other in others) >= max(1, platforms // 2):
            return False
        others.append(arrival)
        return True

    return frozenset(
        Cut(next((end for end in c.ends if take_platform(c, end)), c.ends[-1]), c.starts[0])
        for c in crossings
    )


def _line_by_line(
    space: SearchSpace, crossings: list[Crossing], most_busy: float
) -> frozenset[Cut]:
    """Each line has one station, the nearest whose platforms the busier lines leave it."""
    platforms = space.index.railway.stations["platforms"]
    lines: dict[tuple[int, int, int], list[Crossing]] = defaultdict(list)
    for crossing in crossings:
        lines[crossing.restriction, crossing.track, crossing.line].append(crossing)
    busy: dict[tuple[int, int], float] = defaultdict(float)
    cuts = set()
    for (number, track, _), own in sorted(lines.items(), key=lambda line: -len(line[1])):
        restriction = space.restrictions[number]
        share = (
            len(own)
            * (space.rules.turn + space.rules.headway)
            / (restriction.end - restriction.start)
        )
        stations = [space.station_of[end] for end in own[-1].ends]
        free = (s for s in stations if busy[s, track] + share <= most_busy * (platforms[s] // 2))
        station = next(free, stations[-1])
        busy[station, track] += share
        for crossing in own:
            end = space.call_at(crossing.ends, station)
            cuts.add(Cut(crossing.ends[-1] if end == NONE else end, crossing.starts[0]))
    return frozenset(cuts)


def _at_their_own_stops(space: SearchSpace, crossings: list[Crossing]) -> frozenset[Cut]:
    stops = space.index.railway.published.calls["stops"]
    return frozenset(
        Cut(next((e for e in c.ends if stops[e]), c.ends[0]), c.starts[0]) for c in crossings
    )


def _at_large_stations(space: SearchSpace, crossings: list[Crossing]) -> frozenset[Cut]:
    platforms = space.index.railway.stations["platforms"]
    return frozenset(
        Cut(next((e for e in c.ends if platforms[space.station_of[e]] > 2), c.ends[0]), c.starts[0])
        for c in crossings
    )
