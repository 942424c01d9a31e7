"""A train that is reported as cancelled, wholly or in part. That is a fact, and no order."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field

from turnout.model.case import Case
from turnout.model.joins import joined_runs
from turnout.model.timetable import Train
from turnout.model.value import omitted_if
from turnout.troubles.entry import Count, Entry
from turnout.troubles.failure import Failure
from turnout.troubles.trouble import WINDOW_AFTER_END, Fault, Trouble
from turnout.words import Words, without_article

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation


class CancellationEntry(Entry):
    """With neither station, the whole train is cancelled."""

    train: str = Field(examples=["S2-VAL-0610"])
    ends_at: str | None = omitted_if(None)
    """It is cancelled from this stop on."""
    starts_at: str | None = omitted_if(None)
    """It is cancelled up to this stop."""
    call: Count | None = omitted_if(None)
    """That stop's position in the train, from 0, where the train comes there twice."""


@dataclass(frozen=True)
class Cancellation(Trouble):
    """Each position is that of a call. With neither, the train does not run at all."""

    KEY = "cancellations"
    ENTRY = CancellationEntry
    NAME = "Cancelled train"
    REPORTED = "a cancelled train"
    HOW_TO_REPORT = (
        "Click a station that the train stops at, or type it. Then choose the train. This is for "
        "what is already decided: every plan keeps to it."
    )

    train: str
    ends_at: int | None = None
    starts_at: int | None = None

    @classmethod
    def read(cls, entry: CancellationEntry, lookup: "Lookup") -> Self | None:
        if entry.ends_at and entry.starts_at:
            lookup.report("", 'Give "ends_at" or "starts_at". For both, list the train twice.')
            return None
        key, text = "ends_at" if entry.ends_at else "starts_at", entry.ends_at or entry.starts_at
        station = lookup.station(text, key) if text else None
        train = lookup.train(entry.train, station)
        if train is None or station is None:
            return cls(train.id) if train and not text else None
        position = lookup.position(train, station, entry.call, key, leaves=False)
        if position is None:
            return None
        if cause := _why_not_there(lookup.case, train, position):
            lookup.report(key, cause)
            return None
        return cls(train.id, **{key: position})

    @property
    def position(self) -> int:
        """Of the call where it now ends or starts. 0 if it does not run."""
        return self.ends_at or self.starts_at or 0

    def written(self, case: Case) -> dict[str, Any]:
        if not self.position:
            return {"train": self.train}
        stations = [call.station for call in case.train[self.train].calls]
        station = stations[self.position]
        return {
            "train": self.train,
            "ends_at" if self.ends_at else "starts_at": station,
            "call": self.position if stations.count(station) > 1 else None,
        }

    def fault(self, situation: "Situation") -> Fault | None:
        if not any(map(self.contradicts, situation.disruption.failures)):
            return None
        name = situation.case.train[self.train].name
        return "train", f"{name} has failed on its way, so it can only be cancelled from there on."

    def contradicts(self, failure: Failure) -> bool:
        return failure.train == self.train and (self.ends_at or 0) < failure.position

    def runs(self, case: Case) -> range:
        """Those that are not made, each by the position of the call that it leaves."""
        return range(self.ends_at or 0, self.starts_at or len(case.train[self.train].calls) - 1)

    def begins(self, case: Case) -> int:
        return case.train[self.train].calls[self.ends_at or 0].departure

    def planned_until(self, case: Case, start: int) -> int:
        """Its unit is missed where it was to end."""
        return case.train[self.train].arrival + WINDOW_AFTER_END

    def is_felt(self, situation: "Situation") -> bool:
        return True

    def runs_hit(self, situation: "Situation") -> Iterator[tuple[str, int]]:
        return ((self.train, position) for position in self.runs(situation.case))

    def line(self, case: Case) -> str:
        """Such as "06:10 S2 from Vallorbe, cancelled from Cossonay on"."""
        words, train = Words(case.network), case.train[self.train]
        station = words.station(train.calls[self.position].station)
        part = f" from {station} on" if self.ends_at else f" up to {station}" * bool(self.starts_at)
        return f"{without_article(words.train(train))}, cancelled{part}"


def unserved_calls(case: Case, cancellations: Iterable[Cancellation]) -> dict[str, list[int]]:
    """By train: the positions that it neither reaches nor leaves."""
    gone: dict[str, set[int]] = {}
    for each in cancellations:
        gone.setdefault(each.train, set()).update(each.runs(case))
    found = {}
    for train, runs in gone.items():
        positions = range(len(case.train[train].calls))
        made = set(positions[:-1]) - runs
        found[train] = [position for position in positions if not {position - 1, position} & made]
    return found


def _why_not_there(case: Case, train: Train, position: int) -> str | None:
    call, twins = train.calls[position], joined_runs(case)
    name = case.network.station[call.station].name
    if position in (0, len(train.calls) - 1):
        verb = "ends" if position else "starts"
        return f"{train.name} {verb} at {name}. Name a stop on its way, or cancel all of it."
    if not call.stops:
        return f"{train.name} does not stop at {name}. Name one of its stops."
    if (train.id, position - 1) in twins and (twin := twins.get((train.id, position))):
        return (
            f"{train.name} is joined to {case.train[twin[0]].name} at {name}. Name a stop where "
            "they are apart, or end them both with an order."
        )
    return None
