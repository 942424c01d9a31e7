"""What a planner has said in a case of their own, as edits that outlast its trains."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from turnout.formats.edits.applying import IN_SECONDS, Row
from turnout.formats.edits.contingency import stated_plans
from turnout.formats.edits.document import (
    Edits,
    Entry,
    LineEdit,
    LinkEdit,
    SectionEdit,
    SettingEdit,
    StationEdit,
    TrainEdit,
)
from turnout.formats.edits.duties import stated_duties
from turnout.formats.edits.references import resolved
from turnout.formats.edits.rotations import stated_rotations
from turnout.model.case import Case
from turnout.model.network import Link, Network, Section, Station
from turnout.model.settings import Settings
from turnout.model.timetable import Train

_STOCK = "capacity", "unit_type", "fixed"
_FROM_A_FEED = "name", "km", "run_minutes", "number", "next", "joined"
_ALWAYS_GUESSED = frozenset({"turn", "tracks"})


def stated(case: Case, before: Case | None = None) -> Edits:
    """The values that are no guess, and that `before` has otherwise or as a guess.

    Without `before`, all that a feed cannot say. With it, what only one of them has is left out.
    """
    track = before.network if before else None
    entries = (
        *_track(case.network, track),
        *_links(case.network, track),
        *_stock(case, before),
        *_settings(case.settings, before.settings if before else None),
        *stated_plans(case, before),
        *stated_rotations(case, before),
        *stated_duties(case, before),
    )
    return resolved(Edits.of(*entries), case)


def _track(network: Network, before: Network | None) -> Iterator[Entry]:
    for station in network.stations:
        blank = Station(station.code, station.name, guessed=_ALWAYS_GUESSED)
        was = before.station.get(station.code) if before else blank
        if was and (values := _news(station, was, _fields(StationEdit, before))):
            yield StationEdit.model_construct(station=station.code, **values)
    for section in network.sections:
        ends = section.a, section.b
        plain = Section(*ends, section.km, section.run_seconds, guessed=_ALWAYS_GUESSED)
        old = before.neighbours.get(section.a, {}).get(section.b) if before else plain
        if old and (values := _news(section, old, _fields(SectionEdit, before))):
            yield SectionEdit.model_construct(between=ends, **values)


def _links(network: Network, before: Network | None) -> Iterator[Entry]:
    old = {link.key: link for link in (before.links if before else ())}
    for link in network.links:
        was = old.pop(link.key, None)
        if was is None or replace(was, a=link.a, b=link.b) != link:
            times: dict[str, float | None] = {"minutes": link.seconds / 60}
            if link.kind == "operator":
                times["every_minutes"] = link.every_seconds and link.every_seconds / 60
            yield _link_edit(link, times)
    for link in old.values():
        if network.station.keys() >= link.ends:
            yield _link_edit(link, {"minutes": None})


def _link_edit(link: Link, times: Mapping[str, float | None]) -> LinkEdit:
    named = {"operator": link.operator} if link.operator else {}
    return LinkEdit.model_validate(
        {"between": (link.a, link.b), "kind": link.kind, **named, **times}
    )


def _stock(case: Case, before: Case | None) -> Iterator[Entry]:
    """What all the trains of a line have in common is said of the line, and so of other days."""
    lines: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
    rotated = {trip.id for rotation in case.rotations for trip in rotation.trips}
    for train in case.trains:
        if was := before.train.get(train.id) if before else Train(train.id, train.line, ()):
            names = _fields(TrainEdit, before)
            is_told = train.id in rotated and (before is None or before.rotations != case.rotations)
            names = [name for name in names if not (is_told and name == "next")]
            lines[train.line][train.id] = _news(train, was, names)
    for line, trains in lines.items():
        first, *others = trains.values()
        common = {
            name: first[name]
            for name in _STOCK
            if name in first and all((name, first[name]) in each.items() for each in others)
        }
        if common:
            yield LineEdit.model_construct(line=line, **common)
        for id, values in trains.items():
            if own := {name: value for name, value in values.items() if name not in common}:
                yield TrainEdit.model_construct(train=id, **own)


def _settings(settings: Settings, before: Settings | None) -> Iterator[Entry]:
    before = before or Settings(name=settings.name, timezone=settings.timezone)
    old = dict(_in_tables(before.model_dump(mode="json")))
    for name, value in _in_tables(settings.model_dump(mode="json")):
        is_news = value != old[name] or name in before.guessed
        if is_news and value is not None and name not in settings.guessed:
            yield SettingEdit(setting=name, value=value)


def _in_tables(document: Mapping[str, Any], within: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in document.items():
        if isinstance(value, dict):
            yield from _in_tables(value, f"{within}{name}.")
        elif within:
            yield within + name, value


def _fields(kind: type[Entry], before: object) -> list[str]:
    names = (name for name in kind.model_fields if name != kind.naming)
    return [name for name in names if before or name not in _FROM_A_FEED]


def _news(row: Row, was: Row, names: Iterable[str]) -> dict[str, Any]:
    found = {}
    for name in names:
        value, old = (getattr(each, IN_SECONDS.get(name, name)) for each in (row, was))
        if name not in row.guessed and (value != old or name in was.guessed):
            found[name] = value / 60 if name in IN_SECONDS and value is not None else value
    return found
