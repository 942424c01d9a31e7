"""Finds the stations and trains that edits name, in a case whose ids may have changed."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from difflib import SequenceMatcher
from typing import Any

from turnout.formats.edits.document import ContingencyEdit, Edits, Entry, KnownAs
from turnout.formats.stations import StationFinder, spelling
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.timetable import Train

_STATION_FIELDS = ("station", "into", "between", "via", "turn_from")
_TRAIN_FIELDS = ("train", "next", "joined")
_ALIKE = 0.75
_TIME = re.compile(r"\d+:\d\d")
_NUMBER = re.compile(r"^(?!the -?\d+:\d\d )(.+?), (?=the -?\d+:\d\d )")


def resolved(edits: Edits, case: Case) -> Edits:
    """The same edits in this case's ids. What it does not have stays as it is, for another day."""
    names = {station.code: station.name for station in case.network.stations}
    spelled = StationFinder(case.network).spelled
    stations = _Ids(names, edits.known_as.stations, lambda id, _: spelled(id), _is_renamed)
    described = {train.id: _described(train, names) for train in case.trains}
    trains = _Ids(described, edits.known_as.trains, _by_id_or_number(case), _is_retimed, _run)
    finders = (
        dict.fromkeys(_STATION_FIELDS, stations)
        | dict.fromkeys(_TRAIN_FIELDS, trains)
        | {"line": _line_finder(case)}
    )
    entries = [_translated(entry, finders) for entry in edits.entries()]
    return Edits.of(*entries, known_as=KnownAs(stations=stations.known, trains=trains.known))


def amended(edits: Edits, more: Edits) -> Edits:
    """Both must be in the ids of one case."""
    known_as = KnownAs(
        stations={**edits.known_as.stations, **more.known_as.stations},
        trains={**edits.known_as.trains, **more.known_as.trains},
    )
    return Edits.of(*edits.entries(), *more.entries(), known_as=known_as)


def _by_id_or_number(case: Case) -> Callable[[str, str], list[str]]:
    """The number that a train was known by is believed before its id."""
    numbered = defaultdict(list)
    for train in case.trains:
        numbered[train.number].append(train.id)

    def look_up(text: str, known_as: str) -> list[str]:
        found = [text] if text in case.train else numbered[text]
        alike = numbered[number[1]] if (number := _NUMBER.match(known_as)) else []
        return [each for each in found if each in alike] or alike or found

    return look_up


def _line_finder(case: Case) -> Callable[[str], str]:
    """Whatever the case and accents. Punctuation counts, as R+ is not R."""

    def letters(line: str) -> tuple[str, ...]:
        return spelling(line), *re.findall(r"[^\w\s]", line)

    lines = defaultdict(set)
    for line in {train.line for train in case.trains}:
        lines[letters(line)].add(line)
    return lambda text: min(found) if len(found := lines[letters(text)]) == 1 else text


def _described(train: Train, names: Mapping[str, str]) -> str:
    first, last = (names[train.calls[end].station] for end in (0, -1))
    run = f"the {format_minute(train.departure)} {train.line} from {first} to {last}"
    return f"{train.number}, {run}" if train.number else run


def _run(described: str) -> str:
    """Without the number, which only some feeds and stored edits have."""
    return spelling(_NUMBER.sub("", described))


def _is_renamed(old: str, new: str) -> bool:
    old, new = spelling(old), spelling(new)
    return old in new or new in old or SequenceMatcher(None, old, new).ratio() >= _ALIKE


def _is_retimed(old: str, new: str) -> bool:
    return len({_TIME.sub("", _NUMBER.sub("", each), count=1) for each in (old, new)}) == 1


class _Ids:
    def __init__(
        self,
        names: Mapping[str, str],
        known_as: Mapping[str, str],
        look_up: Callable[[str, str], list[str]],
        is_same: Callable[[str, str], bool],
        key: Callable[[str], str] = spelling,
    ) -> None:
        """`look_up` takes an id and what it was known as. Names with one `key` are one name.

        `is_same` tells whether an id that has another name still means the same thing.
        """
        self.known: dict[str, str] = {}
        self._names, self._known_as, self._look_up = names, known_as, look_up
        self._is_same, self._key = is_same, key
        self._named: dict[str, list[str]] = defaultdict(list)
        for id, name in names.items() if known_as else ():
            self._named[key(name)].append(id)
        self._claimed = {key(name) for name in known_as.values()}

    def __call__(self, id: str) -> str:
        name = self._known_as.get(id)
        found = self._look_up(id, name or "")
        if name is not None:
            # Feeds renumber, so the name is believed before the id.
            namesakes = self._named[self._key(name)]
            both = [each for each in found if each in namesakes]
            free = (each for each in found if self._key(self._names[each]) not in self._claimed)
            renamed = [each for each in free if self._is_same(name, self._names[each])]
            found = both or namesakes or renamed
        if len(found) == 1:
            self.known[found[0]] = self._names[found[0]]
            return found[0]
        if name is not None:
            id = name if self._look_up(id, "") else id
            self.known[id] = name
        return id


def _translated(entry: Entry, finders: Mapping[str, Callable[[str], str]]) -> Entry:
    if isinstance(entry, ContingencyEdit) and entry.plan:
        return entry.of(entry.plan.with_ids(finders["station"], finders["line"]))
    changes: dict[str, Any] = {}
    for field, find in finders.items():
        if value := getattr(entry, field, None):
            changes[field] = tuple(map(find, value)) if isinstance(value, tuple) else find(value)
    return entry.model_copy(update=changes)
