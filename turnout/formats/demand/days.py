"""Picks the counts of one service day from a table that has several days, months or years."""

import datetime
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from turnout import words
from turnout.errors import InputError, Problem
from turnout.formats.dates import possible_dates, read_dates
from turnout.formats.demand.counts import Count
from turnout.formats.demand.day_columns import DayColumn
from turnout.formats.demand.day_labels import (
    Kind,
    Month,
    is_year,
    kind_of,
    kinds_of,
    likest,
    month_of,
)
from turnout.formats.demand.shapes import Counted
from turnout.formats.notes import Notes
from turnout.formats.problems import listed

_SATURDAY = 5


@dataclass(frozen=True)
class Day:
    counts: list[Count]
    guessed: tuple[str, ...]
    """For the case's settings: whether the counts may be of another kind of day."""


def of_the_day(
    table: Counted,
    date: datetime.date | None,
    is_at_night: Callable[[Count], bool],
    notes: Notes,
) -> Day:
    """A day that the table lacks gets the likest one, so that it can run. The notes say so."""
    counts = [count for count in table.counts if count.passengers]
    choice = _Choice(counts, date, is_at_night, table.file)
    columns = sorted(enumerate(table.day_columns), key=lambda each: choice.order(*each))
    for place, column in columns:
        choice.narrow(place, column)
    if table.stated_day and not choice.weekdays and (kind := kind_of(table.stated_day)):
        choice.taken, choice.weekdays = repr(table.stated_day), kind.weekdays
    others = sum(c.passengers for c in counts) - sum(c.passengers for c in choice.counts)
    if people := round(others / (2 if any(c.origin is None for c in counts) else 1)):
        notes.dropped.append(f"Left out {words.count(people, 'passenger')} counted on other days.")
    if choice.months:
        took = f"Took the counts of {' of '.join(choice.months[::-1])}"
        how = "" if table.is_divided else ", and read each figure as one day's"
        notes.guessed.append(f"{took}{how}.")
    return Day(choice.counts, _told(choice, date, notes) if date else ())


def _told(choice: "_Choice", date: datetime.date, notes: Notes) -> tuple[str, ...]:
    day = date.weekday()
    is_alike = any(max(day, _SATURDAY - 1) == max(d, _SATURDAY - 1) for d in choice.weekdays or ())
    if choice.weekdays is not None and not is_alike:
        notes.guessed.append(
            f"The table has no counts for a {date:%A}. Used those of {choice.taken} unchanged "
            f"for {date}, so their number and hours may be far out."
        )
        return ("demand.other_day",)
    if choice.is_stand_in:
        notes.guessed.append(f"Used the passengers counted on {choice.taken} for {date}.")
    elif choice.taken:
        notes.read.append(f"Took the counts of {choice.taken}.")
    if choice.weekdays is None and day >= _SATURDAY:
        notes.guessed.append(
            f"The table does not say which kind of day was counted. Used it unchanged for "
            f"{date:%A} {date}: if it is a weekday's, that is too many."
        )
        return ("demand.any_day",)
    return ()


