"""The places in sidings and depots that a plan may put units in."""

from collections import defaultdict
from itertools import accumulate

from turnout.model.case import Case


def free_places(case: Case) -> dict[str, int]:
    """Where the room is known: what the spare units and the published day never need of it."""
    rooms = {s.code: room for s in case.network.stations if (room := s.room_for_units) is not None}
    changes: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for train in case.trains if rooms else ():
        changes[train.calls[0].station].append((train.departure, 1))
        changes[train.calls[-1].station].append((train.arrival, -1))
    free = {}
    for code, room in rooms.items():
        out = [0, *accumulate(change for _, change in sorted(changes[code]))]
        free[code] = max(0, room - case.network.station[code].spare_units - (max(out) - min(out)))
    return free
