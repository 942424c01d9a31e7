"""Trains, places and times as a dispatcher says them."""

from collections.abc import Iterable

from turnout.model.clock import format_minute, format_time
from turnout.model.movement import Movement
from turnout.model.network import Network
from turnout.model.timetable import Train

ADDED = {"train": "extra train", "empty": "empty train", "bus": "bus"}
_MOST_NAMED = 4
_LONGEST_NAME = 10
_LONGEST_NUMBER = 6


class Words:
    def __init__(self, network: Network) -> None:
        self._network = network

    def station(self, code: str) -> str:
        return self._network.station[code].name

    def between(self, a: str, b: str) -> str:
        return f"between {self.station(a)} and {self.station(b)}"

    def train(self, train: Train) -> str:
        return f"{_by_time(train)} from {self.station(train.calls[0].station)}{number(train)}"

    def train_at(self, train: Train, station: str) -> str:
        is_origin = station == train.calls[0].station
        name = _by_time(train) + number(train) if is_origin else self.train(train)
        return f"{name} at {self.station(station)}"

    def service(self, movement: Movement) -> str:
        if movement.train:
            return self.train(movement.train)
        first = movement.visits[0]
        origin = self.station(first.station)
        return f"the {format_minute(first.departure)} {ADDED[movement.kind]} from {origin}"

    def services(self, movements: Iterable[Movement]) -> str:
        names = [self.service(movement) for movement in movements]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} more"]
        return listed(names)


def _by_time(train: Train) -> str:
    return f"the {time_and_line(train.departure, train)}"


def time_and_line(time: int, train: Train) -> str:
    """As "07:10 S2", or the time alone if its line has no name that is said."""
    return format_minute(time) + (f" {train.line}" if is_short(train.line) else "")


def is_short(line: str) -> bool:
    """Whether a line's name is one that is said, such as S2, and not a description."""
    return len(line) <= _LONGEST_NAME


def number(train: Train) -> str:
    """In brackets, if its id is a train number."""
    return f" ({train.id})" if train.id.isdecimal() and len(train.id) <= _LONGEST_NUMBER else ""


def listed(names: Iterable[str], before_last: str = "and") -> str:
    *others, last = names
    return f"{', '.join(others)} {before_last} {last}" if others else last


def clock(time: int) -> str:
    """With seconds only where they matter."""
    return format_time(time) if time % 60 else format_minute(time)


def wall_clock(time: int) -> str:
    """Passengers know no 25:10."""
    return format_minute(time % (24 * 3600))


def duration(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    if not minutes:
        return f"{rest} s"
    return f"{minutes} min {rest} s" if rest else f"{minutes} min"


def count(things: int, one: str, many: str | None = None) -> str:
    return f"{things:,} {one if things == 1 else many or one + 's'}"


def capitalised(text: str) -> str:
    """`str.capitalize` would put the names in it into lower case."""
    return text[:1].upper() + text[1:]


def without_article(name: str) -> str:
    """A train's name as it stands in a table: "06:10 S2 from Vallorbe"."""
    return name.removeprefix("the ")
