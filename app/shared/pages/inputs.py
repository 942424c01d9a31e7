"""Stations, times and numbers as they are typed into a form."""

import re

from turnout.formats.stations import StationFinder
from turnout.model.network import Network

_QUICK_TIME = re.compile(r"(\d{1,2})[.h ]?(\d\d)")


def typed_names(network: Network) -> dict[str, str]:
    """What to type for each station: its name, or its code where the name would not find it."""
    finder = StationFinder(network)

    def typed(code: str, name: str) -> str:
        try:
            return name if finder.find(name) == code else code
        except ValueError:
            return code

    return {station.code: typed(station.code, station.name) for station in network.stations}


def typed_time(text: str) -> str:
    """Someone on the phone types 705 or 7.05 for 07:05."""
    quick = _QUICK_TIME.fullmatch(text.strip())
    return ":".join(quick.groups()) if quick else text.strip()


def typed_number(text: str) -> str:
    return text.strip().replace(",", ".")


def with_date(date: str, time: str) -> str:
    """Of two inputs, what a file has as one."""
    return f"{date.strip()} {time}" if date.strip() and time else time
