"""The public timetable under a plan: the trains of every fleet cut, as they now run."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from turnout.formats.tables import table_bytes
from turnout.model.clock import format_time
from turnout.model.lines import directions, passing_times
from turnout.model.movement import Visit, movements
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.model.timetable import Train

_HEADS = "train", "line", "status", "station", "name", "arrival", "departure", "published_departure"


class Column(NamedTuple):
    train: Train
    stops: tuple[Visit, ...]

    def times(self, station: str) -> list[tuple[int, bool]]:
        """When it leaves there or ends there, and whether that is a change."""
        own = (visit for visit in self.stops if visit.station == station)
        return [
            (v.departure, v.departure != self.train.calls[v.position or 0].departure) for v in own
        ]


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
            own = (visit for visit in part.visits if visit.stops and visit.position is not None)
            stops[part.train.id] = (*stops.get(part.train.id, ()), *own)
    found = []
    for trains in (d for cut in situation.disruption.cuts for d in directions(cut.trains(case))):
        in_order = [train for _, train in passing_times(trains)]
        running = [Column(train, stops[train.id]) for train in in_order if train.id in stops]
        found.append(Sheet(_stations(trains), running, [t for t in trains if t.id not in stops]))
    return found


def as_csv(situation: Situation, plan: Plan) -> bytes:
    """A row for each stop. A cancelled train has no new times."""
    return table_bytes(_HEADS, _rows(situation, plan))


def _rows(situation: Situation, plan: Plan) -> Iterator[Sequence[str]]:
    case = situation.case
    for sheet in sheets(situation, plan):
        made = {column.train.id: {v.position: v for v in column.stops} for column in sheet.running}
        trains = [*(column.train for column in sheet.running), *sheet.cancelled]
        for train in sorted(trains, key=lambda train: train.departure):
            for position, call in enumerate(train.calls):
                visit = made.get(train.id, {}).get(position)
                if call.stops or visit:
                    times = (visit.arrival, visit.departure) if visit else ()
                    is_same = call.stops and times == (call.arrival, call.departure)
                    status = "cancelled" if not visit else "as published" if is_same else "retimed"
                    place = call.station, case.network.station[call.station].name
                    written = [*map(format_time, times)] or ["", ""]
                    yield (
                        train.id,
                        train.line,
                        status,
                        *place,
                        *written,
                        format_time(call.departure),
                    )


def _stations(trains: list[Train]) -> list[str]:
    """Where any of them stops, in running order. A branch goes where it joins."""
    order: list[str] = []
    for train in sorted(trains, key=lambda train: -len(train.calls)):
        codes = [call.station for call in train.calls]
        place = next((order.index(code) for code in codes if code in order), len(order))
        for code in codes:
            if code not in order:
                order.insert(place, code)
            place = order.index(code) + 1
    served = {call.station for train in trains for call in train.calls if call.stops}
    return [code for code in order if code in served]
