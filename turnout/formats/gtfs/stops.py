"""The feed's stops, each under its parent station."""

from collections.abc import Iterable
from dataclasses import dataclass

from turnout.formats.case_rows import by_id
from turnout.formats.gtfs.feed import Feed
from turnout.formats.tables import Row
from turnout.formats.track.geometry import Point


@dataclass(frozen=True, slots=True)
class Place:
    """A parent station, or a stop that has none."""

    id: str
    name: str
    point: Point
    is_parent: bool


class Stops:
    def __init__(self, feed: Feed) -> None:
        self.rows = by_id(feed.rows("stops.txt"), "stop_id")
        self._points: dict[str, Point] = {}

    def parent(self, stop: str) -> str:
        """The id of the stop's place. A parent that the file lacks still joins its platforms."""
        return self.rows[stop]["parent_station"] or stop

    def place(self, stop: str) -> Place:
        parent = self.rows.get(self.parent(stop), self.rows[stop])
        name = parent["stop_name"] or self.rows[stop]["stop_name"]
        point = self.point(self.row_of_position(stop)["stop_id"])
        return Place(self.parent(stop), name, point, parent is not self.rows[stop])

    def row_of_position(self, stop: str) -> Row:
        """The one that says where the stop's place lies."""
        parent = self.rows.get(self.parent(stop), self.rows[stop])
        return parent if parent["stop_lat"] else self.rows[stop]

    def move(self, stop: str, point: Point) -> None:
        self._points[stop] = self._points[self.row_of_position(stop)["stop_id"]] = point

    def around(self, used: Iterable[str]) -> set[str]:
        """These stops and all others of their places. It reports any fault in where they lie."""
        places = {self.place(stop).id for stop in used if stop in self.rows}
        return {stop for stop in self.rows if self.parent(stop) in places}

    def point(self, stop: str) -> Point:
        """Read on demand, so that a fault in a bus stop does not keep the railway out."""
        if stop not in self._points:
            row = self.rows[stop]
            if not row["stop_lat"]:
                row = self.rows.get(self.parent(stop), row)
            row.require("stop_lat", "stop_lon")
            lat, lon = row.number("stop_lat", -90, 90), row.number("stop_lon", -180, 180)
            self._points[stop] = lat or 0.0, lon or 0.0
        return self._points[stop]
