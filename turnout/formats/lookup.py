"""Looks up the names in one entry of a disruption file."""

import datetime as dt
from typing import Any

from turnout.errors import Problem
from turnout.formats.dated_times import between, date_of, read_dated, write_dated
from turnout.formats.night import DAY
from turnout.formats.problems import Problems, did_you_mean, listed
from turnout.formats.stations import StationFinder
from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.timetable import Train
from turnout.troubles.entry import PeriodEntry
from turnout.troubles.restriction import ASSUMED
from turnout.words import Words

_LATEST = 3 * 3600
"""How long after it was due to end a train may still be meant."""


class Lookup:
    """Each method notes its faults and gives None, so that the others still run."""

    def __init__(
        self, case: Case, day: dt.date | None, now: int | str | None, file: str | None
    ) -> None:
        self.case = case
        self.problems = Problems()
        self.entry = ""
        """The one that is being read, such as `closures[0]`."""
        self.has_dates = False
        self._day, self._file, self._finder = day, file, StationFinder(case.network)
        self.now = self.time(now, "now")

    def report(self, key: str, cause: str) -> None:
        field = ".".join(filter(None, (self.entry, key)))
        self.problems.add(Problem(cause, self._file, field=field))

    def time(self, written: int | str | None, key: str, start: object = None) -> int | None:
        """An end with no date is of the same service day as its `start`."""
        timezone, day = self.case.settings.timezone, self._day
        if not isinstance(written, str):
            if written is None or day is None or (date := date_of(start)) is None:
                return written
            return written + between(day, date, timezone)
        self.has_dates = True
        try:
            if day is None:
                raise ValueError("The case has no date, so give a time of the day alone.")
            return read_dated(written, day, timezone)
        except ValueError as error:
            self.report(key, str(error))
            return None

    def said(self, time: int) -> str:
        if self.has_dates and self._day:
            return write_dated(time, self._day, self.case.settings.timezone)
        return format_minute(time)

    def check_order(self, start: int, end: int, key: str) -> None:
        if end <= start:
            cause = (
                f"The end, {self.said(end)}, is {'before' if end < start else 'the same as'} "
                f"the start, {self.said(start)}."
            )
            if self.has_dates:
                cause += " If it ends on a later day, give that date."
            elif start - end > DAY / 2:
                cause += f" For the next morning, write {format_minute(end + DAY)}."
            self.report(key, cause)

    def station(self, text: str, key: str) -> str | None:
        try:
            return self._finder.find(text)
        except ValueError as error:
            self.report(key, str(error))
            return None

    def period(
        self, entry: PeriodEntry, what: str = "trouble", last_stage: int | None = None
    ) -> dict[str, Any] | None:
        """As the fields of a `Restriction`. With no end, its last stage lasts the assumed hour."""
        before = self.problems.count
        start = self.now if entry.start is None else self.time(entry.start, "start")
        end = self.time(entry.end, "end", entry.start)
        last_dated = entry.end if isinstance(entry.end, str) else entry.start
        latest = self.time(entry.latest_end, "latest_end", last_dated)
        if self.problems.count > before:
            return None
        if start is None:
            self.report("start", f"Say when the {what} starts, or give the time now.")
            return None
        if end is None:
            # What is reported as open-ended cannot be over already.
            end = max(start, last_stage or start) + ASSUMED
            if self.now is not None and end <= self.now:
                end = self.now + ASSUMED
            end = min(end, latest or end)
        elif latest is not None and latest < end:
            self.report("latest_end", f"The latest end is before the end, {self.said(end)}.")
        self.check_order(start, end, "latest_end" if entry.end is None else "end")
        return {"start": start, "end": end, "end_assumed": entry.end is None, "latest_end": latest}

    def stretch(self, names: tuple[str, ...]) -> tuple[str, ...] | None:
        """Of the key `between`."""
        if len(names) != 2:
            self.report("between", f"Name two stations, not {len(names)}.")
            return None
        a, b = (self.station(name, f"between[{i}]") for i, name in enumerate(names))
        if a is None or b is None:
            return None
        if a == b:
            self.report("between", f"Both ends are {self._name(a)}. Name two different stations.")
            return None
        path = self.case.network.shortest_path(a, b)
        if path is None:
            self.report("between", f"No track joins {self._name(a)} to {self._name(b)}.")
        return path

    def train(self, text: str, station: str | None) -> Train | None:
        """By its id, or else its number. Of several with that, the one that passes `station`."""
        if train := self.case.train.get(text.strip()):
            return train
        found = [t for t in self.case.trains if t.number and _alike(t.number, text)]
        found = [t for t in found if any(call.station == station for call in t.calls)] or found
        found = self._of_this_day(found) or found
        if len(found) == 1:
            return found[0]
        if found:
            words = Words(self.case.network)
            ids = listed((f"{t.id!r} for {words.train(t)}" for t in found), "or")
            cause = f"{len(found)} trains have the number {text.strip()}. Give the id: {ids}."
        else:
            names = dict.fromkeys(train.name for train in self.case.trains)
            hint = did_you_mean(text, names) or did_you_mean(text, self.case.train)
            cause = f"There is no train {text!r}.{hint}"
        self.report("train", cause)
        return None

    def _of_this_day(self, trains: list[Train]) -> list[Train]:
        """A night train is in the case twice: as yesterday's run, and as today's."""
        now = self.now
        if now is None:
            return [train for train in trains if train.day == 0]
        return [t for t in trains if t.departure - DAY / 2 < now < t.arrival + _LATEST]

    def position(
        self, train: Train, station: str, call: int | None, key: str, leaves: bool = True
    ) -> int | None:
        """`key` is that of the station."""
        calls = train.calls[:-1] if leaves else train.calls
        positions = [p for p, own in enumerate(calls) if own.station == station]
        name = self._name(station)
        if not positions:
            ends = train.calls[-1].station == station
            fault = f"ends at {name}; name a station it leaves" if ends else f"does not pass {name}"
            self.report(key, f"{train.name} {fault}.")
        elif call in positions or (call is None and len(positions) == 1):
            return positions[0] if call is None else call
        else:
            options = (f"{p} ({format_minute(train.calls[p].departure)})" for p in positions)
            self.report(
                "call", f'For {train.name} at {name}, "call" must be {listed(options, "or")}.'
            )
        return None

    def duty(self, name: str) -> str | None:
        known = [duty.id for duty in self.case.duties]
        alike = [each for each in known if each.casefold() == name.strip().casefold()]
        if name in known or len(alike) == 1:
            return name if name in known else alike[0]
        self.report("duty", f"There is no duty {name!r}.{did_you_mean(name, known)}")
        return None

    def line(self, name: str, key: str) -> str:
        lines = sorted({train.line for train in self.case.trains})
        alike = [line for line in lines if line.casefold() == name.strip().casefold()]
        line = alike[0] if len(alike) == 1 else name
        if line not in lines:
            hint = did_you_mean(line, lines) or f" The lines are {listed(lines, most=12)}."
            self.report(key, f"There is no line {line!r}.{hint}")
        return line

    def _name(self, code: str) -> str:
        return self.case.network.station[code].name


def _alike(number: str, typed: str) -> bool:
    """Spreadsheets drop leading zeros, and people the space in "IC 715"."""
    own, other = ("".join(each.split()).lstrip("0").casefold() for each in (number, typed))
    return own == other
