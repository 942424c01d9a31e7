"""The trouble itself, in words for passengers. Alerts and announcements share them."""

from typing import NamedTuple

from turnout.model.clock import format_minute
from turnout.model.disruption import Closure
from turnout.model.network import Network
from turnout.words import Words


class News(NamedTuple):
    head: str
    text: str
    """A whole sentence, with the times."""


def closure_news(closure: Closure, network: Network) -> News:
    words, first, last = Words(network), closure.stations[0], closure.stations[-1]
    if closure.is_station:
        head = f"{words.station(first)} is closed"
    elif lets_trains_through(closure, network):
        head = f"Delays {words.between(first, last)}"
    else:
        head = f"No trains {words.between(first, last)}"
    until = "further notice" if closure.end_assumed else f"about {wall_clock(closure.end)}"
    return News(head, f"{head} from {wall_clock(closure.start)} until {until}.")


def lets_trains_through(closure: Closure, network: Network) -> bool:
    sections = map(network.section, closure.stations, closure.stations[1:])
    return not closure.is_station and all(s and closure.tracks_left(s) for s in sections)


def wall_clock(time: int) -> str:
    """Passengers know no 25:10."""
    return format_minute(time % (24 * 3600))
