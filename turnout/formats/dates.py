"""A column of dates, read as a whole: one 13/03/2026 tells what 10/03/2026 means."""

import re
from collections.abc import Collection
from datetime import date, datetime, timedelta

from turnout.formats.problems import listed

_SPELLINGS = (
    *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d.%m.%y"),
    *("%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y", "%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y"),
    *("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%B %d, %Y"),
)
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?Z?|12:00(?::00)? AM)$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.IGNORECASE)
_SPREADSHEET_DAY_0 = date(1899, 12, 30)


def possible_dates(texts: Collection[str]) -> list[dict[str, date]]:
    """Each distinct way to read all the texts in one spelling. There may be none, or two."""
    found: list[dict[str, date]] = []
    for spelling in _SPELLINGS:
        try:
            reading = {text: _date(text, spelling) for text in texts}
        except ValueError:
            continue
        if reading not in found:
            found.append(reading)
    return found


def read_dates(texts: Collection[str]) -> dict[str, date]:
    """Raises ValueError unless there is just one way to read them."""
    found = possible_dates(texts)
    if len(found) == 1:
        return found[0]
    fault = "could have the day or the month first" if found else "are not dates of one spelling"
    raise ValueError(f"{listed(map(repr, sorted(texts)))} {fault}. Write YYYY-MM-DD.")


def _date(text: str, spelling: str) -> date:
    if re.fullmatch(r"\d{5}", text):
        return _SPREADSHEET_DAY_0 + timedelta(days=int(text))
    return datetime.strptime(_MIDNIGHT.sub("", _WEEKDAY.sub("", text)), spelling).date()
