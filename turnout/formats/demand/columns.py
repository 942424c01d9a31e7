"""Tells which column of a list is which: as the user says, by its name, or by its words."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from itertools import islice

from turnout.errors import InputError, Problem
from turnout.formats.cells import readings
from turnout.formats.dates import possible_dates
from turnout.formats.demand.counts import IsStation
from turnout.formats.demand.day_labels import are_days
from turnout.formats.demand.options import Meaning
from turnout.formats.demand.periods import TIME_COLUMNS, date_part, is_period
from turnout.formats.headers import Columns, Header
from turnout.formats.problems import listed
from turnout.formats.sheets import Line, Sheet
from turnout.formats.text import fold

STATIONS = ("origin", "destination", "station")
NUMBERS = ("passengers", "boardings", "alightings")
MEASURES = {
    *("passengers", "passenger", "trips", "riders", "ridership", "pax", "journeys", "count"),
    *("counts", "volume", "demand", "flow", "travellers", "travelers", "customers", "total"),
}
_FROM = {"origin", "orig", "from", "source", "entry", "start", "boarding", "departure", "von"}
_TO = {"destination", "dest", "to", "target", "exit", "end", "alighting", "arrival", "nach"}
_ON = {"boardings", "boarding", "boarders", "entries", "entry", "ons", "on", "in", "einsteiger"}
_OFF = {"alightings", "alighting", "alighters", "exits", "exit", "offs", "off", "out", "aussteiger"}
_TIME = {"hour", "hours", "hr", "time", "period", "interval", "timestamp", "timeband", "timeslot"}
_WORDS: dict[str, tuple[set[str], ...]] = {
    "origin": (_FROM,),
    "destination": (_TO,),
    "station": ({"station", "stop", "stn", "haltestelle", "bahnhof", "gare", "estacion"},),
    "passengers": (MEASURES,),
    "boardings": (_ON,),
    "alightings": (_OFF,),
    "start": (_TIME, {"start", "from", "begin"}),
    "end": (_TIME, {"end", "to", "until"}),
    "exit_time": (_TIME, {"exit", "arrival"}),
    "hour": (_TIME,),
}
"""A header may have a meaning if it has a word of each set."""
_MEANS = {"average", "avg", "mean", "daily"}
_NOT_A_NUMBER = {"id", "code", "percent", "pct", "share", "change", "rank", "fare", "revenue", "km"}
_NOT_A_STATION = {"lat", "lon", "latitude", "longitude", "zone", "line", "date", "sequence", *_TIME}
_NOT_A_TIME = {
    "travel",
    "journey",
    "run",
    "wait",
    "dwell",
    "minutes",
    "min",
    "mins",
    *_MEANS,
    *MEASURES,
}
_ROWS_TO_TELL = 3000
HOW_TO_NAME = "under “How to read the counts”, or with --demand-column"


@lru_cache(maxsize=4096)
def words_of(header: str) -> list[str]:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).split()


def _place(text: str, line: Line) -> int | None:
    for spell in (str, fold):
        if spell(text) and spell(text) in (cells := list(map(spell, line.cells))):
            return cells.index(spell(text))
    is_number = text.isdecimal() and 0 < int(text) <= len(line.cells) > 1
    return int(text) - 1 if is_number else None


def place_of(text: str, header: Line, file: str, field: str) -> int:
    """Of the column that a user names, by its header or its number."""
    place = _place(text, header)
    if place is None:
        cause = f"There is no column {text!r}. {headers_of(header)}"
        raise InputError(Problem(cause, file, header.number, field))
    return place


def headers_of(line: Line) -> str:
    return f"The header has {listed(filter(None, line.cells), most=20)}."


@dataclass(frozen=True)
class Layout:
    """One way to read a sheet as a list."""

    columns: Columns
    line: Line
    places: Mapping[str, list[int]]
    """By meaning. A station may be given by both its code and its name."""
    guessed: tuple[str, ...]
    """The meanings that only some words of a header, or its values, gave."""
    fit: tuple[float, float]
    """The shares of its stations that the network has, and that are not numbers."""

    @property
    def missing(self) -> list[str]:
        return [name for name in self.columns.required if name not in self.places]

    def header(self, file: str) -> Header:
        if faults := list(self._faults()):
            raise InputError(*(Problem(why, file, self.line.number, name) for name, why in faults))
        line, first = self.line, {name: own[0] for name, own in self.places.items()}
        return Header(line.number, line.separator, line.cells, first)

    def _faults(self) -> Iterable[tuple[str, str]]:
        cells, taken = self.line.cells, {place for own in self.places.values() for place in own}
        unread = {fold(text): text for place, text in enumerate(cells) if place not in taken}
        for name in self.columns.names:
            own, say = self.places.get(name, []), f"Say which it is {HOW_TO_NAME} {name}=HEADER."
            if len(own) > 1 and name not in STATIONS:
                yield name, f"This could be {listed((cells[p] for p in own), 'or')}. {say}"
            elif name in self.missing:
                yield name, f"This column is missing. {headers_of(self.line)} {say}"
            elif not own:
                for typo in get_close_matches(name, unread.keys() - {name}, n=1, cutoff=0.85):
                    yield unread[typo], f"Unknown column. Did you mean {name!r}?"


def layout_of(
    sheet: Sheet, columns: Columns, named: Mapping[Meaning, str], is_station: IsStation
) -> Layout:
    """Its header is the line near the top that names the most columns. Those above are titles."""
    said = {str(name): text for name, text in named.items() if name in columns.names}
    line = max(sheet.top(), key=lambda line: _promise(line, columns, said))
    places = {n: [p] for n, text in said.items() if (p := _place(text, line)) is not None}
    if any(readings(line.cells[places[name][0]]) for name in NUMBERS if name in places):
        line = _made_up(line) if all(map(str.isdecimal, named.values())) else line
    values = _Values(sheet, line, is_station)
    free = {*range(len(line.cells))} - {_place(text, line) for text in named.values()}
    # A column `period` may hold months, and `from` dates.
    free = {place for place in free if not values.are_days(place)}
    wanted = [name for name in _WORDS if name in columns.names and _is_open(name, said)]
    for name in wanted:
        if own := [place for place in columns.places(name, line.cells) if place in free]:
            places[name] = _best(name, own, line, values)
            free -= {*own}
    guessed = []
    for name in wanted:
        is_open = _is_open(name, places) and (name != "end" or "start" in places)
        if is_open and (own := _guess(name, sorted(free), line, values)):
            places[name] = _best(name, own, line, values)
            free -= {*own}
            guessed.append(name)
    stations = [place for name in STATIONS for place in places.get(name, ())]
    fits = ((values.share(p, is_station), 1 - values.share(p, readings)) for p in stations)
    return Layout(columns, line, places, tuple(guessed), max(fits, default=(0, 0)))


class _Values:
    """What the first rows below a header hold."""

    def __init__(self, sheet: Sheet, line: Line, is_station: IsStation) -> None:
        rows = [cells for _, cells in islice(sheet.below(line), _ROWS_TO_TELL) if cells]
        self._texts = [
            {cells[place] for cells in rows if place < len(cells)} - {"", "-"}
            for place in range(len(line.cells))
        ]
        self._is_station = is_station

    def share(self, place: int, holds: Callable[[str], object]) -> float:
        texts = self._texts[place]
        return sum(map(bool, map(holds, texts))) / (len(texts) or 1)

    def are_stations(self, place: int) -> bool:
        return self.share(place, self._is_station) > 0.5

    def are_days(self, place: int) -> bool:
        """Timestamps are not, unless all are at midnight."""
        texts = self._texts[place]
        if self.are_timestamps(place):
            return bool(possible_dates(texts))
        return are_days(texts) and not self.are_stations(place)

    def are_timestamps(self, place: int) -> bool:
        return self.share(place, lambda text: date_part(text) != text) > 0.5


def _made_up(first: Line) -> Line:
    """The header of a table that has none, whose columns the user gives by number."""
    cells = [f"column {place}" for place, _ in enumerate(first.cells, 1)]
    return Line(first.number - 1, first.separator, cells)


def _is_open(name: str, taken: Collection[str]) -> bool:
    """A table has one column of times, or a start and an end."""
    times = TIME_COLUMNS.keys() & taken
    if name in taken or name not in TIME_COLUMNS:
        return name not in taken
    return not times or {name, *times} == {"start", "end"}


def _guess(name: str, free: list[int], line: Line, values: _Values) -> list[int]:
    own = [place for place in free if _has_words(line.cells[place], name)]
    if name not in STATIONS:
        fits = readings if name in NUMBERS else is_period
        own = [place for place in own if values.share(place, lambda text: not fits(text)) <= 0.5]
    if not own and name == "station":
        return [p for p in free if values.are_stations(p) and values.share(p, readings) < 0.5]
    if not own and name == "hour":
        return [p for p in free if values.are_timestamps(p) and "date" in words_of(line.cells[p])]
    return own


def _best(name: str, places: list[int], line: Line, values: _Values) -> list[int]:
    """Of several: the one of that very name, a day's mean, a total, or times without dates."""
    words = {place: words_of(line.cells[place]) for place in places}
    preferences = (
        [p for p in places if words[p] == name.split("_")],
        [p for p in places if name in NUMBERS and not _MEANS.isdisjoint(words[p])],
        [p for p in places if name in NUMBERS and "total" in words[p]],
        [p for p in places if not values.are_timestamps(p)],
    )
    return places if name in STATIONS else next(filter(None, preferences), places)


def _promise(line: Line, columns: Columns, said: Mapping[str, str]) -> tuple[int, int]:
    """How many of a line's cells could name a column; then, how many cells it has."""
    named = {place for text in said.values() if (place := _place(text, line)) is not None}
    spelt = {place for name in columns.names for place in columns.places(name, line.cells)}
    worded = {p for p, text in enumerate(line.cells) for n in columns.names if _has_words(text, n)}
    count = 2 * len(named) + 2 * len(spelt) + len(worded - spelt)
    width = sum(map(bool, line.cells))
    return count * (width > 1), width


def _has_words(header: str, name: str) -> bool:
    words = set(words_of(header))
    against = _NOT_A_STATION if name in STATIONS else _NOT_A_NUMBER
    if name in TIME_COLUMNS:
        against = _NOT_A_TIME
    elif name in ("origin", "destination"):
        against = against | MEASURES | (_TO if name == "origin" else _FROM)
    elif name == "station":
        against = against | MEASURES | _FROM | _TO | _ON | _OFF
    elif name != "passengers":
        against = against | (_OFF if name == "boardings" else _ON) | {"station", "stop", *_TIME}
    return all(words & own for own in _WORDS[name]) and not words & against
