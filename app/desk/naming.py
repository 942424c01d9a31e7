"""Disruptions in words."""

from turnout.model.clock import format_minute
from turnout.model.disruption import Closure, Disruption
from turnout.model.network import Network


def place(disruption: Disruption, network: Network) -> str:
    return ", ".join(dict.fromkeys(stretch(closure, network) for closure in disruption.closures))


def period(disruption: Disruption) -> str:
    closures = disruption.closures
    start, end = min(c.start for c in closures), max(c.end for c in closures)
    words = [f"{format_minute(start)}–{format_minute(end)}"]
    if all(closure.tracks is not None for closure in closures):
        words.append("partly open")
    if disruption.now is not None:
        words.append("sudden")
    return ", ".join(words)


def stretch(closure: Closure, network: Network) -> str:
    ends = dict.fromkeys((closure.stations[0], closure.stations[-1]))
    return " – ".join(network.station[code].name for code in ends)


def headline(closure: Closure, network: Network) -> str:
    """Such as "Lausanne – Renens closed 07:05–08:20"."""
    state = " closed"
    if closure.tracks is not None:
        state = ": one track closed" if closure.tracks == 1 else f": {closure.tracks} tracks closed"
    start, end = format_minute(closure.start), format_minute(closure.end)
    when = f"from {start}, assumed until {end}" if closure.end_assumed else f"{start}–{end}"
    return f"{stretch(closure, network)}{state} {when}"
