"""Edits in words."""

from turnout.formats.edits.document import (
    ContingencyEdit,
    DutiesEdit,
    Entry,
    KnownAs,
    LineEdit,
    LinkEdit,
    MergeEdit,
    NameEdit,
    RotationsEdit,
    SectionEdit,
    SettingEdit,
    StationEdit,
    TrainEdit,
    WayEdit,
)
from turnout.formats.problems import listed
from turnout.model.settings import label_of
from turnout.words import capitalised, count


def described(entry: Entry, known_as: KnownAs) -> str:
    if isinstance(entry, DutiesEdit):
        duties = count(len({row.duty for row in entry.rows}), "duty", "duties")
        return "Duties are made up" if entry.made_up else f"Duties for {entry.name}: {duties}"
    if isinstance(entry, RotationsEdit):
        units = count(len({row.unit for row in entry.rows}), "unit")
        return "Rotations are made up" if entry.made_up else f"Rotations for {entry.name}: {units}"
    if not isinstance(entry, ContingencyEdit):
        return _correction(entry, known_as)
    place = " – ".join(known_as.stations.get(code, code) for code in entry.between)
    orders = f"{count(len(entry.orders or ()), 'order')} for {place}"
    return f"Contingency plan “{entry.name}”: {'removed' if entry.orders is None else orders}"


def _correction(entry: Entry, known_as: KnownAs) -> str:
    def station(code: str) -> str:
        return known_as.stations.get(code, code)

    def values() -> str:
        given = (_value(name, value, known_as) for name, value in entry.values.items())
        return ", ".join(given) or "no change"

    match entry:
        case StationEdit():
            return f"{station(entry.station)}: {values()}"
        case SectionEdit():
            return f"{' – '.join(map(station, entry.between))}: {values()}"
        case WayEdit():
            way = f"via {listed(map(station, entry.via))}" if entry.via else "a section of its own"
            return f"{' – '.join(map(station, entry.between))}: {way}"
        case LinkEdit():
            return f"{' – '.join(map(station, entry.between))}: {_link(entry)}"
        case MergeEdit():
            return f"{station(entry.station)} merged into {station(entry.into)}"
        case LineEdit():
            return f"Line {entry.line}: {values()}"
        case TrainEdit():
            train = known_as.trains.get(entry.train, f"train {entry.train}")
            return f"{capitalised(train)}: {values()}"
        case SettingEdit():
            return f"{label_of(entry.setting)}: {_setting(entry)}"
        case NameEdit():
            meaning = f"means {station(entry.station)}" if entry.station else "is left out"
            return f"{entry.name!r} {meaning}"
    raise TypeError(entry)


def means_of(kind: str, operator: str) -> str:
    """How a link is travelled."""
    return {"road": "by road", "walk": "on foot"}.get(kind, f"with {operator}")


def _link(edit: LinkEdit) -> str:
    means = means_of(edit.kind, edit.operator)
    if "minutes" in edit.values:
        if edit.minutes is None:
            return f"no link {means}"
        means = f"{edit.minutes:g} min {means}"
    if edit.every_minutes:
        return f"{means}, every {edit.every_minutes:g} min"
    return means if "minutes" in edit.values else f"{means}, at the usual interval"


def _setting(edit: SettingEdit) -> str:
    if isinstance(edit.value, bool):
        return "yes" if edit.value else "no"
    if isinstance(edit.value, str):
        return edit.value
    unit = next((_UNITS[word] for word in edit.setting.split("_") if word in _UNITS), "")
    return f"{edit.value:,.10g}{unit}"


def _value(name: str, value: object, known_as: KnownAs) -> str:
    match name, value:
        case "turn", _:
            return "trains can turn" if value else "trains cannot turn"
        case "loop" | "crossover", bool():
            return f"a {name}" if value else f"no {name}"
        case "turn_from", tuple(sides):
            names = listed((known_as.stations.get(side, side) for side in sides), "or")
            return f"turns only from {names}" if sides else "turns from any side"
        case "siding_units" | "depot_units", int(number):
            place = "sidings" if name == "siding_units" else "depot"
            return f"{place} for {count(number, 'unit')}" if number else f"no {place}"
        case "unit_types", tuple(types):
            return f"takes {listed(types)}" if types else "takes the units published to run on it"
        case "fixed", _:
            return "another operator’s" if value else "our own"
        case "tracks", 1:
            return "single track"
        case "tracks" | "platforms" | "spare_units", int(number):
            return count(number, name.removesuffix("s").replace("_", " "))
        case "capacity", int(number):
            return count(number, "place")
        case "next" | "joined", str(train):
            verb = "forms" if name == "next" else "joined to"
            return f"{verb} {known_as.trains.get(train, train)}"
    return _WITHOUT[name] if value is None else _WITH[name].format(value)


_UNITS = {"minutes": " min", "seconds": " s", "percent": "%"}
_WITH = {
    "name": "called {}",
    "number": "number {}",
    "km": "{:g} km",
    "run_minutes": "{:g} min",
    "min_transfer_minutes": "{:g} min to change",
    "unit_type": "unit type {!r}",
}
_WITHOUT = {
    "platforms": "no limit of platforms",
    "capacity": "no limit of places",
    "min_transfer_minutes": "the usual time to change",
    "loop": "a loop if it has two platforms",
    "crossover": "a crossover if trains can turn",
    "siding_units": "sidings not known",
    "depot_units": "depot not known",
    "number": "no number",
    "next": "its unit is pooled",
    "joined": "runs alone",
}
