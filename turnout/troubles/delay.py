"""A late train."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, field_validator

from turnout.model.case import Case
from turnout.model.clock import to_seconds
from turnout.model.settings import Minutes
from turnout.model.value import omitted_if
from turnout.troubles.entry import Count, Entry
from turnout.troubles.trouble import Trouble
from turnout.words import Words, without_article

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation

_WINDOW = 150 * 60
"""A delay has no end to count from. On a dense line, most have run out by then."""
_TOO_LATE = (
    "A train can be at most 1,440 minutes late. If it will not run today, report it as cancelled, "
    "or as failed if it blocks a track"
)


class DelayEntry(Entry):
    """The train leaves that station at least that late."""

    train: str = Field(examples=["S2-VAL-0610"])
    station: str = Field(examples=["COS"])
    minutes: Minutes = Field(examples=[7])
    call: Count | None = omitted_if(None)
    """Its position in the train, from 0, where the train leaves the station twice."""

    @field_validator("minutes", mode="wrap")
    @classmethod
    def _within_a_day(cls, given: object, read: ValidatorFunctionWrapHandler) -> object:
        try:
            return read(given)
        except ValidationError as error:
            if error.errors()[0]["type"] == "less_than_equal":
                raise ValueError(_TOO_LATE) from None
            raise


@dataclass(frozen=True)
class Delay(Trouble):
    """The train leaves the call at this position at least so late."""

    KEY = "delays"
    ENTRY = DelayEntry
    NAME = "Late train"
    REPORTED = "late trains"
    HOW_TO_REPORT = (
        "Click the station that the train leaves late, or type it. Then choose the train."
    )

    train: str
    position: int
    seconds: int

    @classmethod
    def read(cls, entry: DelayEntry, lookup: "Lookup") -> Self | None:
        station = lookup.station(entry.station, "station")
        train = lookup.train(entry.train, station)
        if train is None or station is None:
            return None
        position = lookup.position(train, station, entry.call, "station")
        return None if position is None else cls(train.id, position, to_seconds(entry.minutes))

    def written(self, case: Case) -> dict[str, Any]:
        stations = [call.station for call in case.train[self.train].calls]
        station = stations[self.position]
        return {
            "train": self.train,
            "station": station,
            "minutes": self.seconds / 60,
            "call": self.position if stations[:-1].count(station) > 1 else None,
        }

    def begins(self, case: Case) -> int:
        return case.train[self.train].calls[self.position].departure

    def planned_until(self, case: Case, start: int) -> int:
        return start + _WINDOW

    def is_felt(self, situation: "Situation") -> bool:
        return self.seconds > 0

    def runs_hit(self, situation: "Situation") -> Iterable[tuple[str, int]]:
        """How far it carries, and to which other trains, takes the scheduler to tell."""
        return ()

    def holds_unit(self, situation: "Situation") -> dict[int, int]:
        """By position: if the train is ended there, short of its delay, when its unit is free.

        Or the delay would vanish with the train's name. An earlier part that the working plan
        runs has another unit, and one that may have left again by now stays gone.
        """
        calls = situation.case.train[self.train].calls
        day = situation.in_force_at(call.station for call in calls)
        parts = [each.visits for each in day if each.train and each.train.id == self.train]
        starts = (part[0].position or 0 for part in parts)
        first = max((start for start in starts if start <= self.position), default=0)
        gone = {
            part[-1].position
            for part in parts
            for other in day
            if other.kind != "bus" and other.visits[0].station == part[-1].station
            if part[-1].arrival <= other.visits[0].departure < (situation.now or 0)
        }
        return {
            position: calls[position].departure + self.seconds
            for position in range(first + 1, self.position + 1)
            if position not in gone and self.seconds
        }

    def line(self, case: Case) -> str:
        """Such as "06:10 S2 from Vallorbe, 7 min late at Cossonay"."""
        words, train = Words(case.network), case.train[self.train]
        at = f" at {words.station(train.calls[self.position].station)}" if self.position else ""
        return f"{without_article(words.train(train))}, {lateness([self])} late{at}"


def lateness(delays: Iterable[Delay]) -> str:
    """As "7 min", or "5 to 12 min"."""
    minutes = sorted(round(delay.seconds / 60, 1) for delay in delays)
    return " to ".join(dict.fromkeys(f"{each:g}" for each in (minutes[0], minutes[-1]))) + " min"
