"""Steps that break no rule, but that a dispatcher gives only for a large gain."""

import numpy as np

from turnout.actions.hold_for_bus import beyond_a_gap
from turnout.arrays.day import Day
from turnout.arrays.railway import Index, is_origin
from turnout.compiled import NEVER, NONE, Array
from turnout.model.roads import junctions
from turnout.schedule.steps import DIVERT, END, HOLD, SKIP, START, STOP, VERBS
from turnout.scores.operator import MISSING
from turnout.search.reluctance_sum import Weights, summed
from turnout.search.space import SearchSpace
from turnout.tuning import RELUCTANCE


class Reluctance:
    """In orders' worth, beside the orders themselves."""

    def __init__(self, space: SearchSpace, loads: Array) -> None:
        """`loads` are by published call."""
        railway, self._thinned = space.index.railway, _thinned(space)
        self._due = railway.published.calls
        is_on_the_way, could_go_on = ~is_origin(railway), _could_go_on(space)
        table = np.zeros((len(VERBS), len(self._due) + 1))
        _fill(table[:, :-1], space, loads, could_go_on)
        blocked = [each for each in space.hit if not (each.is_passable or each.is_failure)]
        waits = np.array([each.end - each.time for each in blocked]) / RELUCTANCE.wait_for_the_line
        is_known = np.array([not space.restrictions[c.restriction].end_assumed for c in blocked])
        failed = [each.train for each in space.all_hit if each.is_failure]
        needs_a_turn = is_on_the_way & ~np.isin(railway.train_of, failed)
        self._weights = Weights(
            table=table,
            due=self._due,
            origin_of=np.asarray(space.origin_of, np.int64),
            is_on_the_way=is_on_the_way,
            could_go_on=could_go_on,
            for_a_borrowed_unit=needs_a_turn * float(RELUCTANCE.borrowed_unit),
            is_after_a_gap=beyond_a_gap(space.scheduler),
            takes_turns=np.count_nonzero(space.scheduler.arrays.single_line, axis=0) > 0,
            reopenings=np.array([each.end for each in space.restrictions], np.int64),
            entries=np.array([each.entry for each in blocked], np.int64),
            for_waiting=RELUCTANCE.per_further_wait * np.maximum(waits - is_known, 0),
            sides=max(1, len({each.track for each in space.all_hit})),
            for_a_hold=RELUCTANCE.touching_up if space.restrictions else 0.0,
            never=RELUCTANCE.never,
            further_place=RELUCTANCE.further_place,
            left_on_the_line=RELUCTANCE.left_on_the_line,
            sent_back=RELUCTANCE.sent_back,
            late_enough_to_skip=RELUCTANCE.late_enough_to_skip,
            short_hold=RELUCTANCE.short_hold,
            hold_for_a_bus=RELUCTANCE.hold_for_a_bus,
        )

    def of(self, steps: Array, day: Day, runs: Array) -> float:
        """`runs` says, by published call, what has become of the run that leaves it."""
        found = summed(self._weights, steps, day, runs)
        return found + sum(self._for_gaps(firsts, day, runs) for firsts in self._thinned)

    def _for_gaps(self, firsts: Array, day: Day, runs: Array) -> float:
        """Those that are far longer than if the trains that run were evenly spread."""
        due = self._due["departure"][firsts]
        interval = (due[-1] - due[0]) / (len(due) - 1)
        leaves = np.sort(day.calls["departure"][firsts[runs[firsts] != MISSING]])
        gaps = np.diff(leaves, prepend=due[0] - interval, append=due[-1] + interval)
        even = max(gaps.mean(), RELUCTANCE.short_hold)
        return RELUCTANCE.long_gap * float(np.maximum(gaps / even - RELUCTANCE.uneven, 0).sum())


