"""Swaps the rest of two units' days, until one that is due at a depot ends there in time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from turnout.compiled import NEVER
from turnout.model.rotation import Due
from turnout.units.stints import UnitDay


class _Stand(NamedTuple):
    """A unit between two stints, or before the first or after the last."""

    day: UnitDay
    done: int
    """How many of its stints are behind it."""
    station: str
    ready: int
    leaves: int


_Swap = tuple[_Stand, _Stand]


def is_there_in_time(day: UnitDay, due: Due) -> bool:
    return day.place == due.station and all(each.arrival <= due.time for each in day.stints[-1:])


def steer(days: Sequence[UnitDay], dues: Mapping[str, Due], earliest: int) -> None:
    """No swap changes the unit of a train that leaves before `earliest`."""
    sound = [day for day in days if not (day.is_missing or day.has_failed)]
    for day in sorted((d for d in sound if d.unit in dues), key=lambda d: dues[d.unit].time):
        if is_there_in_time(day, dues[day.unit]):
            continue
        free = (d for d in sound if not (d.unit in dues and is_there_in_time(d, dues[d.unit])))
        alike = [other for other in free if other.unit_type == day.unit_type]
        swaps = _fewest_swaps(day, alike, dues[day.unit], earliest)
        # Each stand is of a day as it was. The rest of the first is by then this unit's.
        for left, other in [(len(own.day.stints) - own.done, other) for own, other in swaps]:
            kept, theirs = len(day.stints) - left, other.day.stints
            day.stints[kept:], theirs[other.done :] = theirs[other.done :], day.stints[kept:]


def _fewest_swaps(day: UnitDay, days: Sequence[UnitDay], due: Due, earliest: int) -> list[_Swap]:
    at = defaultdict(list)
    for stand in (stand for each in days for stand in _stands(each, earliest)):
        at[stand.station].append(stand)
    queue: list[tuple[UnitDay, list[_Swap]]] = [(day, [])]
    seen = {day}
    for followed, swaps in queue:
        onward = swaps[-1][1].done + 1 if swaps else 0
        options = [
            (own, other)
            for own in _stands(followed, earliest)
            if own.done >= onward
            for other in at[own.station]
            if other.day not in seen and own.ready <= other.leaves and other.ready <= own.leaves
        ]
        # The last swap comes as late as it can, well clear of the trouble.
        for own, other in reversed(options):
            rest = followed.stints[: own.done] + other.day.stints[other.done :]
            if is_there_in_time(UnitDay("", None, followed.origin, rest), due):
                return [*swaps, (own, other)]
        for own, other in options:
            if other.day not in seen:
                seen.add(other.day)
                queue.append((other.day, [*swaps, (own, other)]))
    return []


def _stands(day: UnitDay, earliest: int) -> Iterator[_Stand]:
    """Those after which it could be given other work."""
    station, ready = day.origin, 0
    for done, stint in enumerate(day.stints):
        if stint.departure >= earliest and not stint.takes:
            yield _Stand(day, done, station, ready, stint.departure)
        station, ready = stint.destination, stint.ready
    yield _Stand(day, len(day.stints), station, ready, NEVER)
