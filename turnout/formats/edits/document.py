"""Edits, as in their file. A value that an entry leaves out stays as the feed gives it."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, ConfigDict, Field, StringConstraints, model_validator

from turnout.formats.case_network import LONGEST_SECTION_KM
from turnout.formats.duties.fitting import DutyRow
from turnout.formats.rotations.fitting import RotationRow
from turnout.formats.stations import spelling
from turnout.formats.whole_numbers import as_count
from turnout.model.case import Case
from turnout.model.clock import Time
from turnout.model.contingency import MOST_ORDERS, ContingencyOrder, ContingencyPlan, Note, PlanName
from turnout.model.network import LinkKind
from turnout.model.settings import Minutes
from turnout.model.timetable import MOST_PLACES
from turnout.model.value import Value

_PRINTABLE = r"^[^\x00-\x1f\ufeff]*$"

Id = Annotated[str, StringConstraints(min_length=1)]
Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=100, pattern=_PRINTABLE)]
Name = Annotated[Text, Field(min_length=1)]
Units = Annotated[int, Field(ge=0, le=999)]
Key = tuple[str, ...]


class Entry(Value):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    listed_in: ClassVar[str]
    """Its list among the edits."""
    naming: ClassVar[str]
    """The field that says what it is about."""

    @property
    def key(self) -> Key:
        """A later entry with the same key adds to this one."""
        subject = getattr(self, self.naming)
        return self.listed_in, *(sorted(subject) if isinstance(subject, tuple) else [subject])

    @property
    def subject_fields(self) -> set[str]:
        """All the fields that say what it is about."""
        return {self.naming}

    @property
    def values(self) -> dict[str, Any]:
        given = self.model_fields_set - self.subject_fields
        return {name: getattr(self, name) for name in type(self).model_fields if name in given}


class StationEdit(Entry):
    listed_in, naming = "stations", "station"

    station: Id
    name: Annotated[Text, Field(min_length=1, default_factory=str)]
    turn: bool = Field(default_factory=bool)
    platforms: Annotated[int, Field(ge=1, le=999)] | None = None
    """Null for no limit."""
    spare_units: int = Field(default_factory=int, ge=0, le=999)
    min_transfer_minutes: Minutes | None = None
    """Null for that of the settings."""
    loop: bool | None = None
    """Whether trains can cross here on a single line. Null if `platforms` tells."""
    crossover: bool | None = None
    """Whether trains can change track here. Null if they can where they can turn."""
    turn_from: tuple[Id, ...] = Field(default_factory=tuple, max_length=100)
    """The neighbours from whose side an arriving train can turn. With none, any side."""
    siding_units: Units | None = None
    """How many units its sidings hold. Null if that is not known."""
    depot_units: Units | None = None
    """How many units its depot holds. Null if that is not known."""


class SectionEdit(Entry):
    listed_in, naming = "sections", "between"

    between: tuple[Id, Id]
    tracks: int = Field(default_factory=int, ge=1, le=99)
    km: float = Field(default_factory=float, ge=0, le=LONGEST_SECTION_KM)
    run_minutes: Minutes = Field(default_factory=float)
    unit_types: tuple[Name, ...] = Field(default_factory=tuple, max_length=100)
    """Those that it takes. With none, those that are published to run on it."""


class LinkEdit(Entry):
    """A way between two stations by road, on foot, or with an operator that accepts tickets."""

    listed_in, naming = "links", "between"

    between: tuple[Id, Id]
    kind: LinkKind
    operator: Text = Field(default_factory=str)
    """Its name, for the kind `operator`. Several can serve the same two stations."""
    minutes: Minutes | None = None
    """Null for no such link."""
    every_minutes: Annotated[float, Field(ge=1, le=24 * 60)] | None = None
    """How often that operator runs. Null for every 15 minutes."""

    @model_validator(mode="after")
    def _naming_an_operator_only_for_that_kind(self) -> Self:
        if self.kind == "operator" and not self.operator:
            raise ValueError("Name the operator.")
        if self.kind != "operator" and (self.operator or self.every_minutes):
            raise ValueError("Only a link with another operator has a name and an interval.")
        return self

    @property
    def key(self) -> Key:
        return *super().key, self.kind, *filter(None, [self.operator.casefold()])

    @property
    def subject_fields(self) -> set[str]:
        return {"between", "kind", "operator"} & self.model_fields_set


class WayEdit(Entry):
    """The way of the trains that run between two stations without stopping."""

    listed_in, naming = "ways", "between"

    between: tuple[Id, Id]
    via: tuple[Id, ...] = Field(max_length=100)
    """The stations that they pass, in order. With none, the two have a section of their own."""


class MergeEdit(Entry):
    listed_in, naming = "merges", "station"

    station: Id
    into: Id


class _StockEdit(Entry):
    capacity: Annotated[int, Field(ge=1, le=MOST_PLACES), BeforeValidator(as_count)] | None = None
    """Null for no limit."""
    unit_type: Text = Field(default_factory=str)
    fixed: bool = Field(default_factory=bool)
    """Another operator's: it can be delayed, but is never re-planned."""


