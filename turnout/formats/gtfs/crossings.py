"""Where opposing trains meet, and where they would have by chance: the evidence of single track."""

from dataclasses import dataclass

import numpy as np

from turnout.formats.gtfs.traffic import Traffic
from turnout.formats.track.geometry import Hop

_SHORTEST_DAY, _FULL_DAY = 5 * 3600, 18 * 3600
_NEARBY = 3600
"""Trains this close in time might as well have been timed to meet."""
_LEAST_DOUBT, _MOST_DOUBT = 60, 150
"""Many feeds give one time for a stop, so trains that cross there seem to meet just outside."""


@dataclass(frozen=True, slots=True)
class Crossings:
    """On one section, well clear of its stations."""

    trains: float
    """On an average day with any, in the direction that has fewer."""
    density: float
    """The same, were a line with short hours worked all day at that rate."""
    meetings: float
    """On an average day."""
    by_chance: float
    """The meetings of such a day, if nobody had minded where trains meet."""
    trials: float
    """The same for the whole feed, counting a pattern that repeats, hourly or daily, as one."""


def on_section(traffic: Traffic, ends: Hop) -> Crossings:
    out, back = traffic.runs[ends], traffic.runs[ends[::-1]]
    each_way, dates = np.array([traffic.per_day(out), traffic.per_day(back)]), traffic.days.dates
    days = max(float(dates[each_way.any(axis=0)].sum()), 1)
    trains = float((each_way @ dates).min()) / days
    times = [time for span in (*out, *back) for time in span]
    density = trains * _FULL_DAY / min(max(max(times) - min(times), _SHORTEST_DAY), _FULL_DAY)
    lead, lag, together = traffic.pairs(out, back, _NEARBY)
    if not together.size:
        return Crossings(trains, density, 0, 0, 0)
    both = lead + lag
    doubt = np.clip(both / 4, _LEAST_DOUBT, _MOST_DOUBT)
    met = together[np.minimum(lead, lag) > doubt].sum()
    chance = together @ (np.maximum(both - 2 * doubt, 0) / (both + 2 * _NEARBY))
    # Pairs that are the same number of minutes apart meet alike, and are one piece of evidence.
    apart = np.round((lead - lag) / 120).astype(int)
    shares = np.bincount(apart - apart.min(), together) / together.sum()
    trials = chance / together.sum() / (shares @ shares)
    return Crossings(trains, density, float(met) / days, float(chance) / days, float(trials))


def at_station(traffic: Traffic, station: str, side: str) -> float:
    """How often, on an average day, a train from that side is there with one that leaves for it.

    A train that ends there and one that starts may be one unit, and do not count.
    """
    visits = traffic.visits[station]
    met = 0.0
    for (before, onward), arriving in visits.items():
        for (origin, after), leaving in visits.items():
            if before == side == after and (onward or origin) and side not in (onward, origin):
                doubt = _MOST_DOUBT if onward and origin else 0
                met += float(traffic.pairs(arriving, leaving, doubt).dates.sum())
    served = 0
    for days in traffic.runs[side, station].values():
        served |= days
    return met / max(traffic.days.count(served), 1)
