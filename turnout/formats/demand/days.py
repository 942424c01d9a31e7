"""Picks the counts of one service day from a table that has several."""

import datetime
from collections.abc import Callable, Collection

from turnout import words
from turnout.errors import InputError, Problem
from turnout.formats.dates import possible_dates, read_dates
from turnout.formats.demand.counts import Count
from turnout.formats.notes import Notes
from turnout.formats.problems import listed
from turnout.formats.text import fold

_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_KINDS = {
    **{word: {day} for day, name in enumerate(_NAMES) for word in (name, name[:3])},
    **{word: {0, 1, 2, 3, 4} for word in ("weekday", "workday", "working day", "mon fri")},
    "weekend": {5, 6},
}


def of_the_day(
    counts: list[Count],
    date: datetime.date | None,
    is_at_night: Callable[[Count], bool],
    file: str,
    notes: Notes,
) -> list[Count]:
    texts = {count.date for count in counts}
    if len(texts) <= 1:
        is_other = date and not any(date in dates.values() for dates in possible_dates(texts))
        if any(texts) and is_other:
            notes.guessed.append(f"Used the passengers counted on {listed(texts)} for {date}.")
        return counts
    try:
        if date is None:
            raise ValueError("The table has several days, and the case has no date to pick one.")
        if all(_kind(text) for text in texts):
            text = _of_its_kind(texts, date)
            kept = [count for count in counts if count.date == text]
        else:
            kept = _of_the_date(counts, read_dates(texts), date, is_at_night, notes)
    except ValueError as error:
        raise InputError(Problem(str(error), file, field="date")) from error
    if others := round(sum(c.passengers for c in counts) - sum(c.passengers for c in kept)):
        notes.dropped.append(f"Left out {words.count(others, 'passenger')} counted on other days.")
    return kept


def _kind(text: str) -> set[int]:
    return _KINDS.get(fold(text).removesuffix("s"), set())


def _of_its_kind(texts: Collection[str], date: datetime.date) -> str:
    fitting = [text for text in sorted(texts) if date.weekday() in _kind(text)]
    if not fitting:
        raise ValueError(f"The table has no counts for a {date:%A}, only {listed(sorted(texts))}.")
    return min(fitting, key=lambda text: len(_kind(text)))


def _of_the_date(
    counts: list[Count],
    dates: dict[str, datetime.date],
    date: datetime.date,
    is_at_night: Callable[[Count], bool],
    notes: Notes,
) -> list[Count]:
    """Of the date itself; else of the nearest same weekday, working day or weekend day."""

    def unlikeness(day: datetime.date) -> tuple[bool, bool, datetime.timedelta]:
        is_other_kind = (day.weekday() < 5) != (date.weekday() < 5)
        return day.weekday() != date.weekday(), is_other_kind, abs(day - date)

    days = {dates[count.date] for count in counts if not is_at_night(count)} or {*dates.values()}
    day = min(sorted(days), key=unlikeness)
    if day != date:
        notes.guessed.append(f"Used the passengers counted on {day:%A} {day} for {date}.")
    # The night that ends this service day is counted under the next date, if the table has it.
    night = next((other for other in dates.values() if (other - day).days == 1), day)
    return [c for c in counts if dates[c.date] == (night if is_at_night(c) else day)]
