"""Rotations as they are written, and how they are tied to a case's trains."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

from pydantic import ConfigDict, Field

from turnout.formats.names import Names, Report, UnfitError, if_after_midnight
from turnout.model.case import Case
from turnout.model.clock import Time
from turnout.model.duty import BY_ALIAS
from turnout.model.rotation import Rotation, Source, Trip, trip_of
from turnout.model.timetable import MOST_PLACES
from turnout.model.value import Value, omitted_if
from turnout.words import clock

LONGEST_NAME = 100


class RotationRow(Value):
    """A row of `rotations.csv`: a train, or an empty run with its stations and times."""

    model_config = BY_ALIAS | ConfigDict(extra="forbid")

    unit: str = Field(min_length=1, max_length=LONGEST_NAME)
    train: str | None = omitted_if(None)
    origin: str | None = Field(None, validation_alias="from", serialization_alias="from")
    destination: str | None = Field(None, validation_alias="to", serialization_alias="to")
    start: Time | None = omitted_if(None)
    end: Time | None = omitted_if(None)
    due: Time | None = omitted_if(None)
    capacity: int | None = Field(None, ge=1, le=MOST_PLACES)
    made_up: bool = omitted_if(False)


def rows_of(rotations: Sequence[Rotation]) -> Iterator[RotationRow]:
    """A train's row has only its id, so that it fits the train of another day too."""
    for own in rotations:
        for trip in own.trips:
            row = RotationRow.model_construct(
                unit=own.unit,
                train=None if trip.is_empty else trip.id,
                due=own.due_by if trip is own.trips[-1] else None,
                capacity=own.capacity,
                made_up=own.source == "made_up",
            )
            way = dict(zip(("origin", "destination", "start", "end"), trip[1:], strict=False))
            yield row.model_copy(update=way) if trip.is_empty else row


def fitted(rows: Sequence[RotationRow], case: Case, report: Report) -> tuple[Rotation, ...]:
    """Those with no fault. A unit's rows may come in any order."""
    numbers: dict[str, list[int]] = defaultdict(list)
    for number, row in enumerate(rows):
        numbers[row.unit].append(number)
    fitter, rotations = _Fitter(case), []
    for unit, own in numbers.items():
        trips: dict[int, Trip] = {}
        for number in own:
            try:
                trips[number] = fitter.trip(rows[number])
            except UnfitError as error:
                report(number, *error.args)
        if len(trips) < len(own):  # what is missing would be reported again, as a gap
            continue
        trips = dict(sorted(trips.items(), key=lambda each: (each[1].start, each[1].end)))
        faults = [*fitter.faults(unit, trips), *_disagreements(unit, trips, rows)]
        for fault in faults:
            report(*fault)
        if not faults:
            rotations.append(fitter.rotation(unit, [*trips.values()], [rows[n] for n in own]))
    return tuple(rotations)


_Fault = tuple[int, str, str]


def _disagreements(
    unit: str, trips: dict[int, Trip], rows: Sequence[RotationRow]
) -> Iterator[_Fault]:
    """A unit's `due` and `capacity` can stand in any of its rows."""
    for column in "due", "capacity":
        given = {getattr(rows[n], column): n for n in trips if getattr(rows[n], column) is not None}
        if len(given) > 1:
            yield max(given.values()), column, f"Another row of unit {unit} has another value."
    end = max(trip.end for trip in trips.values())
    for number in trips:
        if (due := rows[number].due) is not None and due < end:
            cause = f"Unit {unit} cannot be there by then: it runs until {clock(end)}."
            yield number, "due", cause + if_after_midnight(due, end)


class _Fitter:
    def __init__(self, case: Case) -> None:
        self._case, self._names = case, Names(case)

    def trip(self, row: RotationRow) -> Trip:
        """An empty run has no id yet."""
        origin = self._names.station(row.origin, "from")
        destination = self._names.station(row.destination, "to")
        if row.train:
            return self._on_a_train(row.train, origin, destination)
        if origin is None or destination is None or row.start is None or row.end is None:
            cause = "Name the train, or give from, to, start and end for an empty run."
            raise UnfitError("train", cause)
        if row.end < row.start:
            raise UnfitError("end", "It ends before it starts. After midnight, count on: 24:10.")
        if origin == destination:
            raise UnfitError("to", "An empty run goes to another station. Leave this row out.")
        return Trip("", origin, destination, row.start, row.end, is_empty=True)

    def _on_a_train(self, name: str, origin: str | None, destination: str | None) -> Trip:
        trip = trip_of(train := self._names.train(name))
        for column, given, end in (
            ("from", origin, trip.origin),
            ("to", destination, trip.destination),
        ):
            if given not in (None, end):
                way = f"{train.name} runs {column} {self._names.of(end)}"
                raise UnfitError(column, f"A unit works the whole of a train, and {way}.")
        return trip

    def faults(self, unit: str, trips: dict[int, Trip]) -> Iterator[_Fault]:
        first, last = next(iter(trips.values())), max(trip.end for trip in trips.values())
        hint = if_after_midnight(first.start, last) if first.is_empty else ""
        for (_, before), (number, trip) in pairwise(trips.items()):
            if trip.start < before.end or (trip.id and trip.id == before.id):
                yield (
                    number,
                    "start" if trip.is_empty else "train",
                    (
                        f"Unit {unit} has an overlap: {self._said(trip)} leaves at "
                        f"{clock(trip.start)}, but {self._said(before)} runs until "
                        f"{clock(before.end)}."
                    ),
                )
            elif trip.origin != before.destination:
                here, there = self._names.of(trip.origin), self._names.of(before.destination)
                yield (
                    number,
                    "from",
                    (
                        f"Unit {unit} has a gap in place: {self._said(before)} ends at {there}, "
                        f"but {self._said(trip)} starts at {here}. Add the empty run between them."
                        f"{hint}"
                    ),
                )
        trains = {n: self._case.train[trip.id] for n, trip in trips.items() if not trip.is_empty}
        if not trains:
            yield min(trips), "train", f"Unit {unit} works no train."
        for (_, one), (number, other) in pairwise(trains.items()):
            if one.unit_type != other.unit_type:
                cause = f"{other.name} needs another type of unit than {one.name}."
                yield number, "train", f"Unit {unit} cannot work both: {cause}"

    def _said(self, trip: Trip) -> str:
        return "its empty run" if trip.is_empty else f"train {self._case.train[trip.id].name}"

    def rotation(self, unit: str, trips: list[Trip], rows: list[RotationRow]) -> Rotation:
        ids = (name for n in count(1) if (name := f"{unit} empty {n}") not in self._case.train)
        source: Source = "made_up" if any(row.made_up for row in rows) else "given"
        return Rotation(
            unit,
            next(self._case.train[trip.id].unit_type for trip in trips if not trip.is_empty),
            tuple(trip._replace(id=next(ids)) if trip.is_empty else trip for trip in trips),
            next((row.due for row in rows if row.due is not None), None),
            next((row.capacity for row in rows if row.capacity), None),
            source,
        )
