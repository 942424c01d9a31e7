"""Trains that meet a closure or a failure for which there is no plan yet."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from turnout.live.state import Live
from turnout.model.case import Case
from turnout.model.movement import Visit, movements
from turnout.model.plan import Plan
from turnout.troubles.delay import Delay
from turnout.troubles.failure import Failure
from turnout.troubles.restriction import Restriction


def held_up(
    case: Case, plan: Plan, restrictions: Sequence[Restriction], live: Live | None
) -> list[Delay]:
    """Each waits at the station before, until the line reopens, unless live data saw it leave.

    One that has failed or is trapped between stations counts as waiting at the last.
    """
    phases = (phase for each in restrictions for phase in each.phases)
    closures = sorted((p for p in phases if _blocks(case, p)), key=lambda phase: phase.start)
    left = live.left if live else {}
    failed = [
        Delay(each.train, position, each.end - case.train[each.train].calls[position].departure)
        for each in restrictions
        if isinstance(each, Failure) and not each.is_at_origin
        for position in [each.position - (not each.is_station)]
    ]
    return [each for each in failed if each.seconds > 0] + [
        Delay(train.id, position, leaves - train.calls[position].departure)
        for movement in (movements(case, plan) if closures else ())
        if (train := movement.train)
        for position, leaves in _waits(movement.visits, closures)
        if position > left.get(train.id, -1)
    ]


def _blocks(case: Case, phase: Restriction) -> bool:
    return phase.shuts_station if phase.is_station else not phase.lets_trains_through(case.network)


def _waits(visits: Sequence[Visit], closures: Collection[Restriction]) -> Iterator[tuple[int, int]]:
    """Positions, with the time at which the train can leave."""
    late = 0
    inside: list[Restriction] = []
    for here, there in pairwise(visits):
        ahead = [each for each in closures if _meets(each, here.station, there.station)]
        leaves = here.departure + late
        for closure in ahead:
            arrives = leaves + there.arrival - here.departure
            if _stops(closure, here.station, leaves, arrives, is_inside=closure in inside):
                leaves = closure.end
        if leaves > here.departure + late and here.position is not None:
            late = leaves - here.departure
            yield here.position, leaves
        inside = ahead


def _stops(closure: Restriction, station: str, leaves: int, arrives: int, is_inside: bool) -> bool:
    """Whether it keeps a train from that run. One that is on a stretch may clear it."""
    if closure.is_station:
        return closure.start <= (leaves if station in closure.stations else arrives) < closure.end
    if closure.traps:
        return closure.start < arrives and leaves < closure.end
    return closure.start <= leaves < closure.end and not is_inside


def _meets(closure: Restriction, here: str, there: str) -> bool:
    if closure.is_station:
        return closure.stations[0] in (here, there)
    return any({here, there} == {a, b} for a, b in pairwise(closure.stations))
