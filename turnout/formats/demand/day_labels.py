"""What labels such as `Weekends/holiday`, `Mon-Thu` or `Mar 26` say about the day of a count."""

import datetime
import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from turnout.formats.dates import possible_dates
from turnout.formats.text import fold

_WORKING, _WEEKEND = frozenset(range(5)), frozenset({5, 6})
_DAY_NAMES = (
    "monday montag lundi lunes lunedi maandag",
    "tuesday dienstag mardi martes martedi dinsdag",
    "wednesday mittwoch mercredi miercoles mercoledi woensdag",
    "thursday donnerstag jeudi jueves giovedi donderdag",
    "friday freitag vendredi viernes venerdi vrijdag",
    "saturday samstag samedi sabado sabato zaterdag",
    "sunday sonntag dimanche domingo domenica zondag",
)
_SHORT_NAMES = (
    "mon mo",
    "tue tu di",
    "wed we mi",
    "thu thur th do",
    "fri fr",
    "sat sa",
    "sun su so",
)
_DAYS = {name: day for day, names in enumerate(_DAY_NAMES) for name in names.split()}
_SHORT = {name: day for day, names in enumerate(_SHORT_NAMES) for name in names.split()}
_GROUPS = {
    **dict.fromkeys(("weekday", "workday", "workingday", "businessday", "midweek"), _WORKING),
    **dict.fromkeys(("wd", "wkdy", "wkday", "werktag", "wochentag", "werkdag", "ouvre"), _WORKING),
    **dict.fromkeys(("ouvrable", "laborable", "laboral", "feriale"), _WORKING),
    **dict.fromkeys(("weekend", "wknd", "wkend", "wochenende"), _WEEKEND),
}
_HOLIDAYS = {"holiday", "feiertag", "ferie", "festivo", "feestdag"}
_EVERY_DAY = {"all", "all days", "daily", "every day"}
_TWO_WORDS = re.compile(r"\b(week|work|working|business) (day|end)")
_WORD = r"(?<![^\W\d_])([^\W\d_]+)"
"""From its start, or a long cell would be searched once for each of its letters."""
_RANGE = re.compile(rf"{_WORD}\.?\s*(?:[-–—_]|\s(?:to|bis|through|thru)\s)\s*{_WORD}", re.I)

_MONTH_NAMES = (
    "january januar janvier enero gennaio januari",
    "february februar fevrier febrero febbraio februari",
    "march marz mars marzo maart",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september sept septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in (names[:3], *names.split())
}
_YEAR = r"(?P<year>199\d|20[0-5]\d)"
_OTHER_PERIOD = re.compile(
    rf"(?:{_YEAR} ?)?(?:q[1-4]|(?:w|wk|kw|week|fy) ?\d+|spring|summer|autumn|fall|winter)(?: \d+)?"
)
_DAY_OF_A_MONTH = re.compile(r"\d\d? ([a-z]+)")
_MONTH_SPELLINGS = (
    re.compile(rf"{_YEAR}(?: |m| m)(?P<month>\d\d?|[a-z]+)"),
    re.compile(rf"{_YEAR}(?P<month>\d\d)"),
    re.compile(rf"(?P<month>\d\d?|[a-z]+) {_YEAR}"),
    re.compile(r"(?P<month>[a-z]+)(?: ?(?P<year>\d\d))?"),
)


class Kind(NamedTuple):
    """A kind of day. Labels that differ only in spelling give equal kinds."""

    weekdays: frozenset[int]
    """Monday is 0. Holidays alone have none."""
    has_holidays: bool = False
    rest: tuple[str, ...] = ()
    """The label's other words, such as `summer`."""


class Month(NamedTuple):
    """A month, a month of any year, or a whole year."""

    year: int | None
    number: int | None

    def __str__(self) -> str:
        name = _MONTH_NAMES[self.number - 1].split()[0].title() if self.number else ""
        return f"{name} {self.year or ''}".strip()


