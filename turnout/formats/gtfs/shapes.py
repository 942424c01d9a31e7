"""The lines that trains follow on the map, where the feed draws them."""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from turnout.errors import InputError
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.trips import Trip
from turnout.formats.problems import Problems
from turnout.formats.track.geometry import KM_PER_DEGREE, Point
from turnout.model.timetable import Train

_LEAST_POINTS_PER_CALL = 3


class Shape:
    def __init__(self, points: list[Point]) -> None:
        self._scale = KM_PER_DEGREE * np.array([1, math.cos(math.radians(points[0][0]))])
        corners = np.array(points) * self._scale
        self._starts = corners[:-1]
        self._steps = np.diff(corners, axis=0)
        self._lengths = np.maximum(np.hypot(*self._steps.T), 1e-9)
        self._reached = np.cumsum(self._lengths) - self._lengths

    def locate(self, point: Point) -> tuple[float, float]:
        """How far along the shape the point lies, and how far off it, in kilometres."""
        offsets = np.array(point) * self._scale - self._starts
        shares = np.clip((offsets * self._steps).sum(axis=1) / self._lengths**2, 0, 1)
        off = np.hypot(*(offsets - shares[:, None] * self._steps).T)
        step = off.argmin()
        return float(self._reached[step] + shares[step] * self._lengths[step]), float(off[step])


def read_shapes(feed: Feed, trips: Mapping[str, Trip], trains: list[Train]) -> dict[str, Shape]:
    """By train. A shape that only links the stops says nothing of the track, and is left out."""
    drawn = {train.id: trips[train.trip_id or train.id].shape for train in trains}
    try:
        points = _points(feed, set(drawn.values()) - {""})
    except InputError as error:
        feed.notes.dropped.append(f"Did without shapes, which cannot be read. {error.problems[0]}")
        return {}
    shapes = {name: Shape(line) for name, line in points.items() if len(line) > 1}
    return {
        train.id: shapes[name]
        for train in trains
        if len(points.get(name := drawn[train.id], ())) >= _LEAST_POINTS_PER_CALL * len(train.calls)
    }


def _points(feed: Feed, wanted: set[str]) -> dict[str, list[Point]]:
    problems = Problems()
    points: dict[str, list[tuple[int, Point]]] = defaultdict(list)
    for row in feed.rows("shapes.txt", problems) if wanted else ():
        if row["shape_id"] in wanted:
            row.require("shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
            lat, lon = row.number("shape_pt_lat", -90, 90), row.number("shape_pt_lon", -180, 180)
            sequence = row.whole("shape_pt_sequence") or 0
            points[row["shape_id"]].append((sequence, (lat or 0, lon or 0)))
    problems.raise_if_any()
    return {name: [point for _, point in sorted(line)] for name, line in points.items()}
