"""Reads a case's trains and their calls."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from turnout.formats.case_columns import CALLS
from turnout.formats.case_rows import by_id, flag_if_given, guessed, reference
from turnout.formats.tables import Row, Table
from turnout.model.clock import format_time
from turnout.model.network import Network
from turnout.model.timetable import LAST_ROUTE_TYPE, MOST_PLACES, Call, Train

_PLACE = "station", *CALLS.optional
_Place = tuple[
    str, tuple[bool, bool, bool, str | None, int | None, frozenset[str], int | None, int | None]
]
"""The station, and the fields of a call that follow its times."""


def read_trains(trains: Iterable[Row], calls: Table, network: Network) -> tuple[Train, ...]:
    rows = by_id(trains, "train")
    train_of = calls.reader(["train"], lambda row: reference(row, "train", rows, "trains.csv"))
    place = calls.reader(_PLACE, partial(_place, network))
    call_rows: dict[str, list[Row]] = {train: [] for train in rows}
    for row in calls:
        call_rows.get(train_of(row), []).append(row)
    read = {
        train: _train(row, _calls(call_rows.pop(train), network, place))
        for train, row in rows.items()
    }
    formed_by: dict[str, str] = {}
    for train in read.values():
        _check_links(rows[train.id], train, read, formed_by)
    return with_one_spelling(read.values())


def with_one_spelling(trains: Collection[Train]) -> tuple[Train, ...]:
    """`EMU` and `emu` are one unit type, which is spelt as most trains have it."""
    uses = Counter(train.unit_type for train in trains)
    usual = {name.casefold(): name for name, _ in reversed(uses.most_common())}
    spelt = {name: usual[name.casefold()] for name in uses}
    return tuple(
        t if spelt[t.unit_type] == t.unit_type else replace(t, unit_type=spelt[t.unit_type])
        for t in trains
    )


def _train(row: Row, calls: tuple[Call, ...]) -> Train:
    row.require("line")
    if len(calls) < 2:
        row.report("train", f"{row['train']!r} needs at least two rows in calls.csv.")
    return Train(
        id=row["train"],
        line=row["line"],
        calls=calls,
        capacity=row.whole("capacity", most=MOST_PLACES),
        unit_type=row["unit_type"],
        next=row["next"] or None,
        fixed=row.flag("fixed", False),
        trip_id=row["trip_id"] or None,
        route_id=row["route_id"] or None,
        joined=row["joined"] or None,
        day=row.whole("day", -1, 0) or 0,
        guessed=guessed(row),
        direction_id=row.whole("direction_id", 0, 1),
        start_time=row.time("start_time"),
        exact_times=flag_if_given(row, "exact_times"),
        number=row["number"] or None,
        route_type=row.whole("route_type", most=LAST_ROUTE_TYPE),
    )


def _calls(
    rows: Sequence[Row], network: Network, place: Callable[[Row], _Place]
) -> tuple[Call, ...]:
    calls = tuple(_call(row, place(row), row is rows[0], row is rows[-1]) for row in rows)
    # One bad cell would otherwise be reported again as a jump or as a time out of order.
    if not any(row.failed for row in rows):
        for row, (before, call) in zip(rows[1:], pairwise(calls), strict=True):
            _check_run(row, before, call, network)
    return calls


def _place(network: Network, row: Row) -> _Place:
    return reference(row, "station", network.station, "stations.csv"), (
        row.flag("stops", True),
        row.flag("pickup", True),
        row.flag("drop_off", True),
        row["stop_id"] or None,
        row.whole("stop_sequence", most=2**32),
        guessed(row),
        row.whole("pickup_request", 2, 3),
        row.whole("drop_off_request", 2, 3),
    )


def _call(row: Row, place: _Place, first: bool, last: bool) -> Call:
    times = [t for t in (row.time("arrival"), row.time("departure")) if t is not None]
    if not (times or row["arrival"] or row["departure"]):
        row.report("arrival" if last else "departure", "A call needs a time.")
    times = times or [0]
    if times[-1] < times[0]:
        row.report("departure", f"The train leaves before it arrives, at {format_time(times[0])}.")
    return Call(place[0], times[-1 if first else 0], times[0 if last else -1], *place[1])


def _check_run(row: Row, before: Call, call: Call, network: Network) -> None:
    if network.section(before.station, call.station) is None:
        row.report(
            "station",
            f"No section joins {before.station} to {call.station}. Calls go in running order, "
            "with a row for every station on the way (stops = 0 where the train passes).",
        )
    if call.arrival < before.departure:
        row.report(
            "arrival",
            f"The train arrives before it leaves {before.station}, at "
            f"{format_time(before.departure)}. After midnight, count on: 24:10.",
        )


def _check_links(
    row: Row, train: Train, trains: Mapping[str, Train], formed_by: dict[str, str]
) -> None:
    for column in ("next", "joined"):
        if row[column] and reference(row, column, trains, "trains.csv") == train.id:
            row.report(column, "This must be another train.")
    if row.failed or train.next is None or not trains[train.next].calls:
        return
    end, start = train.calls[-1], trains[train.next].calls[0]
    other = formed_by.setdefault(train.next, train.id)
    if start.station != end.station:
        row.report("next", f"{train.next} starts at {start.station}, not at {end.station}.")
    elif start.departure < end.arrival:
        row.report("next", f"{train.next} leaves before this train arrives.")
    elif other != train.id:
        row.report("next", f"The unit of {other} already works {train.next}.")
