"""What journeys cost and where passengers can change, as kernels take it.

Costs are whole thousandths of a second on board, so that equal journeys tie exactly.
"""

from typing import NamedTuple

import numpy as np

from turnout.arrays.railway import Index
from turnout.compiled import Array, record
from turnout.model.clock import to_seconds

SECOND = 1000
MINUTE = 60 * SECOND
NO_WAY = 2**39

EXIT = record(station=np.int32, seconds=np.int32)


class Terms(NamedTuple):
    wait: int
    dwell: int
    """What a second costs on board of a train that stands, beyond one of riding."""
    early: int
    late: int
    change: int
    max_transfer: int
    """In seconds."""
    exit_starts: Array
    exits: Array
    """From `exit_starts[station]` on: where one can change to, and the least time it takes."""


def terms(index: Index) -> Terms:
    settings, network = index.case.settings.passengers, index.case.network
    usual = to_seconds(settings.min_transfer_minutes)
    exits = [
        [(number, usual if station.min_transfer_seconds is None else station.min_transfer_seconds)]
        for number, station in enumerate(network.stations)
    ]
    for walk in network.ways_on_foot:
        a, b = index.station[walk.a], index.station[walk.b]
        exits[a].append((b, walk.seconds))
        exits[b].append((a, walk.seconds))
    wait, is_on_board = round(settings.wait_weight * SECOND), settings.waiting == "on_board"
    return Terms(
        wait=SECOND if is_on_board else wait,
        dwell=wait - SECOND if is_on_board else 0,
        early=round(settings.early_weight * SECOND),
        late=round(settings.late_weight * SECOND),
        change=round(settings.transfer_minutes * MINUTE),
        max_transfer=to_seconds(settings.max_transfer_minutes),
        exit_starts=np.cumsum([0, *map(len, exits)], dtype=np.int32),
        exits=np.array([exit_ for station in exits for exit_ in station], EXIT),
    )
