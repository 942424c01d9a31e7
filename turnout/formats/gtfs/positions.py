"""Finds the stops that lie where no train could get to in time, and puts them back on the line."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import median

from turnout.formats.gtfs.stops import Stops
from turnout.formats.notes import Notes, about
from turnout.formats.track.geometry import Point, km_between

_FASTEST_KM_PER_SECOND = 500 / 3600
_LEAST_ERROR_KM = 50
"""A nearer stop that is reached too soon more likely has a wrong time."""

Itinerary = Sequence[tuple[str, int]]
"""A trip's stops that have a time, each with that time."""


def mend_positions(itineraries: Iterable[Itinerary], stops: Stops, notes: Notes) -> None:
    ways = {tuple(stop for stop, _ in each): each for each in itineraries}.values()
    reach: dict[str, dict[str, float]] = defaultdict(dict)
    for way in ways:
        for (a, leaves), (b, arrives) in pairwise(way):
            km = max(_LEAST_ERROR_KM, (arrives - leaves) * _FASTEST_KM_PER_SECOND)
            if stops.parent(a) != stops.parent(b):
                reach[a][b] = reach[b][a] = max(km, reach[a].get(b, 0))
    points = {stop: stops.place(stop).point for stop in reach}
    wrong = _misplaced(reach, points)
    mended = {}
    for stop in sorted(wrong):
        limits = [(points[other], km) for other, km in reach[stop].items() if other not in wrong]
        slips = (p for p in _slips(points[stop]) if all(km_between(p, q) <= km for q, km in limits))
        point = next(slips, None) if limits else None
        point = point or next(_by_time(stop, ways, points, wrong), None)
        row, (lat, lon) = stops.row_of_position(stop), points[stop]
        if point is None:
            row.report("stop_lat", f"No train could reach the position {lat:g}, {lon:g} in time.")
        else:
            mended[row.line] = f"{row['stop_name']} (stops.txt, row {row.line}: {lat:g}, {lon:g})"
            stops.move(stop, (round(point[0], 6), round(point[1], 6)))
    notes.guessed += about(
        mended.values(), "stop", "Moved {} onto the line from a position that is wrong or unusable"
    )


def _misplaced(reach: Mapping[str, Mapping[str, float]], points: Mapping[str, Point]) -> set[str]:
    """Of two stops too far apart, the one that is further from the middle of the railway."""
    if not points:
        return set()
    middle = median(p[0] for p in points.values()), median(p[1] for p in points.values())
    blamed = {
        max(a, b, key=lambda stop: (km_between(points[stop], middle), stop))
        for a, others in reach.items()
        for b, km in others.items()
        if km_between(points[a], points[b]) > km
    }
    return {
        stop
        for stop in blamed
        if all(
            other in blamed or km_between(points[stop], points[other]) > km
            for other, km in reach[stop].items()
        )
    }


def _slips(point: Point) -> Iterator[Point]:
    """What was meant, if the two were swapped or a sign was lost."""
    lat, lon = point
    return (p for p in ((lon, lat), (lat, -lon), (-lat, lon)) if abs(p[0]) <= 90)


def _by_time(
    stop: str, ways: Iterable[Itinerary], points: Mapping[str, Point], wrong: set[str]
) -> Iterator[Point]:
    """Where a train at a steady speed would be, going by the two nearest sound stops."""
    for way in sorted(ways, key=len, reverse=True):
        if (time := dict(way).get(stop)) is None:
            continue
        sound = [(at, points[other]) for other, at in way if other not in wrong]
        after = min(max(sum(at <= time for at, _ in sound), 1), len(sound) - 1)
        if after > 0 and sound[after - 1][0] < sound[after][0]:
            (start, a), (end, b) = sound[after - 1 : after + 1]
            share = (time - start) / (end - start)
            lat, lon = a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])
            if abs(lat) <= 90 and abs(lon) <= 180:
                yield lat, lon
