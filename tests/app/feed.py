"""A small GTFS feed: one line of five stations, with a train each way every 20 minutes."""

import datetime as dt
import io
import zipfile

from turnout.model.clock import format_time

DATE = "2026-03-10"
MARKUP = "<img src=x onerror=alert(1)>"
STATIONS = {"A": "Alder", "B": "Birch", "C": "Cedar", "D": "Damson", "E": f"Elm {MARKUP}"}
"""The last name must stay text wherever it is shown, as must the line's."""
LINE = "<i>V</i>"

DEMAND = b"""origin,destination,start,end,passengers
A,E,06:00,10:00,600
E,A,06:00,10:00,400
A,B,06:00,10:00,500
E,D,06:00,10:00,300
"""


def feed(without=(), swap=("", ""), first=DATE, days=2, hours=(6, 11), stops="ABCDE"):
    """`swap` replaces one text by another in every file."""
    trips, stop_times = ["route_id,service_id,trip_id"], []
    for start in range(hours[0] * 3600, hours[1] * 3600, 20 * 60):
        for way, calls in (("down", stops), ("up", stops[::-1])):
            trip = f"{way}-{start // 60}"
            trips.append(f"V,daily,{trip}")
            for index, stop in enumerate(calls):
                arrival = start + index * 7 * 60
                times = f"{format_time(arrival)},{format_time(arrival + 60)}"
                stop_times.append(f"{trip},{times},{stop},{index}")
    files = {
        "agency.txt": [
            "agency_name,agency_url,agency_timezone",
            "Valley Railway,https://example.org,Europe/Zurich",
        ],
        "stops.txt": [
            "stop_id,stop_name,stop_lat,stop_lon",
            *(
                f"{stop},{name},{46 + index / 50},{7 + index / 10}"
                for index, (stop, name) in enumerate(STATIONS.items())
            ),
        ],
        "routes.txt": ["route_id,route_short_name,route_type", f"V,{LINE},2"],
        "calendar_dates.txt": [
            "service_id,date,exception_type",
            *(
                f"daily,{dt.date.fromisoformat(first) + dt.timedelta(n):%Y%m%d},1"
                for n in range(days)
            ),
        ],
        "trips.txt": trips,
        "stop_times.txt": [
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
            *stop_times,
        ],
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, rows in files.items():
            if name not in without:
                archive.writestr(name, "\n".join(rows).replace(*swap))
    return packed.getvalue()


def import_by_pages(client, files, **fields):
    """Uploads the feed, then sends the choices with the other files. Gives the last page."""
    files = dict(files)
    page = client.post("/feeds", files={"feed": files.pop("feed")}, follow_redirects=True)
    if page.status_code != 200:
        return page
    chosen = {"feed_id": page.url.path.rpartition("/")[2], "date": DATE}
    return client.post("/imports", files=files, data=chosen | fields)
