"""The trains and stations that the rows of a table of duties or rotations name."""

from collections import defaultdict
from collections.abc import Callable

from turnout.formats.problems import did_you_mean
from turnout.formats.stations import StationFinder
from turnout.model.case import Case
from turnout.model.timetable import Train
from turnout.words import clock

_DAY, _SMALL_HOURS_END = 24 * 3600, 7 * 3600

Report = Callable[[int, str, str], None]
"""Told of each fault: the row's index, the column and the cause."""


class UnfitError(Exception):
    """With the column and the cause."""


class Names:
    def __init__(self, case: Case) -> None:
        self._case, self._finder = case, StationFinder(case.network)
        self._numbered: dict[str | None, list[Train]] = defaultdict(list)
        for train in case.trains:
            self._numbered[train.number].append(train)
        self._hints = 30

    def of(self, code: str) -> str:
        return self._case.network.station[code].name

    def station(self, text: str | None, column: str) -> str | None:
        if not text or text in self._case.network.station:
            return text or None
        try:
            return self._finder.find(text)
        except ValueError as error:
            raise UnfitError(column, str(error)) from None

    def train(self, text: str | None) -> Train:
        """By its id, or else its number."""
        if not text:
            raise UnfitError("train", "Name the train, or give another role.")
        if text in self._case.train:
            return self._case.train[text]
        if len(found := self._numbered.get(text, [])) == 1:
            return found[0]
        if found:
            raise UnfitError("train", f"{len(found)} trains have the number {text}. Give the id.")
        self._hints -= 1
        hint = did_you_mean(text, self._case.train) if self._hints > 0 else ""
        raise UnfitError("train", f"There is no train {text!r}.{hint}")


def if_after_midnight(time: int, last: int) -> str:
    """A hint for a time in the small hours, where the rest of that day's work ends at `last`."""
    is_next_day = time < _SMALL_HOURS_END and last > time + _DAY / 2
    return f" If {clock(time)} is after midnight, write {clock(time + _DAY)}." * is_next_day
