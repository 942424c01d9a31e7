"""Applies edits to a case. One that does not fit it is set aside, with the reason."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from turnout.errors import InputError
from turnout.formats.case_network import fault_in_sides
from turnout.formats.case_timetable import with_one_spelling
from turnout.formats.documents import validated
from turnout.formats.edits import nearness, track
from turnout.formats.edits.contingency import edited_plans
from turnout.formats.edits.document import (
    Edits,
    Entry,
    Key,
    LinkEdit,
    SectionEdit,
    SettingEdit,
    StationEdit,
    TrainEdit,
)
from turnout.formats.edits.duties import edited_duties
from turnout.formats.edits.rotations import edited_rotations
from turnout.formats.problems import did_you_mean, listed
from turnout.formats.stations import StationFinder, spelling
from turnout.formats.whole_numbers import as_count
from turnout.model.case import Case
from turnout.model.clock import format_minute, to_seconds
from turnout.model.network import Link, Network, Section, Station, link_key
from turnout.model.settings import Settings, is_a_count
from turnout.model.timetable import Train

Row = TypeVar("Row", Station, Section, Train)

IN_SECONDS = {"min_transfer_minutes": "min_transfer_seconds", "run_minutes": "run_seconds"}
_LINKS = ("next", "joined")


@dataclass(frozen=True)
class Edited:
    case: Case
    unapplied: Mapping[Key, str]
    """Why each edit was set aside."""
    unlinked: tuple[str, ...]
    """Trains whose unit no longer works the next, which is now of another type."""


def apply_edits(case: Case, edits: Edits, stored: Edits | None = None) -> Edited:
    """The edits must be in the case's own ids.

    If they are being made now, `stored` are those that they replace, and what differs is checked
    for slips. What a planner has stored is never taken for one, whatever the feed or the release.
    """
    editor = _Editor(case, edits, edits if stored is None else stored)
    editor.change_track()
    trains, unlinked = editor.trains()
    network = editor.network(trains)
    edited = Case(editor.settings(), network, trains, editor.case.demand)
    plans, unfit = edited_plans(
        case.contingency_plans, edits.contingency_plans, edited, editor.code_of
    )
    edited, undone = edited_rotations(case, edits, replace(edited, contingency_plans=plans))
    edited, aside = edited_duties(case, edits.duties, edited)
    return Edited(edited, editor.unapplied | unfit | undone | aside, unlinked)


def _changed(row: Row, values: Mapping[str, Any]) -> Row:
    fields: dict[str, Any] = {
        IN_SECONDS.get(name, name): to_seconds(value)
        if name in IN_SECONDS and value is not None
        else value
        for name, value in values.items()
    }
    return replace(row, **fields, guessed=row.guessed - values.keys())


class _Editor:
    def __init__(self, case: Case, edits: Edits, stored: Edits) -> None:
        self.case = case
        self.unapplied: dict[Key, str] = {}
        self._edits = edits
        self._stored = {entry.key: entry for entry in stored.entries()}
        self._merged_into: dict[str, str] = {}
        self._worked_by: dict[str, str] = {}

    @contextmanager
    def _trying(self, entry: Entry) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            self.unapplied[entry.key] = str(error)

    def _is_new(self, entry: Entry, name: str) -> bool:
        """Whether it gives this value now, and did not before."""
        old = self._stored.get(entry.key)
        was_given = old is not None and name in old.model_fields_set
        is_stored = was_given and getattr(old, name) == getattr(entry, name)
        return name in entry.model_fields_set and not is_stored

    def code_of(self, code: str) -> str:
        while code in self._merged_into:
            code = self._merged_into[code]
        if code in self.case.network.station:
            return code
        if known := self._edits.known_as.stations.get(code):
            raise ValueError(f"No train serves {known} in this timetable.")
        finder = StationFinder(self.case.network)
        raise ValueError(finder.fault(code, finder.likely(code)))

    def change_track(self) -> None:
        for merge in self._edits.merges:
            with self._trying(merge):
                into = self.code_of(merge.into)
                is_gone = merge.station not in self.case.network.station
                if is_gone and merge.station in self.case.network.station[into].aliases:
                    continue  # A case that was downloaded and sent back has it merged already.
                code = self.code_of(merge.station)
                if self._is_new(merge, "into"):
                    nearness.require_near(self.case.network, code, into, nearness.MOST_KM_TO_MERGE)
                self.case = track.merged(self.case, code, into)
                self._merged_into[code] = into
        for way in self._edits.ways:
            with self._trying(way):
                a, b, *via = map(self.code_of, (*way.between, *way.via))
                is_new = self._is_new(way, "via") or self._is_new(way, "between")
                self.case = track.rerouted(self.case, a, b, via, any_length=not is_new)

    def network(self, trains: Sequence[Train]) -> Network:
        network = self.case.network
        stations = dict(network.station)
        sections = {section.ends: section for section in network.sections}
        for section in self._edits.sections:
            with self._trying(section):
                ends = frozenset(map(self.code_of, section.between))
                if ends not in sections:
                    names = (stations[self.code_of(code)].name for code in section.between)
                    raise ValueError("No section joins {} to {}.".format(*names))
                slips, values = self._slips(section, sections[ends], trains), section.values
                sound = {name: value for name, value in values.items() if name not in slips}
                sections[ends] = _changed(sections[ends], sound)
                if slips:
                    raise ValueError(" ".join(slips.values()))
        for station in self._edits.stations:
            with self._trying(station):
                code = self.code_of(station.station)
                if code != station.station:
                    raise ValueError(f"It is merged into {stations[code].name}.")
                self._change_station(stations, station)
        self._take_back_shared_names(stations)
        for name in self._edits.names:
            with self._trying(name):
                if name.station is not None:
                    self.code_of(name.station)
        return Network(
            tuple(stations.values()), tuple(sections.values()), network.walks, self._links()
        )

    def _slips(
        self, edit: SectionEdit, section: Section, trains: Sequence[Train]
    ) -> dict[str, str]:
        """By the value at fault. The others still hold, and the feed's own can be confirmed."""
        slips = {}
        if self._is_new(edit, "km") and edit.km == 0 < section.km:
            slips["km"] = "A section is longer than 0 km. To make two stations one, merge them."
        if self._is_new(edit, "unit_types") and (unknown := self._unknown_types(edit, trains)):
            types = sorted({train.unit_type for train in trains if train.unit_type})
            known = f"Trains have {listed(types)}." if types else "No train has a type yet."
            slips["unit_types"] = (
                f"No train has the unit type {listed(map(repr, unknown), 'or')}. {known}"
            )
        return slips

    def _unknown_types(self, edit: SectionEdit, trains: Sequence[Train]) -> list[str]:
        """Those that the track or a stored edit names already may run on another day."""
        sections = self.case.network.sections
        known = {train.unit_type for train in trains}.union(*(s.unit_types for s in sections))
        known.update(getattr(self._stored.get(edit.key), "unit_types", ()))
        known.update(each.unit_type for each in (*self._edits.lines, *self._edits.trains))
        folded = {name.casefold() for name in known}
        return [name for name in edit.unit_types if name.casefold() not in folded]

    def _change_station(self, stations: dict[str, Station], edit: StationEdit) -> None:
        """Its other values hold even if its name or its sides do not fit."""
        code, values = edit.station, edit.values
        name, sides = values.pop("name", None), values.pop("turn_from", None)
        stations[code] = _changed(stations[code], values)
        if name is not None:
            stations[code] = _renamed(stations[code], name)
        if sides is not None:
            known = tuple(dict.fromkeys(map(self.code_of, sides)))
            changed = _changed(stations[code], {"turn_from": known})
            if fault := fault_in_sides(self.case.network, changed):
                raise ValueError(fault)
            stations[code] = changed

    def _take_back_shared_names(self, stations: dict[str, Station]) -> None:
        """Only once all are given, so that two stations can swap theirs."""
        before = self.case.network.station
        renamed = [
            e for e in self._edits.stations if e.station in before and self._is_new(e, "name")
        ]
        while True:
            uses = Counter(spelling(station.name) for station in stations.values())
            renamed = [e for e in renamed if stations[e.station].name != before[e.station].name]
            if not (shared := [edit for edit in renamed if uses[spelling(edit.name)] > 1]):
                return
            for edit in shared:
                old = before[edit.station]
                stations[old.code] = replace(stations[old.code], name=old.name, aliases=old.aliases)
                self.unapplied[edit.key] = f"Another station is called {edit.name}."

    def _links(self) -> tuple[Link, ...]:
        links = {link.key: link for link in self.case.network.links}
        for edit in self._edits.links:
            with self._trying(edit):
                a, b = map(self.code_of, edit.between)
                if a == b:
                    raise ValueError("A link joins two different stations.")
                key = link_key(a, b, edit.kind, edit.operator)
                if "minutes" in edit.values and edit.minutes is None:
                    links.pop(key, None)
                    continue
                is_stored = getattr(self._stored.get(edit.key), "minutes", None) is not None
                if edit.kind == "walk" and key not in links and not is_stored:
                    nearness.require_near(self.case.network, a, b, nearness.MOST_KM_ON_FOOT)
                links[key] = _changed_link(a, b, edit, links.get(key))
        return tuple(links.values())

    def trains(self) -> tuple[tuple[Train, ...], tuple[str, ...]]:
        lines = {edit.line: edit.values for edit in self._edits.lines}
        trains = {
            train.id: _changed(train, lines[train.line]) if train.line in lines else train
            for train in self.case.trains
        }
        known = {train.line for train in self.case.trains}
        for line in self._edits.lines:
            if line.line not in known:
                hint = did_you_mean(line.line, known)
                self.unapplied[line.key] = f"There is no line {line.line!r}.{hint}"
        for edit in self._edits.trains:
            with self._trying(edit):
                values = {name: v for name, v in edit.values.items() if name not in _LINKS}
                trains[edit.train] = _changed(self._train(trains, edit.train), values)
        trains = {train.id: train for train in with_one_spelling(trains.values())}
        # Links come second, as they depend on the unit types of both trains.
        for edit in self._edits.trains:
            with self._trying(edit):
                self._link(trains, edit)
        unlinked = tuple(
            train.id
            for train in trains.values()
            if train.next
            and _types_differ(trains, train)
            and not _types_differ(self.case.train, train)
        )
        trains |= {id: _changed(trains[id], {"next": None}) for id in unlinked}
        return tuple(trains.values()), unlinked

    def _train(self, trains: Mapping[str, Train], id: str) -> Train:
        if id in trains:
            return trains[id]
        if known := self._edits.known_as.trains.get(id):
            raise ValueError(f"This timetable does not have {known}.")
        raise ValueError(f"There is no train {id!r}.")

    def _link(self, trains: dict[str, Train], edit: TrainEdit) -> None:
        train = self._train(trains, edit.train)
        links = {name: other for name, other in edit.values.items() if name in _LINKS}
        for name, other in links.items():
            if other is not None and self._train(trains, other) is train:
                raise ValueError(f"Its {name} train must be another one.")
        if edit.joined and edit.joined != train.joined and self._is_new(edit, "joined"):
            nearness.require_a_common_run(train, trains[edit.joined])
        if edit.next is not None:
            _check_turn(train, trains[edit.next], self.case.network)
            if (rival := self._worked_by.setdefault(edit.next, train.id)) != train.id:
                names = trains[rival].name, trains[edit.next].name
                raise ValueError("Another edit has the unit of {} work {}.".format(*names))
            rivals = [other for other in trains.values() if other.next == edit.next]
            trains |= {other.id: _changed(other, {"next": None}) for other in rivals}
        if "joined" in links:
            if train.joined and trains[train.joined].joined == train.id:
                trains[train.joined] = _changed(trains[train.joined], {"joined": None})
            if edit.joined:
                trains[edit.joined] = _changed(trains[edit.joined], {"joined": train.id})
        trains[train.id] = _changed(train, links)

    def settings(self) -> Settings:
        settings = self.case.settings
        for edit in self._edits.settings:
            with self._trying(edit):
                settings = _with_setting(settings, edit)
        return settings


