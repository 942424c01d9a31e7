"""Crews that are not there: the driver of one duty, or so many duties, as in a strike."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field

from turnout.model.case import Case
from turnout.model.duty import DRIVER, Duty
from turnout.model.value import omitted_if
from turnout.troubles.entry import Clock, Count, Entry
from turnout.troubles.trouble import WINDOW_AFTER_END, Fault, Trouble, hours
from turnout.words import clock, count

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation

_DAY = 24 * 3600
_NO_DUTIES = "This timetable has no duties. A planner can load them, or have some made up."


class _ShortageEntry(Entry):
    start: Clock | None = omitted_if(None)
    """By default `now`, or else the start of the day."""
    end: Clock | None = omitted_if(None)
    """By default, the end of the day."""


class MissingDriverEntry(_ShortageEntry):
    duty: str = Field(examples=["D12"])


class DutiesOutEntry(_ShortageEntry):
    duties: Annotated[Count, Field(ge=1, le=100_000, title="Duties out", examples=[5])]
    """Of the drivers' duties that set out in the period. The plan says which."""


@dataclass(frozen=True)
class CrewShortage(Trouble):
    start: int
    end: int

    @staticmethod
    def period(entry: _ShortageEntry, lookup: "Lookup") -> tuple[int, int] | None:
        before = lookup.problems.count
        if not lookup.case.duties:
            lookup.report("", _NO_DUTIES)
            return None
        start = (lookup.now if entry.start is None else lookup.time(entry.start, "start")) or 0
        end = lookup.time(entry.end, "end", entry.start)
        end = _end_of_day(lookup.case, start) if end is None else end
        lookup.check_order(start, end, "end")
        return (start, end) if lookup.problems.count == before else None

    def written_period(self, case: Case) -> dict[str, Any]:
        is_usual = self.end == _end_of_day(case, self.start)
        return {"start": clock(self.start), "end": None if is_usual else clock(self.end)}

    def back_at(self, case: Case) -> float:
        """Never, if it lasts as long as the day's trains do, however late those then are."""
        return math.inf if self.end >= max(train.arrival for train in case.trains) else self.end

    def said_period(self, case: Case) -> str:
        return hours(self.start, 2 * _DAY if self.back_at(case) == math.inf else self.end)

    def begins(self, case: Case) -> int:
        return self.start

    def is_felt(self, situation: "Situation") -> bool:
        return bool(situation.case.duties)


def _end_of_day(case: Case, time: int) -> int:
    """When the last train is in, on the day of that time."""
    last = max(train.arrival for train in case.trains)
    days = time // _DAY if time < 0 else max(0, (time - last) // _DAY + 1)
    return last + _DAY * days


@dataclass(frozen=True)
class MissingDriver(CrewShortage):
    """The duty takes no train in the period. One that it is driving goes on to the next relief."""

    KEY = "missing_drivers"
    ENTRY = MissingDriverEntry
    NAME = "Missing driver"
    REPORTED = "a missing driver"
    HOW_TO_REPORT = "Choose the duty. If its driver is only late, say when they will be there."

    duty: str

    @classmethod
    def read(cls, entry: MissingDriverEntry, lookup: "Lookup") -> Self | None:
        period = cls.period(entry, lookup)
        duty = lookup.duty(entry.duty) if period else None
        return cls(*period, duty) if period and duty else None

    def written(self, case: Case) -> dict[str, Any]:
        return {"duty": self.duty, **self.written_period(case)}

    def planned_until(self, case: Case, start: int) -> int:
        own = (duty.end for duty in case.duties if duty.id == self.duty)
        return max(start, min(self.end, next(own, start))) + WINDOW_AFTER_END

    def runs_hit(self, situation: "Situation") -> Iterable[tuple[str, int]]:
        legs = (leg for duty in situation.case.duties if duty.id == self.duty for leg in duty.legs)
        return (
            (leg.train, position)
            for leg in legs
            if leg.train and leg.role == "drive" and self.start <= leg.start < self.end
            for position in range(leg.first, leg.last)
        )

    def line(self, case: Case) -> str:
        """Such as "Duty D12 has nobody, from 07:05 for the rest of the day"."""
        return f"Duty {self.duty} has nobody, {self.said_period(case)}"


@dataclass(frozen=True)
class DutiesOut(CrewShortage):
    """So many drivers' duties are not worked at all, of those that set out in the period."""

    KEY = "duties_out"
    ENTRY = DutiesOutEntry
    NAME = "Duties out"
    REPORTED = "duties out"
    HOW_TO_REPORT = "Say how many drivers are lacking. The plan chooses the duties to do without."

    duties: int

    @classmethod
    def read(cls, entry: DutiesOutEntry, lookup: "Lookup") -> Self | None:
        return cls(*period, entry.duties) if (period := cls.period(entry, lookup)) else None

    def written(self, case: Case) -> dict[str, Any]:
        return {"duties": self.duties, **self.written_period(case)}

    def among(self, case: Case) -> list[Duty]:
        drivers = (duty for duty in case.duties if duty.job == DRIVER and duty.legs)
        return [duty for duty in drivers if self.start <= duty.legs[0].start < self.end]

    def fault(self, situation: "Situation") -> Fault | None:
        is_today = 0 <= self.start < _end_of_day(situation.case, 0)
        if not is_today or self.duties <= (most := len(self.among(situation.case))):
            return None
        return "duties", f"Only {count(most, 'duty sets', 'duties set')} out in that period."

    def planned_until(self, case: Case, start: int) -> int:
        return max([start, *(duty.end for duty in self.among(case))]) + WINDOW_AFTER_END

    def runs_hit(self, situation: "Situation") -> Iterable[tuple[str, int]]:
        """Which, the plan decides."""
        return ()

    def line(self, case: Case) -> str:
        """Such as "5 duties out, all day"."""
        return f"{count(self.duties, 'duty', 'duties')} out, {self.said_period(case)}"
