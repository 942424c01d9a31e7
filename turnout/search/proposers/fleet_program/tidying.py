"""Takes out every shift and longer stop that does next to nothing for passengers."""

from collections.abc import Iterator

from turnout.search.proposers.fleet_program.model import Model
from turnout.search.proposers.fleet_program.paths import Trips
from turnout.tuning import FLEET_PROGRAM


def tidied(model: Model, trips: Trips) -> Trips:
    value = model.inconvenience(trips)
    for number in range(len(trips)):
        while len(trips[number].path.trains) == 1:
            others = (
                (*trips[:number], trips[number]._replace(shifts=shifts), *trips[number + 1 :])
                for shifts in _simpler(trips[number].shifts)
            )
            scored = ((model.inconvenience(other), other) for other in others)
            found = next(
                (each for each in scored if each[0] < value + FLEET_PROGRAM.least_spared), None
            )
            if found is None:
                break
            value, trips = found
    return trips


def _simpler(shifts: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Each has one change of time fewer."""
    if any(shifts):
        yield (0,) * len(shifts)
    for stop in range(len(shifts) - 1, 0, -1):
        if wait := shifts[stop] - shifts[stop - 1]:
            yield (*shifts[:stop], *(shift - wait for shift in shifts[stop:]))
            yield (*(shift + wait for shift in shifts[:stop]), *shifts[stop:])
