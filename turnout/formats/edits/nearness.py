"""Refuses to make one of two things that are far apart, which is a slip in choosing them."""

from itertools import pairwise

from turnout.formats.track.geometry import km_between
from turnout.model.network import Network
from turnout.model.timetable import Train

MOST_KM_TO_MERGE = 2
MOST_KM_ON_FOOT = 5
_MOST_SECONDS_APART = 300


def require_near(network: Network, a: str, b: str, most_km: float) -> None:
    if (km := _km_apart(network, a, b)) > most_km:
        names = f"{network.station[a].name} and {network.station[b].name}"
        raise ValueError(f"{names} are {km:,.1f} km apart, and at most {most_km} km is allowed.")


def require_a_common_run(train: Train, other: Train) -> None:
    if not any(
        (a.station, b.station) == (c.station, d.station)
        and abs(a.departure - c.departure) <= _MOST_SECONDS_APART
        for a, b in pairwise(train.calls)
        for c, d in pairwise(other.calls)
    ):
        raise ValueError("The two never run over the same section at the same time.")


def _km_apart(network: Network, a: str, b: str) -> float:
    """In a straight line, or with no coordinates by rail. 0 if neither is known."""
    here, there = network.station[a], network.station[b]
    if here.lat is None or here.lon is None or there.lat is None or there.lon is None:
        return sum(
            network.neighbours[x][y].km for x, y in pairwise(network.shortest_path(a, b) or ())
        )
    return km_between((here.lat, here.lon), (there.lat, there.lon))
