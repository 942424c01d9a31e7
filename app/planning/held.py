"""What a version holds for the values that an edit can give."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from turnout.formats.edits import Edits
from turnout.formats.edits.document import (
    Entry,
    KnownAs,
    LineEdit,
    LinkEdit,
    SectionEdit,
    SettingEdit,
    StationEdit,
    TrainEdit,
)
from turnout.formats.edits.references import resolved
from turnout.formats.edits.wording import described
from turnout.model.case import Case
from turnout.model.network import Link, link_key

_IN_SECONDS = {"min_transfer_minutes": "min_transfer_seconds", "run_minutes": "run_seconds"}


class Held(NamedTuple):
    value: Any
    is_guess: bool = False


def held(case: Case, edits: Edits, entry: Entry) -> dict[str, Held]:
    """For each value that the entry gives; nothing if the case lacks its subject.

    `edits` are those that made the case.
    """
    network = case.network
    rows: Sequence[Any]
    match entry:
        case StationEdit():
            rows = [network.station.get(entry.station)]
        case SectionEdit():
            rows = [network.neighbours.get(entry.between[0], {}).get(entry.between[1])]
        case LineEdit():
            rows = [train for train in case.trains if train.line == entry.line]
        case TrainEdit():
            rows = [case.train.get(entry.train)]
        case LinkEdit():
            key = link_key(*entry.between, entry.kind, entry.operator)
            times = link_times(next((link for link in network.links if link.key == key), None))
            return {name: Held(times[name]) for name in entry.values}
        case SettingEdit():
            return {"value": setting(case, entry.setting)}
        case _:
            own = next((each.values for each in edits.entries() if each.key == entry.key), {})
            return {name: Held(own[name]) for name in entry.values if name in own}
    if not any(rows):
        return {}
    # A line is what most of its trains are: an edit of it leaves their exceptions alone.
    usual = {
        name: Counter(Held(value_of(row, name), name in row.guessed) for row in rows)
        for name in entry.values
    }
    return {name: counts.most_common(1)[0][0] for name, counts in usual.items()}


def value_of(row: object, name: str) -> Any:
    """Of a station, section or train, as an edit would give it."""
    value = getattr(row, _IN_SECONDS.get(name, name))
    if isinstance(value, tuple):
        return tuple(sorted(value))
    return minutes(value) if name in _IN_SECONDS else value


def link_times(link: Link | None) -> dict[str, float | None]:
    """As an edit would give them."""
    return {
        "minutes": minutes(link.seconds if link else None),
        "every_minutes": minutes(link.every_seconds if link else None),
    }


def setting(case: Case, name: str) -> Held:
    value: object = case.settings
    for part in name.split("."):
        value = getattr(value, part, None)
    return Held(value, name in case.settings.guessed)


def minutes(seconds: int | None) -> float | None:
    return None if seconds is None else round(seconds / 60, 2)


def in_words(entry: Entry, case: Case) -> str:
    names = {station.code: station.name for station in case.network.stations}
    known = resolved(Edits.of(entry), case).known_as if isinstance(entry, TrainEdit) else None
    return described(entry, known or KnownAs(stations=names))
