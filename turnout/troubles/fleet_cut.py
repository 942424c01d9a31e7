"""A shortage of units or crews: of a line's trains, only some can run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Self

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.lines import directions, units_needed
from turnout.model.movement import Movement, as_published, movements
from turnout.model.plan import Plan
from turnout.model.timetable import Train
from turnout.model.value import omitted_if
from turnout.troubles.entry import Clock, Count, Entry
from turnout.troubles.trouble import WINDOW_AFTER_END, Fault, Trouble, hours
from turnout.words import clock, count, listed

if TYPE_CHECKING:
    from turnout.formats.lookup import Lookup
    from turnout.model.situation import Situation


class FleetEntry(Entry):
    """Of the line's trains that set out from `start` to before `end`, only some can run."""

    line: str | None = omitted_if(None)
    lines: tuple[str, ...] = omitted_if(())
    """In place of `line`: several that are cut as one."""
    start: Clock
    end: Clock
    keep: Count | None = omitted_if(None)
    """How many in each direction."""
    units: Count | None = omitted_if(None)
    """In place of `keep`: how many units there are to work them."""


@dataclass(frozen=True)
class FleetCut(Trouble):
    """Of these lines' trains that set out in the period, only some can run."""

    KEY = "cuts"
    ENTRY = FleetEntry
    NAME = "Fewer trains"
    REPORTED = "fewer trains"
    HOW_TO_REPORT = "Say which line is cut, when, and how many trains or units it has left."

    lines: tuple[str, ...]
    start: int
    end: int
    keep: int | None = None
    """How many in each direction."""
    units: int | None = None
    """In place of `keep`: how many units there are to work them."""

    @classmethod
    def read(cls, entry: FleetEntry, lookup: "Lookup") -> Self | None:
        before = lookup.problems.count
        if (entry.line is None) == (not entry.lines):
            lookup.report("line", 'Give either "line" with one line or "lines" with several.')
        if (entry.keep is None) == (entry.units is None):
            cause = 'Give either "keep", the trains each way, or "units", those to work them.'
            lookup.report("keep", cause)
        lines = [lookup.line(name, f"lines[{i}]") for i, name in enumerate(entry.lines)]
        lines += [] if entry.line is None else [lookup.line(entry.line, "line")]
        start, end = lookup.time(entry.start, "start"), lookup.time(entry.end, "end", entry.start)
        if start is None or end is None:
            return None
        lookup.check_order(start, end, "end")
        cut = cls(tuple(dict.fromkeys(lines)), start, end, entry.keep, entry.units)
        return cut if lookup.problems.count == before else None

    def written(self, case: Case) -> dict[str, Any]:
        lines = {"line": self.lines[0]} if len(self.lines) == 1 else {"lines": self.lines}
        period = {"start": clock(self.start), "end": clock(self.end)}
        return {**lines, **period, "keep": self.keep, "units": self.units}

    def trains(self, case: Case) -> list[Train]:
        """In order of departure. Another operator's trains are never among them."""
        own = (train for train in case.trains if train.line in self.lines and not train.fixed)
        in_period = (train for train in own if self.start <= train.departure < self.end)
        return sorted(in_period, key=lambda train: train.departure)

    def fault(self, situation: "Situation") -> Fault | None:
        """A number that cannot work is refused with the range that can."""
        case, now = situation.case, situation.now
        if not (trains := self.trains(case)):
            return "start", self._no_trains(case)
        gone = [train for train in trains if now is not None and train.departure < now]
        if self.keep is not None:
            key, number, noun = "keep", self.keep, "train"
            ways = directions(trains)
            most, least = max(map(len, ways)), max(sum(t in gone for t in way) for way in ways)
            has = f"The period has {count(most, noun)}"
            has += " in its busier direction" * (len(ways) > 1)
            too_few = f"{count(least, 'train has', 'trains have')} left already"
        else:
            key, number, noun = "units", self.units or 0, "unit"
            most, least = (units_needed(case, map(as_published, own)) for own in (trains, gone))
            has = f"The published trains need only {count(most, noun)}"
            too_few = f"The trains that have left already need {count(least, noun)}"
        if max(1, least) <= number <= most:
            return None
        cause = has if number > most else too_few if least else f"With no {noun}, nothing can run"
        return key, f"{cause}. Give {' to '.join(dict.fromkeys(map(str, (max(1, least), most))))}."

    def _no_trains(self, case: Case) -> str:
        times = [t.departure for t in case.trains if t.line in self.lines and not t.fixed]
        if not times:
            return f"All trains of {listed(self.lines)} are another operator's, and are never cut."
        start, end, first, last = map(format_minute, (self.start, self.end, min(times), max(times)))
        return (
            f"No train of {listed(self.lines)} sets out between {start} and {end}. "
            f"The first does at {first}, and the last at {last}."
        )

    def begins(self, case: Case) -> int:
        return self.start

    def planned_until(self, case: Case, start: int) -> int:
        return self.end + WINDOW_AFTER_END

    def is_felt(self, situation: "Situation") -> bool:
        published = map(as_published, self.trains(situation.case))
        return Allowance(self, situation.case, []).excess(published) is not None

    def runs_hit(self, situation: "Situation") -> Iterable[tuple[str, int]]:
        return ((t.id, n) for t in self.trains(situation.case) for n in range(len(t.calls) - 1))

    def line(self, case: Case) -> str:
        """Such as "C4 with 9 of 25 trains each way, 06:00–09:00"."""
        trains = self.trains(case)
        if self.keep is None:
            usual = units_needed(case, map(as_published, trains))
            means = f"{self.units} of {count(usual, 'unit')}"
        else:
            ways = directions(trains)
            means = f"{self.keep} of {count(max(map(len, ways)), 'train')}"
            means += " each way" * (len(ways) > 1)
        return f"{listed(self.lines)} with {means}, {hours(self.start, self.end)}"


