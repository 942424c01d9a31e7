"""Disruptions, and the work done on them, in words."""

from turnout.model.case import Case
from turnout.model.clock import format_minute
from turnout.model.disruption import Closure, Delay, Disruption, FleetCut
from turnout.model.fleet import cut_trains, directions, units_needed
from turnout.model.movement import as_published
from turnout.model.network import Network
from turnout.model.result import Result
from turnout.words import Words, count, duration, listed, without_article


def place(disruption: Disruption, case: Case) -> str:
    """With `period`, its name in a list."""
    if disruption.fleet:
        return listed(disruption.fleet.lines)
    if disruption.closures:
        return ", ".join(dict.fromkeys(stretch(c, case.network) for c in disruption.closures))
    first, *others = dict.fromkeys(delay.train for delay in disruption.delays)
    return count(1 + len(others), "late train") if others else _train(first, case)


def period(disruption: Disruption, case: Case) -> str:
    closures, cut = disruption.closures, disruption.fleet
    if cut:
        means = count(cut.keep, "train") if cut.keep else count(cut.units or 0, "unit")
        return f"{format_minute(cut.start)}–{format_minute(cut.end)}, {means}"
    if not closures:
        start = min(case.train[d.train].calls[d.position].departure for d in disruption.delays)
        time = start if disruption.now is None else disruption.now
        return f"{format_minute(time)}, {_lateness(disruption.delays)} late"
    start, end = min(c.start for c in closures), max(c.end for c in closures)
    words = [f"{format_minute(start)}–{format_minute(end)}"]
    if all(closure.tracks is not None for closure in closures):
        words += dict.fromkeys(map(_in_short, closures))
    if disruption.now is not None and not disruption.failures:
        words.append("sudden")
    return ", ".join(words)


def title(disruption: Disruption, case: Case) -> str:
    parts = [fleet_line(disruption.fleet, case)] if disruption.fleet else []
    parts += [trouble_line(closure, case) for closure in disruption.closures]
    delays = disruption.delays
    if len(delays) > 1:
        trains = count(len({delay.train for delay in delays}), "train")
        return "; ".join([*parts, f"{trains}, {_lateness(delays)} late"])
    return "; ".join([*parts, *(delay_line(delay, case) for delay in delays)])


def effort(result: Result) -> str:
    """What a search has done."""
    if result.fleet is None:
        return f"{count(result.search.evaluations, 'plan')} tried"
    gap = result.fleet.gap
    return (
        f"proved within {gap:.1%} of the best possible"
        if gap >= 0.0005
        else "proved the best possible"
    )


def stretch(closure: Closure, network: Network) -> str:
    ends = dict.fromkeys((closure.stations[0], closure.stations[-1]))
    return " – ".join(network.station[code].name for code in ends)


def closure_line(closure: Closure, network: Network) -> str:
    """Such as "Lausanne – Renens closed 07:05–08:20"."""
    state = " closed" if closure.tracks is None else f": {_state(closure)}"
    terms = [f"{closure.speed_kmh:g} km/h"] if closure.speed_kmh and closure.tracks else []
    terms += [f"{duration(closure.setup)} to set up"] if closure.setup else []
    return ", ".join([f"{stretch(closure, network)}{state} {_when(closure)}", *terms])


def trouble_line(closure: Closure, case: Case) -> str:
    """As `closure_line`, but it names a failed train."""
    if closure.failure is None:
        return closure_line(closure, case.network)
    words, stations = Words(case.network), closure.stations
    where = f"at {words.station(stations[0])}" if closure.is_station else words.between(*stations)
    return f"{_train(closure.failure.train, case)} failed {where}, {_when(closure)}"


def _state(closure: Closure) -> str:
    if closure.nature != "closure":
        return _in_short(closure)
    return "one track closed" if closure.tracks == 1 else f"{closure.tracks} tracks closed"


def _in_short(closure: Closure) -> str:
    if closure.speed_kmh:
        return "partly open at " * bool(closure.tracks) + f"{closure.speed_kmh:g} km/h"
    return {"no_stop": "no stopping", "failure": "failed train"}.get(closure.nature, "partly open")


def _when(closure: Closure) -> str:
    start, end = format_minute(closure.start), format_minute(closure.end)
    return f"from {start}, assumed until {end}" if closure.end_assumed else f"{start}–{end}"


def delay_line(delay: Delay, case: Case) -> str:
    """Such as "06:10 S2 from Vallorbe, 7 min late at Cossonay"."""
    station = case.network.station[case.train[delay.train].calls[delay.position].station]
    at = f" at {station.name}" if delay.position else ""
    return f"{_train(delay.train, case)}, {_lateness((delay,))} late{at}"


def fleet_line(cut: FleetCut, case: Case) -> str:
    """Such as "C4 with 9 of 25 trains each way, 06:00–09:00"."""
    trains = cut_trains(case, cut)
    if cut.keep is None:
        means = f"{cut.units} of {count(units_needed(case, map(as_published, trains)), 'unit')}"
    else:
        ways = directions(trains)
        means = f"{cut.keep} of {count(max(map(len, ways)), 'train')}" + " each way" * (
            len(ways) > 1
        )
    return f"{listed(cut.lines)} with {means}, {format_minute(cut.start)}–{format_minute(cut.end)}"


def _train(train: str, case: Case) -> str:
    return without_article(Words(case.network).train(case.train[train]))


def _lateness(delays: tuple[Delay, ...]) -> str:
    minutes = sorted(round(delay.seconds / 60, 1) for delay in delays)
    return " to ".join(dict.fromkeys(f"{each:g}" for each in (minutes[0], minutes[-1]))) + " min"
