"""Reads a table of journeys, by period or by hour, for a case that has its timetable."""

import datetime
import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from turnout.errors import InputError, Problem
from turnout.formats.case_reader import MOST_PASSENGERS_IN_A_ROW
from turnout.formats.dates import possible_dates, read_dates
from turnout.formats.demand_periods import Periods
from turnout.formats.headers import Columns
from turnout.formats.notes import Notes, counted
from turnout.formats.problems import Problems, listed
from turnout.formats.stations import StationFinder
from turnout.formats.tables import Row, Table
from turnout.formats.text import fold
from turnout.model.case import Case
from turnout.model.demand import Demand


def _station_columns(*words: str) -> tuple[str, ...]:
    endings = ("", " station", " stop", " stop id", " id", " code", " name")
    return tuple(word + ending for word in words for ending in endings)


_COLUMNS = Columns(
    ("origin", "destination", "passengers"),
    ("start", "end", "hour", "date"),
    {
        "origin": _station_columns("origin", "from", "orig", "entry", "source"),
        "destination": _station_columns("destination", "to", "dest", "exit", "target"),
        "passengers": (
            *("count", "trips", "riders", "ridership", "pax", "journeys", "demand", "volume"),
            *("passenger count", "trip count", "number of passengers", "travellers", "travelers"),
        ),
        "start": ("start time", "from time", "time from", "period start", "begin"),
        "end": ("end time", "to time", "time to", "period end", "until"),
        "hour": ("hr", "hour of day"),
        "date": ("day", "service date"),
    },
)


@dataclass(frozen=True, slots=True)
class _Count:
    origin: str
    destination: str
    start: int
    end: int
    passengers: float
    date: str
    after_midnight: bool


def read_demand(
    data: bytes, file: str, case: Case, notes: Notes, left_out: Iterable[str] = ()
) -> tuple[Demand, ...]:
    """`left_out` names stations that exist, but that the case may not have."""
    problems = Problems()
    table = Table(data, file, _COLUMNS, problems)
    periods = Periods(table, case)
    stations = _Stations(case, left_out)
    number = Row.whole if table.holds_whole_numbers("passengers") else Row.number
    counts = [_count(row, stations, periods, number) for row in table if not _is_total(row)]
    problems.raise_if_any()
    counts = _on_the_network(_of_the_day(counts, case.settings.date, file, notes), case, notes)
    demand = _whole(counts, notes)
    if not demand:
        raise InputError(Problem("No passenger in this table travels on the network.", file))
    total = counted(sum(row.passengers for row in demand), "passenger")
    notes.append(f"Read {total} from {file}, taking its times as when they wish to leave.")
    if late := round(sum(count.passengers for count in counts if count.after_midnight)):
        notes.append(
            f"Moved {counted(late, 'passenger')} from the hours before the first train to the "
            "end of the service day (hour 0 is 24:00)."
        )
    return demand


class _Stations:
    """Looks each spelling up once, so that an unknown one is also reported once."""

    def __init__(self, case: Case, left_out: Iterable[str]) -> None:
        self._finder = StationFinder(case.network)
        self._left_out = set(map(fold, left_out))
        self._codes: dict[str, str] = {}

    def code(self, row: Row, column: str) -> str:
        """The text itself for a station that was left out."""
        text = row[column]
        if text not in self._codes:
            elsewhere = fold(text) in self._left_out and not self._finder.knows(text)
            self._codes[text] = (
                text if elsewhere else row.parsed(column, self._finder.exactly) or ""
            )
        return self._codes[text]


def _is_total(row: Row) -> bool:
    """Spreadsheets end in one, which would count everybody twice."""
    return not row["destination"] and any("total" in fold(row[name]) for name in _COLUMNS.names)


def _count(
    row: Row, stations: _Stations, periods: Periods, number: Callable[..., float | None]
) -> _Count:
    row.require("origin", "destination", "passengers")
    origin, destination = stations.code(row, "origin"), stations.code(row, "destination")
    start, end, after_midnight = periods.of(row)
    passengers = number(row, "passengers", most=MOST_PASSENGERS_IN_A_ROW) or 0
    return _Count(origin, destination, start, end, passengers, row["date"], after_midnight)


def _of_the_day(
    counts: list[_Count], date: datetime.date | None, file: str, notes: Notes
) -> list[_Count]:
    texts = {count.date for count in counts}
    if len(texts) <= 1 or date is None:
        if any(texts) and not any(date in dates.values() for dates in possible_dates(texts)):
            notes.append(f"Used the passengers counted on {listed(sorted(texts))} for {date}.")
        return counts
    try:
        dates = read_dates(texts)
    except ValueError as error:
        raise InputError(Problem(str(error), file, field="date")) from error
    days = set(dates.values())
    if date not in days:
        cause = f"The table has no counts for {date}, only for {listed(map(str, sorted(days)))}."
        raise InputError(Problem(cause, file, field="date"))
    # The night that ends this service day is counted under the next date, if the table has it.
    tomorrow = date + datetime.timedelta(days=1)
    night = tomorrow if tomorrow in days else date
    kept = [c for c in counts if dates[c.date] == (night if c.after_midnight else date)]
    notes.append(f"Left out {counted(len(counts) - len(kept), 'demand row')} of other days.")
    return kept


def _on_the_network(counts: list[_Count], case: Case, notes: Notes) -> list[_Count]:
    kept = []
    elsewhere: dict[str, None] = {}
    lost: Counter[str] = Counter()
    for count in counts:
        missing = [s for s in (count.origin, count.destination) if s not in case.network.station]
        elsewhere.update(dict.fromkeys(missing))
        if missing or count.origin == count.destination:
            lost["elsewhere" if missing else "in place"] += math.ceil(count.passengers)
        else:
            kept.append(count)
    gone = counted(lost["elsewhere"], "passenger")
    notes.about(elsewhere, "stop", f"Dropped {gone} to or from {{}} that no imported train serves")
    if lost["in place"]:
        notes.append(f"Dropped {counted(lost['in place'], 'passenger')} who end where they start.")
    return kept


def _whole(counts: list[_Count], notes: Notes) -> tuple[Demand, ...]:
    """Fractions are carried from row to row, so that the total stays."""
    demand = []
    exact, given = 0.0, 0
    for count in counts:
        exact += count.passengers
        if passengers := round(exact) - given:
            demand.append(
                Demand(count.origin, count.destination, count.start, count.end, passengers)
            )
            given += passengers
    if any(count.passengers % 1 for count in counts):
        notes.append("Rounded fractions of passengers, keeping the total.")
    return tuple(demand)