def is_exceeded(allowance: "Allowance", situation: "Situation") -> bool:
    """By the working plan, or else the published day."""
    plan = situation.working.plan if situation.working else Plan()
    return allowance.excess(movements(situation.case, plan)) is not None


class Allowance:
    """What a cut leaves to plan with, given the services that have `left` already.

    Those count too. If they alone are more than the cut allows, as when it is reported late, no
    further train runs in that direction; and units count from when the past first fits.
    """

    def __init__(self, cut: FleetCut, case: Case, left: Sequence[Movement]) -> None:
        self.cut, self._case = cut, case
        self.ways = directions(cut.trains(case))
        self.direction_of = {t.id: number for number, way in enumerate(self.ways) for t in way}
        self.backwards = {
            (a.station, b.station)
            for way in self.ways[1:]
            for train in way
            for a, b in pairwise(train.calls)
        }
        """An added train that sets out over one of these counts for the second direction."""
        self.since = 0
        """Only services that leave from then on need one of its units."""
        gone = self.covered(left)
        self.keep = [max(cut.keep or 0, number) for number in self._trains_each_way(gone)]
        while cut.units is not None and units_needed(case, gone) > cut.units:
            self.since = min(movement.visits[0].departure for movement in gone) + 1
            gone = [movement for movement in gone if movement.visits[0].departure >= self.since]

    def covered(self, day: Iterable[Movement]) -> list[Movement]:
        """What runs of the cut's trains, and what is added to its lines in its period."""
        cut = self.cut
        return [
            m
            for m in day
            if (m.train.id in self.direction_of if m.train else m.line in cut.lines)
            and (m.train or (m.kind != "bus" and cut.start <= m.visits[0].departure < cut.end))
        ]

    def with_its_units(self, day: Iterable[Movement]) -> list[Movement]:
        return [m for m in self.covered(day) if m.visits[0].departure >= self.since]

    def units(self, day: Iterable[Movement]) -> int:
        return units_needed(self._case, self.with_its_units(day))

    def excess(self, day: Iterable[Movement]) -> str | None:
        """In words, how the day asks for more than the cut leaves."""
        if self.cut.units is not None and (needed := self.units(day)) > self.cut.units:
            return f"the trains that run need {needed} units, but have only {self.cut.units}"
        running = self._trains_each_way(self.covered(day)) if self.cut.keep is not None else []
        for number, most in zip(running, self.keep, strict=False):
            if number > most:
                return f"{number} trains run in one direction, but only {most} can"
        return None

    def _trains_each_way(self, covered: list[Movement]) -> list[int]:
        ways = [self.direction_of[each] for each in {m.train.id for m in covered if m.train}]
        extras = (m.visits for m in covered if not m.train and m.kind == "train")
        ways += [(visits[0].station, visits[1].station) in self.backwards for visits in extras]
        return [ways.count(0), ways.count(1)]
