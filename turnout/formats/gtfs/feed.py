"""The tables of a feed, and the columns that an import reads."""

from collections.abc import Iterator
from pathlib import Path

from turnout.errors import InputError, Problem
from turnout.formats.bundles import open_bundle, open_zip
from turnout.formats.files import File
from turnout.formats.headers import Columns
from turnout.formats.notes import Notes
from turnout.formats.problems import Problems
from turnout.formats.sheets import TextSheet
from turnout.formats.tables import Row, Table
from turnout.formats.text import is_unicode

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_NEEDED = ("agency.txt", "routes.txt", "trips.txt", "stop_times.txt", "stops.txt")
_COLUMNS = {
    "agency.txt": ("agency_timezone", "agency_id agency_name agency_url"),
    "routes.txt": ("route_id route_type", "agency_id route_short_name route_long_name"),
    "trips.txt": (
        "route_id service_id trip_id",
        "block_id shape_id direction_id trip_short_name trip_headsign trip_route_type",
    ),
    "stop_times.txt": (
        "trip_id arrival_time departure_time stop_id stop_sequence",
        "pickup_type drop_off_type",
    ),
    "stops.txt": ("stop_id stop_name stop_lat stop_lon", "parent_station"),
    "calendar.txt": (f"service_id {' '.join(WEEKDAYS)} start_date end_date", ""),
    "calendar_dates.txt": ("service_id date exception_type", ""),
    "frequencies.txt": ("trip_id start_time end_time headway_secs", "exact_times"),
    "transfers.txt": (
        "transfer_type",
        "from_stop_id to_stop_id min_transfer_time "
        "from_trip_id to_trip_id from_route_id to_route_id",
    ),
    "shapes.txt": ("shape_id shape_pt_lat shape_pt_lon shape_pt_sequence", ""),
    "run_events.txt": (
        "service_id run_id event_sequence event_type "
        "start_location start_time end_location end_time",
        "trip_id job_type block_id",
    ),
    "vehicles.txt": ("vehicle_id", "vehicle_label"),
    "vehicle_assignments.txt": ("date block_id vehicle_id", "service_id"),
}
_KEYS = {
    "routes.txt": "route_id",
    "trips.txt": "trip_id",
    "stop_times.txt": "trip_id stop_sequence",
    "stops.txt": "stop_id",
    "calendar.txt": "service_id",
    "calendar_dates.txt": "service_id date",
}
"""Of the files that TODS supplements: the columns that match a row of the two."""


def _supplement(file: str) -> str:
    return file.replace(".txt", "_supplement.txt")


def _columns_of_supplement(file: str) -> tuple[str, str]:
    others = (name for name in " ".join(_COLUMNS[file]).split() if name not in _KEYS[file].split())
    return _KEYS[file], f"{' '.join(others)} TODS_delete TODS_trip_type TODS_location_type"


_COLUMNS |= {_supplement(file): _columns_of_supplement(file) for file in _KEYS}


class _Supplemented(Row):
    """A supplement's row, whose blank cells are those of the row that it matches."""

    __slots__ = ("_public",)

    def __init__(self, row: Row, public: Row) -> None:
        super().__init__(row.table, row.line, row.cells)
        self._public = public

    def __getitem__(self, column: str) -> str:
        return super().__getitem__(column) or self._public[column]


class ExcusedRow(Row):
    """A row of another day's trip. A fault marks it as `failed`, but does not stop the import."""

    __slots__ = ()

    def __init__(self, row: Row) -> None:
        super().__init__(row.table, row.line, row.cells)

    def report(self, column: str | None, cause: str) -> None:
        self.failed = True


class Feed:
    def __init__(self, source: Path | File) -> None:
        markers, what = ("stop_times.txt", "trips.txt"), "a GTFS feed"
        if isinstance(source, File):
            self._bundle = open_zip(source.content, source.name, markers, what)
        else:
            self._bundle = open_bundle(source, markers, what)
        self.name = self._bundle.name
        self.problems = Problems()
        self.notes = Notes()
        self.not_utf8: set[str] = set()
        for file in _NEEDED:
            if file not in self._bundle:
                self.problems.add(Problem(f"{file} is missing.", self.name))
        if "calendar.txt" not in self._bundle and "calendar_dates.txt" not in self._bundle:
            self.problems.add(Problem("calendar.txt or calendar_dates.txt is needed.", self.name))
        self.problems.raise_if_any()

    def rows(self, file: str, problems: Problems | None = None) -> Iterator[Row]:
        """No rows for an optional file that is absent or empty."""
        try:
            return self._rows(file, problems or self.problems)
        except InputError:
            if problems is None:
                self._refuse_headers()
            raise

    def supplemented(self, file: str) -> Iterator[Row]:
        """Its rows as the staff know them, with TODS's empty runs, yards and calendars."""

        def key(row: Row) -> tuple[str, ...]:
            return tuple(row[column] for column in _KEYS[file].split())

        changes = {key(row): row for row in self.rows(_supplement(file))}
        for public in self.rows(file):
            if (row := changes.pop(key(public), None)) is None:
                yield public
            elif row["TODS_delete"] != "1":
                yield _Supplemented(row, public)
        yield from (row for row in changes.values() if row["TODS_delete"] != "1")

    def _refuse_headers(self) -> None:
        """Rows cannot be judged while a table is unreadable, but the other headers can."""
        faults = Problems()
        for file in _COLUMNS:
            with faults.collecting():
                if file != "shapes.txt":
                    self._rows(file, faults)
        faults.raise_if_any()

    def _rows(self, file: str, problems: Problems) -> Iterator[Row]:
        data = self._bundle.read(file) if file in self._bundle else b""
        if file not in _NEEDED and not data.strip(b"\xef\xbb\xbf \r\n"):
            return iter(())
        if not is_unicode(data):
            self.not_utf8.add(file)
        required, optional = (tuple(names.split()) for names in _COLUMNS[file])
        # Feeds add columns of their own, and those of GTFS differ by few letters.
        columns = Columns(required, optional, refuse_typos=False)
        return iter(Table(TextSheet(data, file), columns, problems))
