"""The inputs that ask for a kind of trouble, worked out from the keys of its entry."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from app.shared.pages.inputs import typed_number, typed_time
from turnout.troubles.entry import Entry
from turnout.words import capitalised

Control = Literal["station", "time", "date", "number", "text", "choice", "train", "ticks"]


@dataclass(frozen=True)
class Input:
    name: str
    label: str
    control: Control
    if_empty: str = ""
    """What to tell somebody who leaves it out. Without this, they may."""
    placeholder: str = ""
    hint: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    """Texts by their values. A choice starts at the first."""
    style: str = ""
    """Its class in `forms.css`, which widens it or hides it while it does not apply."""
    group: str = ""
    """Those that share one are shown together, once the first of them is filled in."""

    @property
    def comes_filled(self) -> bool:
        """A choice has a value, unless it must be made, and the only box to tick is ticked."""
        return (self.control == "choice" and not self.if_empty) or (
            self.control == "ticks" and len(self.options) == 1
        )

    def written(self, typed: str) -> str:
        """As an entry takes it."""
        if self.control == "time":
            return typed_time(typed)
        return typed_number(typed) if self.control == "number" else typed

    def shown(self, written: object) -> str:
        """What to type, for the entry to get this very value."""
        if not written:
            return ""
        if isinstance(written, float):
            # A hundredth of a minute tells any second from the next.
            exact = round(written, 2) if self.name.endswith("minutes") else written
            return str(exact).removesuffix(".0")
        return str(written)


DATES = (
    Input("start_date", "Start date", "date", style="dates"),
    Input("end_date", "End date", "date", style="dates"),
)
PERIOD = (
    Input("start", "Start", "time", placeholder="now"),
    Input("end", "End, if known", "time", placeholder="an hour is assumed"),
    Input("latest_end", "Latest end, if unsure", "time", placeholder="none"),
)
_FROM = Input("from", "From station", "station", "Name a station, or click one on the map.")
_TO = Input("to", "To station", "station", "Name the other end of the stretch.")
_AT = Input("at", "Station", "station", "Name the station, or click it on the map.", style="whole")


@cache
def inputs_of(entry: type[Entry]) -> tuple[Input, ...]:
    """The place, the keys of this kind alone, and the period."""
    schemas = entry.model_json_schema()["properties"]
    common = {"between", "at", *(each.name for each in PERIOD)}
    own = (_own(entry, key, schema) for key, schema in schemas.items() if key not in common)
    start, end, latest_end = PERIOD
    return *_place(entry), *own, start, end, *DATES, latest_end


def _place(entry: type[Entry]) -> Iterator[Input]:
    keys = entry.model_fields
    if "between" in keys:
        yield _FROM
        yield replace(_TO, if_empty="", placeholder="none: the station") if "at" in keys else _TO
    elif "at" in keys:
        yield replace(_AT, label=keys["at"].title or _AT.label)


def _own(entry: type[Entry], key: str, schema: Mapping[str, Any]) -> Input:
    about, types = entry.model_fields[key], {each["type"] for each in schema.get("anyOf", [schema])}
    label, hint = about.title or capitalised(key.replace("_", " ")), about.description or ""
    if "boolean" in types:
        return Input(key, label, "choice", hint=hint, options={"": "No", "True": "Yes"})
    control: Control = "number" if types & {"number", "integer"} else "text"
    if not about.is_required():
        return Input(key, label, control, placeholder="none", hint=hint)
    example = f", such as {about.examples[0]}" if about.examples else ""
    return Input(key, label, control, f"Give a value for “{label}”{example}.", hint=hint)
