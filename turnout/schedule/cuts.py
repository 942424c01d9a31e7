"""Fleet cuts: the trains that each is about, and how many of them, or of their units, there are."""

from typing import NamedTuple

import numpy as np

from turnout.arrays.day import BUS, TRAIN, UNLIMITED, Day
from turnout.arrays.railway import Index
from turnout.compiled import NONE, Array, Record, inner, record
from turnout.model.situation import Situation

CUT = record(
    start=np.int32,
    end=np.int32,
    since=np.int32,  # as in `Allowance`
    units=np.int32,  # or NONE, if it goes by trains
)


class Cuts(NamedTuple):
    """Each array goes by cut first."""

    rows: Array
    keep: Array
    """By direction."""
    direction_of: Array
    """By train; NONE if the cut is not about it."""
    has_line: Array
    is_backwards: Array
    """By track."""


def cuts_of(situation: Situation, index: Index) -> Cuts:
    def table(width: int, blank: int) -> Array:
        return np.full((len(situation.allowances), width), blank, np.int32)

    rows = [(a.cut.start, a.cut.end, a.since, a.cut.units or NONE) for a in situation.allowances]
    keep, direction_of = table(2, UNLIMITED), table(len(index.train), NONE)
    has_line, is_backwards = table(len(index.line), False), table(len(index.track), False)
    for cut, allowance in enumerate(situation.allowances):
        if allowance.cut.keep is not None:
            keep[cut] = allowance.keep
        for train, direction in allowance.direction_of.items():
            direction_of[cut, index.train[train]] = direction
        has_line[cut, [index.line[line] for line in allowance.cut.lines]] = True
        is_backwards[cut, [index.track[way] for way in allowance.backwards]] = True
    return Cuts(np.array(rows, CUT), keep, direction_of, has_line, is_backwards)


@inner
def is_under(cuts: Cuts, cut: int, service: Record, departure: int) -> bool:
    if service.train != NONE:
        return cuts.direction_of[cut, service.train] != NONE
    is_in_period = cuts.rows[cut].start <= departure < cuts.rows[cut].end
    return is_in_period and service.kind != BUS and cuts.has_line[cut, service.line] > 0


@inner
def needs_unit(cuts: Cuts, cut: int, service: Record, departure: int) -> bool:
    """Whether only one of the units that the cut leaves can work it."""
    row = cuts.rows[cut]
    return row.units != NONE and departure >= row.since and is_under(cuts, cut, service, departure)


@inner
def counts_for(cuts: Cuts, cut: int, service: Record, first: Record, departure: int) -> int:
    """The direction among whose trains it counts, or NONE."""
    if service.kind != TRAIN or not is_under(cuts, cut, service, departure):
        return NONE
    if service.train == NONE:
        return cuts.is_backwards[cut, first.track]
    return cuts.direction_of[cut, service.train]


@inner
def runs_too_many(cuts: Cuts, day: Day) -> bool:
    for cut in range(len(cuts.rows)):
        for direction in range(2):
            running, train = 0, NONE
            for service in day.services:
                first, is_new = day.calls[service.first], service.train != train or train == NONE
                running += is_new & (
                    counts_for(cuts, cut, service, first, first.departure) == direction
                )
                train = service.train
            if running > cuts.keep[cut, direction]:
                return True
    return False