class LineEdit(_StockEdit):
    """For all the trains of a line."""

    listed_in, naming = "lines", "line"

    line: Id


class TrainEdit(_StockEdit):
    listed_in, naming = "trains", "train"

    train: Id
    number: Name | None = None
    """What staff and passengers call it."""
    next: Id | None = None
    """The train that its unit works next. Null if the unit is pooled."""
    joined: Id | None = None
    """The train that it runs coupled to."""


class SettingEdit(Entry):
    listed_in, naming = "settings", "setting"

    setting: Id = Field(examples=["operations.headway_minutes"])
    value: bool | float | Text


class NameEdit(Entry):
    """What a name in the counts of passengers means."""

    listed_in, naming = "names", "name"

    name: Id
    station: Id | None
    """Null to leave its passengers out."""

    @property
    def key(self) -> Key:
        return self.listed_in, spelling(self.name)


class ContingencyEdit(Entry):
    """A whole contingency plan, in place of any that has its name."""

    listed_in, naming = "contingency_plans", "name"

    name: PlanName
    between: tuple[Id, ...] = ()
    """The two ends of the stretch, or the one station."""
    orders: Annotated[tuple[ContingencyOrder, ...], Field(max_length=MOST_ORDERS)] | None
    """Null for no such plan."""
    start: Time | None = None
    end: Time | None = None
    """With `start`, the hours in which a closure must begin. By default, any."""
    note: Note = ""

    @model_validator(mode="after")
    def _keeping_nothing_of_an_earlier_one(self) -> Self:
        self.model_fields_set.update(type(self).model_fields)
        return self

    @classmethod
    def of(cls, plan: ContingencyPlan) -> "ContingencyEdit":
        return cls.model_construct(**dict(plan))

    @property
    def plan(self) -> ContingencyPlan | None:
        return None if self.orders is None else ContingencyPlan.model_construct(**dict(self))


class _TableEdit(Entry):
    """A whole table, in place of any that has its name. Each day takes one that fits."""

    naming = "name"

    name: Name
    made_up: bool = False
    """In place of `rows`: some are made up for each day that has no others."""

    @model_validator(mode="after")
    def _keeping_nothing_of_an_earlier_one(self) -> Self:
        self.model_fields_set.update(type(self).model_fields)
        return self


class DutiesEdit(_TableEdit):
    listed_in = "duties"

    rows: Annotated[tuple[DutyRow, ...], Field(max_length=200_000)] = ()


class RotationsEdit(_TableEdit):
    listed_in = "rotations"

    rows: Annotated[tuple[RotationRow, ...], Field(max_length=200_000)] = ()


def table_name(case: Case) -> str:
    """Its weekday, so that a table for Saturday does not replace one for Tuesday."""
    return f"{case.settings.date:%A}" if case.settings.date else "any day"


class KnownAs(Value):
    """By id. These find a station or train again in a feed that gives it another id."""

    stations: Mapping[Id, Id] = Field(default_factory=dict)
    trains: Mapping[Id, Id] = Field(default_factory=dict)


class Edits(Value):
    """Giving a value, even the one that was guessed, confirms it."""

    model_config = ConfigDict(extra="forbid")

    merges: tuple[MergeEdit, ...] = ()
    ways: tuple[WayEdit, ...] = ()
    sections: tuple[SectionEdit, ...] = ()
    stations: tuple[StationEdit, ...] = ()
    links: tuple[LinkEdit, ...] = ()
    lines: tuple[LineEdit, ...] = ()
    trains: tuple[TrainEdit, ...] = ()
    settings: tuple[SettingEdit, ...] = ()
    names: tuple[NameEdit, ...] = ()
    contingency_plans: tuple[ContingencyEdit, ...] = ()
    rotations: tuple[RotationsEdit, ...] = ()
    duties: tuple[DutiesEdit, ...] = ()
    known_as: KnownAs = KnownAs()

    @classmethod
    def of(cls, *entries: Entry, known_as: KnownAs | None = None) -> Self:
        """Entries with one key become one, in the place of the first."""
        united: dict[Key, Entry] = {}
        for entry in entries:
            given = {name: getattr(entry, name) for name in entry.model_fields_set}
            united[entry.key] = united.get(entry.key, entry).model_copy(update=given)
        lists: dict[str, Any] = {}
        for entry in united.values():
            lists.setdefault(entry.listed_in, []).append(entry)
        if known_as and (known_as.stations or known_as.trains):
            lists["known_as"] = known_as
        return cls(**lists)

    def entries(self) -> Iterator[Entry]:
        """In the order in which they are applied."""
        for kind in type(self).model_fields:
            yield from () if kind == "known_as" else getattr(self, kind)

    def document(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True)
