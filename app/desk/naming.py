"""Disruptions in words."""

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.disruption import Closure, Delay, Disruption
from turnout.model.network import Network
from turnout.words import Words, count


def place(disruption: Disruption, case: Case) -> str:
    """With `period`, its name in a list."""
    if disruption.closures:
        return ", ".join(dict.fromkeys(stretch(c, case.network) for c in disruption.closures))
    first, *others = dict.fromkeys(delay.train for delay in disruption.delays)
    return count(1 + len(others), "late train") if others else _train(first, case)


def period(disruption: Disruption, case: Case) -> str:
    closures = disruption.closures
    if not closures:
        start = min(case.train[d.train].calls[d.position].departure for d in disruption.delays)
        time = start if disruption.now is None else disruption.now
        return f"{format_minute(time)}, {_lateness(disruption.delays)} late"
    start, end = min(c.start for c in closures), max(c.end for c in closures)
    words = [f"{format_minute(start)}–{format_minute(end)}"]
    if all(closure.tracks is not None for closure in closures):
        words.append("partly open")
    if disruption.now is not None:
        words.append("sudden")
    return ", ".join(words)


def title(disruption: Disruption, case: Case) -> str:
    parts = [closure_line(closure, case.network) for closure in disruption.closures]
    delays = disruption.delays
    if len(delays) > 1:
        trains = count(len({delay.train for delay in delays}), "train")
        return "; ".join([*parts, f"{trains}, {_lateness(delays)} late"])
    return "; ".join([*parts, *(delay_line(delay, case) for delay in delays)])


def stretch(closure: Closure, network: Network) -> str:
    ends = dict.fromkeys((closure.stations[0], closure.stations[-1]))
    return " – ".join(network.station[code].name for code in ends)


def closure_line(closure: Closure, network: Network) -> str:
    """Such as "Lausanne – Renens closed 07:05–08:20"."""
    state = " closed"
    if closure.tracks is not None:
        state = ": one track closed" if closure.tracks == 1 else f": {closure.tracks} tracks closed"
    start, end = format_minute(closure.start), format_minute(closure.end)
    when = f"from {start}, assumed until {end}" if closure.end_assumed else f"{start}–{end}"
    return f"{stretch(closure, network)}{state} {when}"


def delay_line(delay: Delay, case: Case) -> str:
    """Such as "06:10 S2 from Vallorbe, 7 min late at Cossonay"."""
    station = case.network.station[case.train[delay.train].calls[delay.position].station]
    at = f" at {station.name}" if delay.position else ""
    return f"{_train(delay.train, case)}, {_lateness((delay,))} late{at}"


def _train(train: str, case: Case) -> str:
    return Words(case.network).train(case.train[train]).removeprefix("the ")


def _lateness(delays: tuple[Delay, ...]) -> str:
    minutes = sorted(round(delay.seconds / 60, 1) for delay in delays)
    return " to ".join(dict.fromkeys(f"{each:g}" for each in (minutes[0], minutes[-1]))) + " min"
