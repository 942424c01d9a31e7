"""A disruption as JSON."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from turnout.formats.disruption_file import DisruptionFile
from turnout.formats.disruption_reader import DisruptionReader
from turnout.formats.documents import load_json, validated
from turnout.formats.files import read_bytes
from turnout.model.case import Case
from turnout.model.disruption import Closure, Delay, Disruption, FleetCut, Nature
from turnout.words import clock

KEYS: dict[Nature, str] = {
    "closure": "closures",
    "no_stop": "no_stops",
    "speed_limit": "speed_limits",
    "failure": "failures",
}
"""The lists of a file that make up a disruption's closures, in their order."""


def read_disruption(path: Path | str, case: Case) -> Disruption:
    return parse_disruption(load_json(read_bytes(Path(path)), str(path)), case, str(path))


def parse_disruption(data: Mapping[str, Any], case: Case, file: str | None = None) -> Disruption:
    """Each problem's `field` is a path such as `closures[0].end` or `closures[0].between[1]`."""
    return DisruptionReader(validated(DisruptionFile, data, file), case, file).read()


def disruption_to_json(disruption: Disruption, case: Case) -> dict[str, Any]:
    return _given(
        now=_time(disruption.now),
        until=_time(disruption.until),
        **{
            key: [_entry(c, case) for c in disruption.closures if c.nature == nature] or None
            for nature, key in KEYS.items()
        },
        delays=[_delay(delay, case) for delay in disruption.delays] or None,
        fleet=_fleet(disruption.fleet) if disruption.fleet else None,
    )


def _given(**values: object) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _time(seconds: int | None) -> str | None:
    return None if seconds is None else clock(seconds)


def _entry(closure: Closure, case: Case) -> dict[str, Any]:
    return _given(
        **_place(closure, case),
        start=_time(closure.start),
        end=None if closure.end_assumed else _time(closure.end),
        latest_end=_time(closure.latest_end),
        tracks=closure.tracks if closure.nature == "closure" else None,
        traps=closure.traps or None,
        speed_kmh=closure.speed_kmh and _plain(closure.speed_kmh),
        setup_minutes=_plain(closure.setup / 60) or None,
    )


def _place(closure: Closure, case: Case) -> dict[str, Any]:
    first, last, failure = closure.stations[0], closure.stations[-1], closure.failure
    if failure is None:
        return {"at": first} if closure.is_station else {"between": [first, last]}
    visits = sum(call.station == first for call in case.train[failure.train].calls)
    return {
        "train": failure.train,
        "at" if closure.is_station else "after": first,
        "call": failure.position - (not closure.is_station) if visits > 1 else None,
    }


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number


def _delay(delay: Delay, case: Case) -> dict[str, Any]:
    stations = [call.station for call in case.train[delay.train].calls]
    station = stations[delay.position]
    return _given(
        train=delay.train,
        station=station,
        minutes=_plain(delay.seconds / 60),
        call=delay.position if stations[:-1].count(station) > 1 else None,
    )


def _fleet(fleet: FleetCut) -> dict[str, Any]:
    lines = {"line": fleet.lines[0]} if len(fleet.lines) == 1 else {"lines": list(fleet.lines)}
    period = {"start": _time(fleet.start), "end": _time(fleet.end)}
    return _given(**lines, **period, keep=fleet.keep, units=fleet.units)
