"""A suburban line into a city, which has a second terminal a kilometre from the first.

    A - B - J (Woodside) - T (Penn)
            |
            K - O (Grand Central)

A train runs each way every quarter of an hour, and stands at Penn for ten minutes.
"""

from tests.builders import at, case, closure, network, passengers, situation, train
from turnout.model.clock import format_minute

_STATIONS = {
    "A": {"lat": 40.75, "lon": -73.6},
    "B": {"lat": 40.75, "lon": -73.75},
    "J": {"name": "Woodside", "lat": 40.75, "lon": -73.9},
    "T": {"name": "Penn", "lat": 40.75, "lon": -73.99},
    "K": {"lat": 40.8, "lon": -73.91, "turn": False},
    "O": {"name": "Grand Central", "lat": 40.759, "lon": -73.99},
}


def two_terminals(sections=None, **stations):
    """Trains `in0` to `in11` leave A from 06:30, and `out0` to `out11` Penn from 07:10."""
    fields = {code: own | stations.get(code, {}) for code, own in _STATIONS.items()}
    short = {"J-K": {"run_seconds": 240, "km": 5}, "K-O": {"run_seconds": 300, "km": 5}}
    sections = {ends: own | (sections or {}).get(ends, {}) for ends, own in short.items()}
    trains = []
    for n in range(12):
        trains.append(_train(f"in{n}", "ABJT", at("06:30") + 900 * n, str(4701 + 2 * n)))
        trains.append(_train(f"out{n}", "TJBA", at("07:10") + 900 * n, str(4702 + 2 * n)))
    demand = passengers(600, "A-T", "06:30", "09:00"), passengers(300, "T-A", "07:10", "09:30")
    return case(network("A-B-J-T", "J-K-O", sections=sections, **fields), *trains, demand=demand)


def evacuated(railway=None, end="08:40"):
    """Penn, from 07:05. The unit of `in0` is there."""
    trouble = closure("T", "07:05", end, evacuated=True)
    return situation(railway or two_terminals(), trouble, now="07:05")


def _train(name, way, leaves, number):
    calls = (f"{code} {format_minute(leaves + 600 * n)}" for n, code in enumerate(way))
    return train(name, ", ".join(calls), number=number)
