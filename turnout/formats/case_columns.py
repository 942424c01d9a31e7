"""The tables of a case, and the cells that hold lists."""

import csv
import io
from collections.abc import Iterable

from turnout.formats.headers import Columns

SETTINGS_FILE = "settings.toml"
STATIONS = Columns(
    ("station", "name"),
    (
        *("lat", "lon", "turn", "platforms", "spare_units", "min_transfer_minutes"),
        *("aliases", "loop", "crossover", "turn_from", "siding_units", "depot_units", "guessed"),
    ),
    {"lat": ("latitude",), "lon": ("longitude", "lng", "long")},
)
SECTIONS = Columns(("from", "to", "km", "run_minutes"), ("tracks", "unit_types", "guessed"))
WALKS = Columns(("from", "to", "minutes"), ("guessed",))
LINKS = Columns(("from", "to", "kind", "minutes"), ("operator", "every_minutes"))
TRAINS = Columns(
    ("train", "line"),
    (
        *("capacity", "unit_type", "next", "fixed", "trip_id", "route_id", "joined", "day"),
        *("direction_id", "start_time", "exact_times", "number", "route_type", "guessed"),
    ),
)
CALLS = Columns(
    ("train", "station", "arrival", "departure"),
    (
        *("stops", "pickup", "drop_off", "stop_id", "stop_sequence"),
        *("pickup_request", "drop_off_request", "guessed"),
    ),
)
DEMAND = Columns(("origin", "destination", "start", "end", "passengers"))
CONTINGENCY = Columns(
    ("plan", "from", "to", "order"),
    (
        *("lines", "side", "at", "restart_at", "cancel_rest", "via", "wait_minutes"),
        *("origin", "destination", "every_minutes", "buses", "one_way", "after_minutes"),
        *("from_reopening", "start", "end", "note"),
    ),
)
_OF_A_DAYS_WORK = {
    "train": ("trip_id", "trip", "train id", "train no", "train number"),
    "from": ("origin", "from station"),
    "to": ("destination", "to station"),
    "start": ("departure", "start time"),
    "end": ("arrival", "end time"),
}
DUTIES = Columns(
    ("duty",),
    ("role", "train", "from", "to", "start", "end", "job", "made_up"),
    {
        "duty": ("run_id", "duty id", "duty no", "duty number"),
        "role": ("activity",),
    }
    | _OF_A_DAYS_WORK,
)
ROTATIONS = Columns(
    ("unit",),
    ("train", "from", "to", "start", "end", "due", "capacity", "made_up"),
    {"unit": ("vehicle_id", "block_id", "unit id", "unit no", "unit number")} | _OF_A_DAYS_WORK,
)

TABLES = {
    "stations.csv": STATIONS,
    "sections.csv": SECTIONS,
    "walks.csv": WALKS,
    "links.csv": LINKS,
    "trains.csv": TRAINS,
    "calls.csv": CALLS,
    "demand.csv": DEMAND,
    "contingency.csv": CONTINGENCY,
    "duties.csv": DUTIES,
    "rotations.csv": ROTATIONS,
}
OPTIONAL_TABLES = ("walks.csv", "links.csv", "contingency.csv", "duties.csv", "rotations.csv")


def join_list(items: Iterable[str]) -> str:
    """`a|b`, with quotes around an item that holds a bar itself."""
    text = io.StringIO()
    csv.writer(text, delimiter="|", lineterminator="").writerow(items)
    return text.getvalue()


def split_list(cell: str) -> tuple[str, ...]:
    items = next(csv.reader([cell.replace("\n", " ")], delimiter="|")) if cell else ()
    return tuple(item.strip() for item in items if item.strip())