def _changed_link(a: str, b: str, edit: LinkEdit, old: Link | None) -> Link:
    if edit.minutes is not None:
        seconds = to_seconds(edit.minutes)
    elif old:
        seconds = old.seconds
    else:
        raise ValueError("Say how many minutes it takes.")
    every = old.every_seconds if old else None
    if "every_minutes" in edit.values:
        every = None if edit.every_minutes is None else to_seconds(edit.every_minutes)
    return Link(a, b, edit.kind, seconds, edit.operator, every)


def _renamed(station: Station, name: str) -> Station:
    """Counts and disruptions may go on using the name that the feed gives it."""
    if name != station.name:
        station = replace(station, aliases=tuple(dict.fromkeys((*station.aliases, station.name))))
    return _changed(station, {"name": name})


def _types_differ(trains: Mapping[str, Train], train: Train) -> bool:
    return trains[train.id].unit_type != trains[train.next or train.id].unit_type


def _check_turn(train: Train, then: Train, network: Network) -> None:
    end, start = (network.station[call.station] for call in (train.calls[-1], then.calls[0]))
    first, second = train.name, then.name
    if start != end:
        raise ValueError(f"{second} starts at {start.name}, and {first} ends at {end.name}.")
    if then.departure < train.arrival:
        times = format_minute(then.departure), format_minute(train.arrival)
        raise ValueError(f"{second} leaves at {times[0]}, and {first} arrives at {times[1]}.")
    if then.unit_type != train.unit_type:
        raise ValueError(f"{second} and {first} have different unit types.")


def _with_setting(settings: Settings, edit: SettingEdit) -> Settings:
    document = settings.model_dump(mode="json")
    document["guessed"] = [name for name in settings.guessed if name != edit.setting]
    *tables, name = edit.setting.split(".")
    place: Any = document
    for table in tables:
        place = place.get(table) if isinstance(place, dict) else None
    if not tables or not isinstance(place, dict):
        raise ValueError("Name a setting with its table, such as operations.headway_minutes.")
    place[name] = as_count(edit.value) if is_a_count(edit.setting) else edit.value
    try:
        return validated(Settings, document, None)
    except InputError as error:
        raise ValueError(error.problems[0].cause) from error
