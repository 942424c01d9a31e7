"""Small GTFS feeds. Unless a test says otherwise, stops A to F lie 10 km apart on one line."""

import datetime

from tests.formats.refusals import refusal
from turnout.formats.gtfs import import_gtfs
from turnout.formats.tables import table_bytes
from turnout.formats.track.geometry import KM_PER_DEGREE

TUESDAY = datetime.date(2026, 3, 10)
NAMES = {"A": "Alder", "B": "Birch", "C": "Cedar", "D": "Damson", "E": "Elder", "F": "Fir"}
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date"
WITH_SATURDAYS = [
    CALENDAR,
    *(f"{days},20260101,20261231" for days in ("daily,1,1,1,1,1,1,1", "sat,0,0,0,0,0,1,0")),
]
STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type"


def degrees(east, north=0):
    """Latitude and longitude of a point so many kilometres from where both are 0."""
    return round(north / KM_PER_DEGREE, 6), round(east / KM_PER_DEGREE, 6)


def stop(id, east, north=0, name=None, parent=""):
    return id, name or NAMES.get(id, f"Halt {id}"), *degrees(east, north), parent


def trip(id, calls, route="S1", service="daily", block="", shape=""):
    """Calls are "A 07:00, B 07:10-07:11, C, D 07:30", where C has no time."""
    rows = []
    for sequence, call in enumerate(calls.split(","), 1):
        station, _, times = call.strip().partition(" ")
        arrival, _, departure = times.partition("-")
        rows.append((id, arrival, departure or arrival, station, sequence, "", ""))
    return (route, service, id, block, shape), rows


LINE = tuple(stop(id, 10 * index) for index, id in enumerate(NAMES))
LOCAL = trip("local", "A 07:00, B 07:10-07:11, C 07:21")


class Publisher:
    """Writes a feed and imports it. A file given by name is a list of lines, or None to omit it."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, *trips, stops=LINE, **files):
        trips = trips or (LOCAL,)
        routes = dict.fromkeys(row[0] for row, _ in trips)
        tables = {
            "agency": _lines("agency_id,agency_name,agency_timezone", "W,Woodland,Europe/Zurich"),
            "calendar": _lines(CALENDAR, "daily,1,1,1,1,1,1,1,20260101,20261231"),
            "routes": _lines("route_id,route_type", *(f"{route},2" for route in routes)),
            "stops": _table("stop_id,stop_name,stop_lat,stop_lon,parent_station", stops),
            "trips": _table("route_id,service_id,trip_id,block_id,shape_id", (t for t, _ in trips)),
            "stop_times": _table(STOP_TIMES, (row for _, rows in trips for row in rows)),
        } | {name: lines and _lines(*lines) for name, lines in files.items()}
        self.folder.mkdir(exist_ok=True)
        for name, data in tables.items():
            if data is not None:
                (self.folder / f"{name}.txt").write_bytes(data)
        return self.folder

    def imported(self, *trips, **files):
        return import_gtfs(self.write(*trips, **files), TUESDAY)

    def case(self, *trips, **files):
        return self.imported(*trips, **files).case

    def refusal(self, *trips, **files):
        return refusal(self.imported, *trips, **files)


def sections(case):
    return {f"{section.a}-{section.b}" for section in case.network.sections}


def _lines(*lines):
    return "".join(f"{line}\n" for line in lines).encode()


def _table(header, rows):
    return table_bytes(header.split(","), rows)
