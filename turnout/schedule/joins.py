"""Trains that run joined. Each keeps its own service and unit, but they move only together."""

from turnout.arrays.day import Day
from turnout.arrays.railway import Railway
from turnout.compiled import NONE, Array, inner, kernel


@kernel
def couple(railway: Railway, day: Day, timing: Array) -> bool:
    """Ties together the runs that both make.

    False if the steps part two on their common way, change a stop for only one of them, or skip
    the one at which they join or part.
    """
    is_whole = True
    for service in day.services:
        for row in range(service.first, service.last if service.train != NONE else 0):
            _couple_run(railway, day, timing, row)
    for service in day.services:
        for row in range(service.first + 1, service.last if service.train != NONE else 0):
            came, call = timing[row - 1], day.calls[row].published
            if call != NONE and (came.twin == NONE) != (timing[row].twin == NONE):
                is_whole &= day.calls[row].stops or not railway.published.calls[call].stops
            if came.twin != NONE and timing[row].twin == NONE and call != NONE:
                mate = day.services[came.mate]
                has_failed = mate.fails and mate.last == came.twin + 1
                is_whole &= has_failed or railway.twins[call] == NONE
            elif came.twin != NONE and call != NONE:
                due, other = railway.published.calls, day.calls[timing[row].twin]
                were_alike = due[call].stops == due[other.published].stops
                is_whole &= not were_alike or day.calls[row].stops == other.stops
    return is_whole


@inner
def _couple_run(railway: Railway, day: Day, timing: Array, row: int) -> None:
    call, mate, twin = day.calls[row].published, NONE, NONE
    if call != NONE and railway.twins[call] != NONE:
        mate, twin = _leaving(railway, day, railway.twins[call])
    elif call == NONE and timing[row - 1].twin != NONE:  # on a detour
        mate, twin = timing[row - 1].mate, timing[row - 1].twin + 1
        twin = twin if day.calls[twin].published == NONE else NONE
    if twin != NONE and day.calls[twin].track == day.calls[row].track:
        timing[row].mate, timing[row].twin = mate, twin


@inner
def _leaving(railway: Railway, day: Day, call: int) -> tuple[int, int]:
    """The service that leaves a published call, and its row."""
    train, low, high = railway.train_of[call], 0, len(day.services)
    while low < high:  # services come by train, and the added ones last
        middle = (low + high) // 2
        is_before = 0 <= day.services[middle].train < train
        low, high = (middle + 1, high) if is_before else (low, middle)
    while low < len(day.services) and day.services[low].train == train:
        for row in range(day.services[low].first, day.services[low].last):
            if day.calls[row].published == call:
                return low, row
        low += 1
    return NONE, NONE
