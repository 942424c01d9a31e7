"""Trains, places and times as a dispatcher says them, and times as passengers know them."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from turnout.model.case import Case, once_per_case
from turnout.model.clock import format_minute, format_time
from turnout.model.movement import Movement
from turnout.model.network import Network
from turnout.model.service_day import moment_of
from turnout.model.timetable import Train

ADDED = {"train": "extra train", "empty": "empty train", "bus": "bus"}
_MOST_NAMED = 4
_LONGEST_NAME = 10
_LONGEST_NUMBER = 6
_DAY = 24 * 3600
_NIGHT_ENDS = dt.time(4)
_ANY_DAY = dt.date(2000, 1, 1)
_NEAR_DAYS = {1: "the next day", -1: "the day before"}


class Words:
    """For passengers, `minute` is a `WallClock`."""

    def __init__(
        self,
        network: Network,
        minute: Callable[[int], str] = format_minute,
        apart: Mapping[str, str] | None = None,
    ) -> None:
        self._network, self._minute, self._apart = network, minute, apart or {}

    @classmethod
    def for_orders(cls, case: Case) -> Self:
        """Two trains that would have one name are told apart."""
        return cls(case.network, apart=_told_apart(case))

    def station(self, code: str) -> str:
        return self._network.station[code].name

    def between(self, a: str, b: str) -> str:
        return f"between {self.station(a)} and {self.station(b)}"

    def train(self, train: Train) -> str:
        """As "train 1213 (07:00 S2 from Vallorbe)", or "the 07:00 S2 from Vallorbe"."""
        return self._named(train, f" from {self.station(train.calls[0].station)}")

    def train_at(self, train: Train, station: str) -> str:
        is_origin = station == train.calls[0].station
        name = self._named(train, "") if is_origin else self.train(train)
        return f"{name} at {self.station(station)}"

    def service(self, movement: Movement) -> str:
        if movement.train:
            return self.train(movement.train)
        first = movement.visits[0]
        origin = self.station(first.station)
        return f"the {self._minute(first.departure)} {ADDED[movement.kind]} from {origin}"

    def services(self, movements: Iterable[Movement]) -> str:
        names = [self.service(movement) for movement in movements]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
        return listed(names)

    def _named(self, train: Train, origin: str) -> str:
        is_plain = train.line == self.station(train.calls[0].station)
        line = "" if is_plain else _line(train) + " train" * train.line.isdecimal()
        name = self._minute(train.departure) + line + origin + self._apart.get(train.id, "")
        return f"train {own} ({name})" if (own := train_number(train)) else f"the {name}"


@once_per_case
def _told_apart(case: Case) -> dict[str, str]:
    """By train, what its name needs: where it goes or, failing that, which portion it is."""
    alike, found = defaultdict(list), {}
    for train in case.trains:
        origin = train.calls[0].station
        alike[train_number(train), train.departure // 60, _line(train), origin].append(train)
    for own in (own for own in alike.values() if len(own) > 1):
        ends = [case.network.station[train.calls[-1].station].name for train in own]
        for portion, (train, end) in enumerate(zip(own, ends, strict=True), 1):
            found[train.id] = f" to {end}" if ends.count(end) == 1 else f" [portion {portion}]"
    return found


@dataclass(frozen=True)
class WallClock:
    """Says a time of the service day as a station's clock shows it. Passengers know no 25:10."""

    day: dt.date | None = None
    timezone: str = "UTC"

    @classmethod
    def of(cls, case: Case) -> Self:
        return cls(case.settings.date, case.settings.timezone)

    def __call__(self, time: int) -> str:
        return f"{self._moment(time):%H:%M}"

    def dated(self, time: int, since: int | None = None) -> str:
        """With its date, unless it is in this day or its night, and within a day of `since`."""
        moment = self._moment(time)
        days = (moment.date() - (self.day or _ANY_DAY)).days
        is_tonight = days == 1 and moment.time() < _NIGHT_ENDS
        if days == 0 or (is_tonight and (since is None or time - since < _DAY)):
            return self(time)
        if self.day:
            return f"{moment:%a} {moment.day} {moment:%b} {self(time)}"
        further = f"{abs(days)} days {'later' if days > 0 else 'before'}"
        return f"{self(time)} {_NEAR_DAYS.get(days, further)}"

    def period(self, start: int, end: int) -> tuple[str, str]:
        """If the clocks go back within it, a time that comes twice has its zone: "02:30 CEST"."""
        first, last = self._moment(start), self._moment(end)

        def zone(moment: dt.datetime) -> str:
            comes_twice = moment.replace(fold=1 - moment.fold).utcoffset() != moment.utcoffset()
            return f" {moment:%Z}" if comes_twice and first.utcoffset() != last.utcoffset() else ""

        return self.dated(start) + zone(first), self.dated(end, start) + zone(last)

    def _moment(self, time: int) -> dt.datetime:
        return moment_of(self.day or _ANY_DAY, self.timezone if self.day else "UTC", time)


def time_and_line(time: int, train: Train) -> str:
    """As "07:10 S2", or the time alone if its line has no name that is said."""
    return format_minute(time) + _line(train)


def _line(train: Train) -> str:
    return f" {line_name(train.line)}" if is_short(train.line) else ""


def line_name(line: str) -> str:
    """A bare number would be heard as part of a time or a count."""
    return f"line {line}" if line.isdecimal() else line


def is_short(line: str) -> bool:
    """Whether a line's name is one that is said, such as S2, and not a description."""
    return len(line) <= _LONGEST_NAME


def train_number(train: Train) -> str | None:
    """With none of its own, its id if that looks like one."""
    is_number = train.id.isdecimal() and len(train.id) <= _LONGEST_NUMBER
    return train.number or (train.id if is_number else None)


def number(train: Train) -> str:
    """In brackets, to follow a name."""
    return f" ({own})" if (own := train_number(train)) else ""


def listed(names: Iterable[str], before_last: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {before_last} {last}" if others else last


def clock(time: int) -> str:
    """With seconds only where they matter."""
    return format_time(time) if time % 60 else format_minute(time)


def duration(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    if not minutes:
        return f"{rest} s"
    return f"{minutes} min {rest} s" if rest else f"{minutes} min"


def minutes_late(time: int, due: int) -> int:
    """Between the two as a clock without seconds shows them, so that the times add up."""
    return time // 60 - due // 60


def in_sentences(sentences: Iterable[str]) -> str:
    """With no stop after the last, and none doubled where a name ends in one."""
    first, *others = sentences
    for sentence in others:
        first = f"{first.removesuffix('.')}. {capitalised(sentence)}"
    return first


def count(things: int, one: str, many: str | None = None) -> str:
    return f"{things:,} {one if things == 1 else many or one + 's'}"


def capitalised(text: str) -> str:
    """`str.capitalize` would put the names in it into lower case."""
    return text[:1].upper() + text[1:]


def without_article(name: str) -> str:
    """A train's name as it stands in a table: "06:10 S2 from Vallorbe", or "1213 (06:10 …)"."""
    return name.removeprefix("the ").removeprefix("train ")