def _fill(table: Array, space: SearchSpace, loads: Array, could_go_on: Array) -> None:
    index, situation = space.index, space.scheduler.situation
    calls = index.railway.published.calls
    is_junction = np.isin(calls["station"], [index.station[code] for code in junctions(index.case)])
    table[END] += _for_passing(calls, index.railway.train_of, is_origin(index.railway))
    table[HOLD] += RELUCTANCE.hold_with_no_platform * is_junction
    leaves_people = _for_leaving_people(calls)
    table[SKIP] += leaves_people + RELUCTANCE.never * _is_interchange(index)[calls["station"]]
    put_out = RELUCTANCE.end_by_choice * leaves_people
    put_out += np.roll(loads, 1) / RELUCTANCE.people_put_out
    table[END] += put_out * could_go_on
    for train in map(index.train.__getitem__, situation.squeezed):
        own = slice(index.first_call[train], index.first_call[train + 1] - 1)
        worst = leaves_people[own][calls["stops"][own]].max(initial=0)
        crowd = loads[own].max() / RELUCTANCE.people_put_out
        table[END, own.start] += RELUCTANCE.end_by_choice * (worst + crowd)
    table[[SKIP, STOP]] += RELUCTANCE.touching_up * bool(space.restrictions)
    lines = index.railway.published.services["line"][index.railway.train_of]
    if hit := [crossing.line for crossing in space.all_hit]:
        table[[END, SKIP, DIVERT, HOLD]] += RELUCTANCE.on_another_line * ~np.isin(lines, hit)
    for crossing in (each for each in space.hit if each.restriction != NONE):
        stops_lost = np.cumsum(calls["stops"][list(crossing.ends)])[:-1]
        lost = np.minimum(RELUCTANCE.per_stop_given_up * stops_lost, RELUCTANCE.for_stops_given_up)
        table[END, list(crossing.ends[1:-1])] += lost[:-1]
        table[START, list(crossing.starts[1:])] += RELUCTANCE.start_further_on
    for delay in situation.felt.delays:
        before = slice(index.call(delay.train, 0), index.call(delay.train, delay.position))
        table[HOLD, before] += RELUCTANCE.never


def _thinned(space: SearchSpace) -> list[Array]:
    """The first calls of trains that are to be thinned, by the track that they leave on."""
    index, situation = space.index, space.scheduler.situation
    calls = index.railway.published.calls
    own = (index.call(train, 0) for train in situation.thinned | situation.squeezed)
    firsts = np.array(sorted(own, key=lambda call: (calls["departure"][call], call)), np.int64)
    ways = (firsts[calls["track"][firsts] == track] for track in np.unique(calls["track"][firsts]))
    return [each for each in ways if len(each) > 2]


def _could_go_on(space: SearchSpace) -> Array:
    """By published call: no closure lies ahead, and it is no origin that may lack a unit."""
    found: Array = ~is_origin(space.index.railway) | space.scheduler.situation.has_only_delays
    for each in (each for each in space.all_hit if each.is_failure or not each.is_passable):
        found[list(each.ends)] = False
    return found


def _for_passing(calls: Array, train_of: Array, is_first: Array) -> Array:
    """For an end where a train was not to stop: by how long it runs non-stop, there or usually."""
    is_stop = calls["stops"] | is_first | (calls["track"] == NONE)
    stops, passes = np.flatnonzero(is_stop), np.flatnonzero(~is_stop)
    after, found = stops.searchsorted(passes), np.zeros(len(calls))
    non_stop = calls["arrival"][stops[after]] - calls["departure"][stops[after - 1]]
    lasts = calls["arrival"][calls["track"] == NONE] - calls["departure"][is_first]
    non_stop = np.maximum(non_stop, (lasts / (np.bincount(train_of[stops]) - 1))[train_of[passes]])
    found[passes] = np.interp(non_stop, RELUCTANCE.non_stop, RELUCTANCE.end_where_it_passes)
    return found


def _is_interchange(index: Index) -> Array:
    """By station: lines meet there, or people change to another on foot, or trains start."""
    network, calls = index.case.network, index.railway.published.calls
    walked = {code for walk in network.walks for code in (walk.a, walk.b)}
    meet = [code in walked or len(network.neighbours[code]) > 2 for code in index.station]
    found: Array = np.array(meet)
    found[calls["station"][is_origin(index.railway)]] = True
    return found


def _for_leaving_people(calls: Array) -> Array:
    """By how long those on the platform then wait for the next train that way."""
    stops = np.flatnonzero(calls["stops"] & (calls["track"] != NONE))
    stops = stops[np.lexsort((calls["departure"][stops], calls["track"][stops]))]
    own, waits = calls[stops], np.full(len(calls), NEVER)
    has_next = own["track"][:-1] == own["track"][1:]
    waits[stops[:-1][has_next]] = np.diff(own["departure"])[has_next]
    return np.interp(waits, RELUCTANCE.waits_for_the_next, (0, RELUCTANCE.never))
