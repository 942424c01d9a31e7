"""The lines that trains follow on the map, where the feed draws them."""

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from turnout.errors import InputError
from turnout.formats.gtfs.feed import Feed
from turnout.formats.gtfs.timings import Timing
from turnout.formats.problems import Problems
from turnout.formats.tables import Row
from turnout.formats.track.geometry import KM_PER_DEGREE, Point

ON_SHAPE_KM = 0.15
_SAME_TRACK_KM = 0.06
_STEP_KM = 0.1
_LEAST_POINTS_PER_CALL = 3


class Shape:
    def __init__(self, points: ArrayLike, is_detailed: bool) -> None:
        self.is_detailed = is_detailed
        """If not, it may only link the stops, and that it misses a place says nothing."""
        self._points = np.array(points, dtype=float)
        self._scale = KM_PER_DEGREE * np.array([1, math.cos(math.radians(self._points[0, 0]))])
        corners = self._points * self._scale
        self._starts = corners[:-1]
        self._steps = np.diff(corners, axis=0)
        self._lengths = np.maximum(np.hypot(*self._steps.T), 1e-9)
        self._reached = np.concatenate(([0], np.cumsum(self._lengths)))
        self._located: dict[Point, tuple[float, float]] = {}
        self.km = float(self._reached[-1])

    def locate(self, point: Point) -> tuple[float, float]:
        """How far along the shape the point lies, and how far off it, in kilometres."""
        if point not in self._located:
            offsets = np.array(point) * self._scale - self._starts
            shares = np.clip((offsets * self._steps).sum(axis=1) / self._lengths**2, 0, 1)
            off = np.hypot(*(offsets - shares[:, None] * self._steps).T)
            step = off.argmin()
            along = self._reached[step] + shares[step] * self._lengths[step]
            self._located[point] = float(along), float(off[step])
        return self._located[point]

    def at(self, km: float) -> Point:
        lat, lon = (float(np.interp(km, self._reached, own)) for own in self._points.T)
        return lat, lon

    def part(self, start: float, end: float) -> "Shape":
        """From so many kilometres along to so many, which may be backwards."""
        inner = self._points[(min(start, end) < self._reached) & (self._reached < max(start, end))]
        points = np.vstack((self.at(start), inner[:: 1 if start < end else -1], self.at(end)))
        return Shape(points, self.is_detailed)

    def shared_with(self, other: "Shape") -> float:
        """For how many kilometres from their start the two keep together."""
        shared = 0.0
        for km in np.arange(_STEP_KM, self.km, _STEP_KM).tolist():
            off = other.locate(self.at(km))[1]
            if off > ON_SHAPE_KM:
                break
            shared = km if off < _SAME_TRACK_KM else shared
        return shared


def read_shapes(feed: Feed, timings: Iterable[Timing]) -> dict[str, Shape]:
    calls: dict[str, int] = defaultdict(int)
    for timing in timings:
        calls[timing.shape] = max(calls[timing.shape], len(timing.train.calls))
    try:
        points = _points(feed, set(calls) - {""})
    except InputError as error:
        feed.notes.dropped.append(f"Did without shapes, which cannot be read. {error.problems[0]}")
        return {}
    return {
        name: Shape(line, len(line) >= _LEAST_POINTS_PER_CALL * calls[name])
        for name, line in points.items()
        if len(line) > 1
    }


def _points(feed: Feed, wanted: set[str]) -> dict[str, list[Point]]:
    problems = Problems()
    points: dict[str, list[tuple[int, Point]]] = defaultdict(list)
    for row in feed.rows("shapes.txt", problems) if wanted else ():
        if row["shape_id"] in wanted:
            points[row["shape_id"]].append(_plain_point(row) or _point(row))
    problems.raise_if_any()
    return {name: [point for _, point in sorted(line)] for name, line in points.items()}


def _plain_point(row: Row) -> tuple[int, Point] | None:
    """Several times quicker than `_point`, for the usual spelling."""
    try:
        lat, lon = float(row["shape_pt_lat"]), float(row["shape_pt_lon"])
        sequence = row["shape_pt_sequence"]
        return (int(sequence), (lat, lon)) if abs(lat) <= 90 and abs(lon) <= 180 else None
    except ValueError:
        return None


def _point(row: Row) -> tuple[int, Point]:
    row.require("shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
    lat, lon = row.number("shape_pt_lat", -90, 90), row.number("shape_pt_lon", -180, 180)
    return row.whole("shape_pt_sequence") or 0, (lat or 0, lon or 0)
