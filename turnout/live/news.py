"""The trouble itself, in words for passengers. Alerts and announcements share them."""

from typing import NamedTuple

from turnout.model.disruption import Closure
from turnout.model.network import Network
from turnout.words import Words, wall_clock


class News(NamedTuple):
    head: str
    text: str
    """A whole sentence, with the times."""


def closure_news(closure: Closure, network: Network) -> News:
    words, first, last = Words(network), closure.stations[0], closure.stations[-1]
    if closure.failure:
        place = f"at {words.station(first)}" if closure.is_station else words.between(first, last)
        head = f"A broken-down train is disrupting services {place}"
    elif closure.no_stop:
        head = f"Trains do not stop at {words.station(first)}"
    elif closure.is_station:
        head = f"{words.station(first)} is closed"
    elif closure.nature == "speed_limit":
        head = f"Trains run slowly {words.between(first, last)}"
    elif lets_trains_through(closure, network):
        head = f"Delays {words.between(first, last)}"
    else:
        head = f"No trains {words.between(first, last)}"
    until = "further notice" if closure.end_assumed else f"about {wall_clock(closure.end)}"
    text = f"{head} from {wall_clock(closure.start)} until {until}."
    if closure.setup:
        ready = wall_clock(min(closure.start + closure.setup, closure.end))
        text += f" No trains run there until about {ready}."
    return News(head, text)


def lets_trains_through(closure: Closure, network: Network) -> bool:
    if closure.is_station:
        return closure.failure is not None
    sections = map(network.section, closure.stations, closure.stations[1:])
    return all(s and closure.tracks_left(s) for s in sections)