@lru_cache(maxsize=4096)
def kind_of(label: str) -> Kind | None:
    if fold(label) in _EVERY_DAY:
        return Kind(_WORKING | _WEEKEND)
    words = [_singular(word) for word in _TWO_WORDS.sub(r"\1\2", fold(label)).split()]
    # "We" and "sun" are days only among days.
    is_terse = all(w in _SHORT or w in _DAYS or w in {*_HOLIDAYS, "to", "and"} for w in words)
    names = _DAYS | _SHORT if is_terse else _DAYS
    days = {names[word] for word in words if word in names}
    days.update(day for word in words for day in _GROUPS.get(word, ()))
    for ends in _RANGE.findall(label):
        first, last = (names.get(_singular(fold(end))) for end in ends)
        if first is not None and last is not None:
            days.update((first + step) % 7 for step in range((last - first) % 7))
    has_holidays = not _HOLIDAYS.isdisjoint(words)
    if not days and not has_holidays:
        return None
    if words[0] in ("non", "not"):
        days, has_holidays = {*range(7)} - days, False
    known = {*names, *_GROUPS, *_HOLIDAYS, "to", "and"}
    has_holidays &= {"non", "not", "excluding", "except", "excl"}.isdisjoint(words)
    return Kind(frozenset(days), has_holidays, tuple(word for word in words if word not in known))


def _singular(word: str) -> str:
    return word if word in _DAYS else word.removesuffix("s")


def kinds_of(labels: Collection[str]) -> dict[str, Kind]:
    """Those of a column's labels that are kinds of day. Beside `WD`, `WE` is no Wednesday."""
    kinds = {label: kind for label in labels if (kind := kind_of(label))}
    if any(kind.weekdays == _WORKING for kind in kinds.values()):
        kinds |= {label: Kind(_WEEKEND) for label in kinds if fold(label) == "we"}
    return kinds


@lru_cache(maxsize=4096)
def month_of(label: str) -> Month | None:
    for spelling in _MONTH_SPELLINGS:
        if found := spelling.fullmatch(fold(label)):
            name, year = found["month"], found["year"]
            number = int(name) if name.isdecimal() else _MONTHS.get(name, 0)
            if 1 <= number <= 12:
                return Month(int(year) + 2000 * (len(year) == 2) if year else None, number)
    return None


def is_year(label: str) -> bool:
    return re.fullmatch(_YEAR, label) is not None


def names_a_day(label: str) -> bool:
    """Whether it is a date, a kind of day or a longer period, and could be no plain number."""
    if label.isdecimal():
        return len(label) in (6, 8) and bool(month_of(label[:6]))
    day = _DAY_OF_A_MONTH.fullmatch(fold(label))
    is_other = (day and day[1] in _MONTHS) or _OTHER_PERIOD.fullmatch(fold(label))
    return bool(kind_of(label) or month_of(label) or is_other or _is_date(label))


def _is_date(label: str) -> bool:
    return len(re.findall(r"[^\W_]+", label)) > 2 and bool(possible_dates([label]))


def are_days(labels: Collection[str]) -> bool:
    """Whether most of them name a day. A long column is judged by its first few."""
    some = sorted(filter(None, labels))[:40]
    return 2 * sum(map(names_a_day, some)) > len(some)


def likest(kinds: Mapping[str, Kind], date: datetime.date) -> list[str]:
    """The labels that fit the date most narrowly; if none fits, those of the likest days."""
    day = date.weekday()

    def unlikeness(label: str) -> tuple[int, bool, int, bool, bool]:
        days, has_holidays, rest = kinds[label]
        alike = days & (_WORKING if day in _WORKING else _WEEKEND)
        apart = min((abs(day - other) for other in alike or days), default=7)
        return (not alike) * 7 + apart, not days, len(days), has_holidays, bool(rest)

    least = min(map(unlikeness, kinds))
    return sorted(label for label in kinds if unlikeness(label) == least)
