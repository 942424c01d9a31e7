"""An incident, written as a control room would take it down."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from tests.feeds import imported
from turnout.formats.disruptions import parse_disruption
from turnout.formats.stations import StationFinder
from turnout.model.case import Case
from turnout.model.clock import parse_time
from turnout.model.situation import Situation

_PLACES = {"cdmx": 1500, "bart-2019": 1100, "metro-north": 900, "sncf-ter": 400}


@cache
def case_of(feed: str) -> Case:
    return imported(feed, capacity=_PLACES.get(feed, 700))


@dataclass(frozen=True)
class Incident:
    feed: str
    title: str
    now: str | None
    trouble: dict[str, Any] = field(hash=False)

    def situation(self) -> Situation:
        case, written = case_of(self.feed), dict(self.trouble)
        for key in {"delays", "failures"} & written.keys():
            written[key] = [self._with_its_train(case, entry) for entry in written[key]]
        return Situation(case, parse_disruption({"now": self.now, **written}, case))

    def _with_its_train(self, case: Case, entry: dict[str, Any]) -> dict[str, Any]:
        """The next to leave its station. One that fails beyond it is the last to have left."""
        station = StationFinder(case.network).find(entry.get("station") or entry["after"])
        now, way = parse_time(self.now), -1 if "after" in entry else 1
        leaving = (
            (way * (call.departure - now), train.id)
            for train in case.trains
            for call in train.calls[1:-1]
            if call.station == station and call.stops and way * (call.departure - now) > 0
        )
        return {"train": min(leaving)[1], **entry}


def closed(a: str, b: str, start: str, end: str | None, **more: Any) -> dict[str, Any]:
    return {"closures": [{"between": [a, b], "start": start, "end": end, **more}]}


def shut(station: str, start: str, end: str | None, **more: Any) -> dict[str, Any]:
    return {"closures": [{"at": station, "start": start, "end": end, **more}]}


def late(station: str, minutes: int) -> dict[str, Any]:
    return {"delays": [{"station": station, "minutes": minutes}]}


def failed(after: str, end: str) -> dict[str, Any]:
    return {"failures": [{"after": after, "end": end}]}


def slow(a: str, b: str, kmh: int, end: str) -> dict[str, Any]:
    return {"speed_limits": [{"between": [a, b], "speed_kmh": kmh, "end": end}]}


def signals(a: str, b: str, trains: int, end: str) -> dict[str, Any]:
    return {"signal_failures": [{"between": [a, b], "trains_per_hour": trains, "end": end}]}


def no_stop(station: str, end: str) -> dict[str, Any]:
    return {"no_stops": [{"at": station, "end": end}]}


def short(line: str, units: int, start: str, end: str) -> dict[str, Any]:
    return {"fleet": {"line": line, "units": units, "start": start, "end": end}}
