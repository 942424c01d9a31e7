"""The public timetable under a plan: the trains of every fleet cut or strike, as they now run."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from turnout.formats.tables import table_bytes
from turnout.model.clock import format_time
from turnout.model.lines import directions, passing_times
from turnout.model.movement import Visit, movements
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.model.timetable import Call, Train
from turnout.words import train_number

_HEADS = (
    "train",
    "line",
    "status",
    "station",
    "name",
    "arrival",
    "departure",
    "published_departure",
    "number",
)


class Column(NamedTuple):
    train: Train
    stops: tuple[Visit, ...]

    def times(self, station: str) -> list[tuple[int, bool]]:
        """When it leaves there or ends there, and whether that is a change."""
        own = (visit for visit in self.stops if visit.station == station)
        return [(v.departure, v.departure != self.published(v)) for v in own]

    def published(self, visit: Visit) -> int | None:
        """When it was to leave there, if it was to stop."""
        call = None if visit.position is None else self.train.calls[visit.position]
        return call.departure if call and call.stops else None


class Sheet(NamedTuple):
    """One direction."""

    stations: list[str]
    running: list[Column]
    cancelled: list[Train]


def sheets(situation: Situation, plan: Plan) -> list[Sheet]:
    case = situation.case
    stops: dict[str, tuple[Visit, ...]] = {}
    for part in sorted(movements(case, plan), key=lambda part: part.visits[0].departure):
        if part.train:
            own = (visit for visit in part.visits if visit.stops)
            stops[part.train.id] = (*stops.get(part.train.id, ()), *own)
    found = []
    for trains in (way for own in _groups(situation) for way in directions(own)):
        in_order = [train for _, train in passing_times(trains)]
        running = [Column(train, stops[train.id]) for train in in_order if train.id in stops]
        ways = sorted((train.calls for train in trains), key=len, reverse=True)
        stations = _stations([*ways, *(column.stops for column in running)])
        found.append(Sheet(stations, running, [t for t in trains if t.id not in stops]))
    return found


def _groups(situation: Situation) -> list[list[Train]]:
    """The trains of each cut or, if duties are out, of each line."""
    case, disruption = situation.case, situation.disruption
    if not disruption.duties_out:
        return [cut.trains(case) for cut in disruption.cuts]
    start, lines = min(each.start for each in disruption.duties_out), dict[str, list[Train]]()
    for train in sorted(case.trains, key=lambda train: train.departure):
        if train.arrival >= start and not train.fixed:
            lines.setdefault(train.line, []).append(train)
    return [lines[line] for line in sorted(lines)]


def as_csv(situation: Situation, plan: Plan) -> bytes:
    """A row for each stop. A cancelled train has no new times."""
    return table_bytes(_HEADS, _rows(situation, plan))


def _rows(situation: Situation, plan: Plan) -> Iterator[Sequence[str]]:
    names = situation.case.network.station
    for sheet in sheets(situation, plan):
        columns = [*sheet.running, *(Column(train, ()) for train in sheet.cancelled)]
        for column in sorted(columns, key=lambda column: column.train.departure):
            train = column.train
            for status, station, *times in _stops(column):
                written = ("" if time is None else format_time(time) for time in times)
                place = station, names[station].name
                yield train.id, train.line, status, *place, *written, train_number(train) or ""


def _stops(column: Column) -> Iterator[tuple[str, str, int | None, int | None, int | None]]:
    """Made or not: each one's status, station, arrival, departure and published departure."""
    calls, made = column.train.calls, {visit.position for visit in column.stops}
    lost = [n for n, call in enumerate(calls) if call.stops and n not in made]
    for visit in (*column.stops, None):
        while lost and (visit is None or lost[0] < (visit.position or 0)):
            call = calls[lost.pop(0)]
            yield "cancelled", call.station, None, None, call.departure
        if visit:
            call, due = calls[visit.position or 0], column.published(visit)
            is_same = (visit.arrival, visit.departure) == (call.arrival, call.departure)
            status = "added" if due is None else "as published" if is_same else "retimed"
            yield status, visit.station, visit.arrival, visit.departure, due


def _stations(ways: Sequence[Sequence[Call | Visit]]) -> list[str]:
    """Where any of them stops, in running order. A branch goes where it joins."""
    order: list[str] = []
    for way in ways:
        codes = [call.station for call in way]
        place = next((order.index(code) for code in codes if code in order), len(order))
        for code in codes:
            if code not in order:
                order.insert(place, code)
            place = order.index(code) + 1
    served = {call.station for way in ways for call in way if call.stops}
    return [code for code in order if code in served]
