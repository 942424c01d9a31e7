"""Steps that break no rule, but that a dispatcher gives only for a large gain."""

import numpy as np

from turnout.arrays.railway import is_origin
from turnout.compiled import NEVER, NONE, Array
from turnout.model.roads import junctions
from turnout.schedule.steps import DIVERT, END, HOLD, SKIP, VERBS
from turnout.search.space import SearchSpace
from turnout.tuning import RELUCTANCE


def reluctance(space: SearchSpace) -> Array:
    """By verb and published call, in orders' worth. The last column is for added services."""
    index, situation = space.index, space.scheduler.situation
    calls = index.railway.published.calls
    whole = np.zeros((len(VERBS), len(calls) + 1))
    table = whole[:, :-1]
    is_junction = np.isin(calls["station"], [index.station[code] for code in junctions(index.case)])
    table[END] += RELUCTANCE.end_where_it_passes * ~(calls["stops"] | is_origin(index.railway))
    table[HOLD] += RELUCTANCE.hold_with_no_platform * is_junction
    leaves_people = _for_leaving_people(calls)
    table[SKIP] += leaves_people
    table[END] += RELUCTANCE.end_for_lateness * leaves_people * situation.has_only_delays
    lines = index.railway.published.services["line"][index.railway.train_of]
    if hit := [crossing.line for crossing in space.all_hit]:
        table[[END, SKIP, DIVERT]] += RELUCTANCE.on_another_line * ~np.isin(lines, hit)
    for delay in situation.felt.delays:
        before = slice(index.call(delay.train, 0), index.call(delay.train, delay.position))
        table[HOLD, before] += RELUCTANCE.never
    return whole


def _for_leaving_people(calls: Array) -> Array:
    """By how long those on the platform then wait for the next train that way."""
    stops = np.flatnonzero(calls["stops"] & (calls["track"] != NONE))
    stops = stops[np.lexsort((calls["departure"][stops], calls["track"][stops]))]
    own, waits = calls[stops], np.full(len(calls), NEVER)
    has_next = own["track"][:-1] == own["track"][1:]
    waits[stops[:-1][has_next]] = np.diff(own["departure"])[has_next]
    return np.interp(waits, RELUCTANCE.waits_for_the_next, (0, RELUCTANCE.never))
