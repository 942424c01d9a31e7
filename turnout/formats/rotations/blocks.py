"""The rotations of a feed: its blocks, with the vehicles and the empty runs of TODS."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from turnout.formats.gtfs.calendar import Calendar, parse_date
from turnout.formats.gtfs.feed import Feed
from turnout.formats.rotations.fitting import LONGEST_NAME, RotationRow, fitted
from turnout.formats.tables import Row
from turnout.model.case import Case
from turnout.model.rotation import Rotation
from turnout.model.timetable import Train
from turnout.words import count

_A_DAYS_WORK = 3
"""Blocks with fewer trains only say that a train runs on under another number."""
_MOST_NOTED = 3


class _EmptyRun(NamedTuple):
    start: int
    end: int
    origin: str | None
    destination: str | None
    """None for a place that is no station, such as a yard."""
    row: Row


def read_blocks(feed: Feed, date: datetime.date, case: Case) -> tuple[Rotation, ...]:
    """A block that no unit can work is set aside. A vehicle with two trains at once is refused."""
    rows = [row for row in feed.supplemented("trips.txt") if row["block_id"]]
    vehicles = _vehicles(feed, date, rows)
    trains = {t.trip_id: t for t in case.trains if not t.day and t.exact_times is None}
    runs = _empty_runs(feed, date, case, [row for row in rows if row["trip_id"] not in trains])
    work: dict[tuple[bool, str], list[Row]] = defaultdict(list)
    for row in (row for row in rows if row["trip_id"] in trains or row["trip_id"] in runs):
        block = row["block_id"]
        vehicle = vehicles.get((block, row["service_id"])) or vehicles.get((block, ""))
        work[bool(vehicle), (vehicle or block)[: LONGEST_NAME - len("block ")]].append(row)
    sizes = [sum(row["trip_id"] in trains for row in own) for own in work.values()]
    are_whole = median([size for size in sizes if size] or [0]) >= _A_DAYS_WORK
    written: list[tuple[Row, RotationRow]] = []
    for (is_vehicle, name), own in work.items():
        empty = sorted(
            (runs[r["trip_id"]] for r in own if r["trip_id"] in runs), key=lambda e: e[:2]
        )
        worked = [(row, trains[row["trip_id"]]) for row in own if row["trip_id"] in trains]
        if worked and (is_vehicle or empty or are_whole):
            unit = f"block {name}" if not is_vehicle and (True, name) in work else name
            written += _rows(unit, sorted(worked, key=lambda each: each[1].departure), empty)
    return _fitted(feed, case, written, {name for is_vehicle, name in work if is_vehicle})


def _fitted(
    feed: Feed, case: Case, written: list[tuple[Row, RotationRow]], vehicles: set[str]
) -> tuple[Rotation, ...]:
    aside: dict[str, str] = {}

    def report(number: int, _: str, cause: str) -> None:
        row, own = written[number]
        if own.unit in vehicles and "has an overlap" in cause:
            row.report("block_id", cause)
        aside.setdefault(own.unit, f"{row.table.file}, row {row.line}: {cause}")

    rotations = fitted([own for _, own in written], case, report)
    feed.problems.raise_if_any()
    if rotations:
        named = sum(own.unit in vehicles for own in rotations)
        more = f", {named:,} of them with their vehicle" * bool(named)
        feed.notes.read.append(f"Read {count(len(rotations), 'rotation')} from block_id{more}.")
    causes = list(aside.values())
    feed.notes.dropped += (f"Set aside a rotation. {cause}" for cause in causes[:_MOST_NOTED])
    if others := len(causes[_MOST_NOTED:]):
        feed.notes.dropped.append(f"Set aside {count(others, 'more rotation')}.")
    return rotations


def _vehicles(feed: Feed, date: datetime.date, trips: list[Row]) -> dict[tuple[str, str], str]:
    """By block and service, which may be blank: the name of its vehicle on that day."""
    labels = {r["vehicle_id"]: r["vehicle_label"] for r in feed.rows("vehicles.txt")}
    uses, blocks = Counter([*labels.values(), *labels]), {row["block_id"] for row in trips}
    found = {}
    for row in feed.rows("vehicle_assignments.txt"):
        row.require("date", "block_id", "vehicle_id")
        if row.parsed("date", parse_date) != date or row.failed:
            continue
        vehicle, key = row["vehicle_id"], (row["block_id"], row["service_id"])
        if vehicle not in labels:
            row.report("vehicle_id", f"{vehicle!r} is not in vehicles.txt.")
        elif row["block_id"] not in blocks:
            row.report("block_id", f"No trip has the block {row['block_id']!r}.")
        elif key in found:
            row.report("block_id", "This block has another vehicle on that day already.")
        else:
            found[key] = (
                labels[vehicle] if labels[vehicle] and uses[labels[vehicle]] == 1 else vehicle
            )
    return found


def _empty_runs(
    feed: Feed, date: datetime.date, case: Case, trips: list[Row]
) -> dict[str, _EmptyRun]:
    """Of these trips, those that run on that day and have their stops in the supplement."""
    calls = defaultdict(list)
    for row in feed.rows("stop_times_supplement.txt"):
        time = row.time("departure_time") or row.time("arrival_time")
        if time is not None and row["TODS_delete"] != "1":
            calls[row["trip_id"]].append((time, row.whole("stop_sequence") or 0, row["stop_id"]))
    if not (own := [row for row in trips if len(calls[row["trip_id"]]) > 1]):
        return {}
    today = Calendar(feed, {row["service_id"] for row in own}, supplemented=True).services(date)
    codes = {name: s.code for s in case.network.stations for name in (*s.aliases, s.code)}
    parents = {row["stop_id"]: row["parent_station"] for row in feed.supplemented("stops.txt")}
    found = {}
    for row in (row for row in own if row["service_id"] in today):
        first, *_, last = sorted(calls[row["trip_id"]])
        a, b = (codes.get(stop) or codes.get(parents.get(stop, "")) for *_, stop in (first, last))
        found[row["trip_id"]] = _EmptyRun(first[0], last[0], a, b, row)
    return found


def _rows(
    unit: str, trains: list[tuple[Row, Train]], empty: list[_EmptyRun]
) -> Iterator[tuple[Row, RotationRow]]:
    """The empty runs between two trains are one. A yard counts as the station before or after."""
    here: str | None = None
    for row, train in *trains, (None, None):
        runs = [run for run in empty if train is None or run.start < train.departure]
        empty = empty[len(runs) :]
        places = [code for run in runs for code in (run.origin, run.destination) if code]
        way = [*filter(None, [here, *places, train.calls[0].station if train else None])]
        if runs and way[0] != way[-1]:
            run = RotationRow.model_construct(
                unit=unit, origin=way[0], destination=way[-1], start=runs[0].start, end=runs[-1].end
            )
            yield runs[0].row, run
        if row and train:
            here = train.calls[-1].station
            yield row, RotationRow.model_construct(unit=unit, train=train.id)