class _Choice:
    """Narrows the counts down by one column after another."""

    def __init__(
        self,
        counts: list[Count],
        date: datetime.date | None,
        is_at_night: Callable[[Count], bool],
        file: str,
    ) -> None:
        self.counts = counts
        self.taken = ""
        """The day or kind of day that is left, in words."""
        self.weekdays: Collection[int] | None = None
        self.is_stand_in = False
        self.months: list[str] = []
        self._date, self._is_at_night, self._file = date, is_at_night, file
        self._dated: int | None = None

    def order(self, place: int, column: DayColumn) -> int:
        """Dates first, as they mostly settle the rest. A year comes before its month."""
        labels = self._labels(place)
        if months := _months(labels, column):
            return 3 if any(month.number for month in months.values()) else 2
        return 1 if _kinds(labels) else 0 if len(possible_dates(labels)) == 1 else 4

    def narrow(self, place: int, column: DayColumn) -> None:
        labels = self._labels(place)
        if not any(labels) or self._follows_the_date(place):
            return
        months, kinds = _months(labels, column), _kinds(labels)
        is_read = months or (possible_dates(labels) and self._dated is None)
        is_trusted = (column.is_sure and self._dated is None) or (column.unit and is_read)
        # Remarks such as "Shut on Sunday" are no kinds of day.
        are_kinds = kinds and (column.unit or not any(kind.rest for kind in kinds.values()))
        if not (
            are_kinds or is_trusted or (months and len(labels) == 1) or self._tells_apart(place)
        ):
            return
        try:
            if self._date is None:
                if len(labels) > 1:
                    raise ValueError("It has several days, and the case has no date to pick one.")
            elif months:
                self._by_month(place, months, self._date)
            elif kinds:
                self._by_kind(place, kinds, self._date)
            elif len(labels) == 1:
                self._one_date(place, labels, self._date)
            elif not all(labels):
                raise ValueError("Some rows leave this empty. Fill it in for each.")
            elif any(possible_dates([label]) for label in labels):
                self._by_date(place, read_dates(labels), self._date)
            else:
                texts = listed(map(repr, sorted(labels)))
                raise ValueError(f"It is unclear which of {texts} is for {self._date}.")
        except ValueError as error:
            cause = (
                f"{error} To read one of them, choose it under “How to read the counts”, or with "
                f'--demand-only "{column.name}={max(labels)}". --demand-add-up adds them up.'
            )
            raise InputError(Problem(cause, self._file, field=column.name)) from error

    def _labels(self, place: int) -> set[str]:
        return {count.days[place] for count in self.counts}

    def _follows_the_date(self, place: int) -> bool:
        if self._dated is None:
            return False
        both = {(count.days[self._dated], count.days[place]) for count in self.counts}
        return len(both) == len(self._labels(self._dated))

    def _tells_apart(self, place: int) -> bool:
        """Whether some stations and time come under more than one of its labels."""
        first: dict[object, str] = {}
        return any(first.setdefault(c.key, c.days[place]) != c.days[place] for c in self.counts)

    def _keep(self, place: int, labels: Collection[str]) -> None:
        self.counts = [count for count in self.counts if count.days[place] in labels]

    def _by_month(self, place: int, months: Mapping[str, Month], date: datetime.date) -> None:
        def unlikeness(month: Month) -> tuple[int, int, int]:
            apart = (month.number or date.month) - date.month
            if month.year is None:
                return min(apart % 12, -apart % 12), 0, apart
            apart += 12 * (month.year - date.year)
            # The same month of last year is liker than any other, for the seasons.
            return apart not in (0, -12), abs(apart), apart

        month = min(months.values(), key=unlikeness)
        self._keep(place, {label for label, own in months.items() if own == month})
        self.months.append(str(month))

    def _by_kind(self, place: int, kinds: Mapping[str, Kind], date: datetime.date) -> None:
        labels = likest(kinds, date)
        if len({kinds[label] for label in labels}) > 1:
            raise ValueError(f"A {date:%A} could be {listed(map(repr, labels), 'or')}.")
        is_lacking = date.weekday() not in kinds[labels[0]].weekdays
        if is_lacking and (unknown := sorted(self._labels(place) - kinds.keys())):
            raise ValueError(f"A {date:%A} could be {listed(map(repr, unknown + labels), 'or')}.")
        self._keep(place, labels)
        self.taken, self.weekdays = repr(labels[0]), kinds[labels[0]].weekdays
        self.is_stand_in = is_lacking

    def _one_date(self, place: int, labels: set[str], date: datetime.date) -> None:
        if self.weekdays is not None:
            return
        days = {day for reading in possible_dates(labels) for day in reading.values()}
        self._dated = place if days else self._dated
        if date in days:
            self.weekdays = {date.weekday()}
        elif days or not self.taken:
            self.taken, self.is_stand_in = listed(labels), True
            self.weekdays = {day.weekday() for day in days} if len(days) == 1 else None

    def _by_date(self, place: int, dates: Mapping[str, datetime.date], date: datetime.date) -> None:
        """Of the date itself; else of the nearest same weekday, working day or weekend day."""

        def unlikeness(day: datetime.date) -> tuple[bool, bool, datetime.timedelta]:
            is_other_kind = (day.weekday() < _SATURDAY) != (date.weekday() < _SATURDAY)
            return day.weekday() != date.weekday(), is_other_kind, abs(day - date)

        by_day = {dates[c.days[place]] for c in self.counts if not self._is_at_night(c)}
        day = min(sorted(by_day or dates.values()), key=unlikeness)
        # The night that ends this service day is counted under the next date, if the table has it.
        night = next((other for other in dates.values() if (other - day).days == 1), day)
        self.counts = [
            count
            for count in self.counts
            if dates[count.days[place]] == (night if self._is_at_night(count) else day)
        ]
        self.taken, self.weekdays = f"{day:%A} {day}", {day.weekday()}
        self.is_stand_in, self._dated = day != date, place


def _kinds(labels: Collection[str]) -> dict[str, Kind]:
    """Empty unless most are kinds of day. The others, such as `Strike`, are never picked."""
    kinds = kinds_of(labels)
    is_dated = any(possible_dates([label]) for label in kinds)
    return kinds if 2 * len(kinds) > len(labels) and all(labels) and not is_dated else {}


def _months(labels: Collection[str], column: DayColumn) -> dict[str, Month]:
    """Empty unless all are months, or all are years."""
    if all(map(is_year, labels)):
        return {label: Month(int(label), None) for label in labels}
    if column.unit == "month" and all(t.isdecimal() and 0 < int(t[:3]) <= 12 for t in labels):
        return {label: Month(None, int(label)) for label in labels}
    months = {label: month for label in labels if (month := month_of(label))}
    if len(months) == len(labels):
        return months
    # A spreadsheet makes the first of March of `Mar 26`.
    for dates in possible_dates(labels):
        is_first = all(day.day == 1 for day in dates.values())
        if is_first and (column.unit == "month" or len(dates) > 2):
            return {label: Month(day.year, day.month) for label, day in dates.items()}
    if column.unit == "month" and len(found := possible_dates(labels)) == 1:
        months = {label: Month(day.year, day.month) for label, day in found[0].items()}
        return months if len({*months.values()}) == len(months) else {}
    return {}
