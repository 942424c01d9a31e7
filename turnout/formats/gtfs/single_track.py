"""Guesses single track. A line is single unless the timetable shows, or all but shows, two.

A section is double if opposing trains meet on it, well clear of its stations, about as often as
they would by chance. So is a short gap between such sections, or the short end of such a line,
unless its trains are few, keep meeting at its stations, or would have met there by chance.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from turnout.formats.gtfs.crossings import Crossings, at_station, on_section
from turnout.formats.gtfs.traffic import Traffic
from turnout.formats.notes import Notes, about
from turnout.formats.problems import listed
from turnout.formats.track.geometry import Hop, hop
from turnout.model.network import Network, Station
from turnout.words import count

_LEAST_SHARE_OF_CHANCE = 0.4
"""Fewer meetings than this are in a loop between stations, or slips of interpolation."""
_TRIALS_TO_TELL = 3
"""Double track would show no meeting in so many only one time in twenty."""
_THIN, _BUSY, _DENSE = 20, 40, 60
"""Trains a day each way: more than one, two and three an hour."""
_MEETINGS_ON_A_THIN_LINE = 4
"""A day. A few are explained by a siding, or by a wait that the feed does not show."""
_SHARE_THAT_CROSS = 1 / 3
"""Of a line's trains, at a station where they keep meeting."""
_CHANGE_IN_TRAFFIC = 1.5
_LONGEST_GAP = 20 * 60
_LONGEST_STUB = 12 * 60
_MOST_NAMED = 12

_NEVER_MEET = "opposing trains do not meet, though they would have by chance"
_SAME_STATIONS = "opposing trains keep meeting at the same stations"
_TOO_FEW = "too few trains meet to tell"

Stretch = tuple[str, ...]


def with_single_track(network: Network, traffic: Traffic, notes: Notes) -> Network:
    crossings = {hop(s.a, s.b): on_section(traffic, hop(s.a, s.b)) for s in network.sections}
    double = {ends for ends, own in crossings.items() if _shows_two_tracks(own)}
    double |= {hop(s.a, s.b) for s in network.sections if s.tracks > 2}
    stretches = _stretches(network, crossings, double)
    doubts = {stretch: _why_single(stretch, crossings, traffic) for stretch in stretches}
    while gaps := [s for s in doubts if _is_gap(s, doubts[s], network, crossings, double)]:
        for stretch in gaps:
            double.update(_hops(stretch))
            del doubts[stretch]
    if double:
        where = count(len(double), "section")
        notes.guessed.append(f"Guessed two tracks or more on {where} of lines where trains meet.")
    _report(doubts, network, notes)
    sections = (s if hop(s.a, s.b) in double else replace(s, tracks=1) for s in network.sections)
    network = replace(network, sections=tuple(sections))
    stations = tuple(_with_loop(station, network, traffic) for station in network.stations)
    if loops := [station.name for station in stations if station.loop]:
        sentence = "Guessed that trains cross on single track only where published to, at {}"
        notes.guessed += about(loops, "station", sentence)
    return replace(network, stations=stations)


def _shows_two_tracks(own: Crossings) -> bool:
    least = 0.5 if own.trains >= _THIN else min(max(own.trains / 2, 2), _MEETINGS_ON_A_THIN_LINE)
    return own.meetings >= max(least, _LEAST_SHARE_OF_CHANCE * own.by_chance)


def _hops(stretch: Stretch) -> list[Hop]:
    return [hop(a, b) for a, b in pairwise(stretch)]


def _stretches(
    network: Network, crossings: Mapping[Hop, Crossings], double: set[Hop]
) -> Iterator[Stretch]:
    """The other sections, joined up as far as a junction, double track or a change in traffic."""
    left = crossings.keys() - double
    for ends in sorted(left):
        if ends in left:
            left.remove(ends)
            way = list(ends)
            for _ in ends:
                while len(beside := network.neighbours[way[-1]]) == 2:
                    [onward] = beside.keys() - {way[-2]}
                    few, many = sorted(crossings[hop(way[-1], other)].trains for other in beside)
                    if hop(way[-1], onward) not in left or many > _CHANGE_IN_TRAFFIC * few:
                        break
                    left.remove(hop(way[-1], onward))
                    way.append(onward)
                way.reverse()
            yield tuple(way)


def _why_single(stretch: Stretch, crossings: Mapping[Hop, Crossings], traffic: Traffic) -> str:
    own = [crossings[ends] for ends in _hops(stretch)]
    missed = sum(
        each.trials * (1 - each.meetings / each.by_chance / _LEAST_SHARE_OF_CHANCE)
        for each in own
        if each.by_chance
    )
    if missed >= _TRIALS_TO_TELL:
        return _NEVER_MEET
    inner = (at_station(traffic, station, side) for side, station in pairwise(stretch[:-1]))
    regular = max(2, _SHARE_THAT_CROSS * min(each.trains for each in own))
    return _SAME_STATIONS if any(met >= regular for met in inner) else _TOO_FEW


def _is_gap(
    stretch: Stretch,
    why: str,
    network: Network,
    crossings: Mapping[Hop, Crossings],
    double: set[Hop],
) -> bool:
    """Whether it is a piece of a double line on which a regular timetable has no meeting."""
    seconds = sum(network.neighbours[a][b].run_seconds for a, b in pairwise(stretch))
    if why == _NEVER_MEET or seconds > _LONGEST_GAP:
        return False
    joins_double = [
        any(hop(end, other) in double for other in network.neighbours[end])
        for end in (stretch[0], stretch[-1])
    ]
    trains = min(crossings[ends].density for ends in _hops(stretch))
    if all(joins_double):
        return trains >= (_BUSY if why == _SAME_STATIONS else 0)
    is_stub = any(joins_double) and seconds <= _LONGEST_STUB
    return is_stub and trains >= (_DENSE if why == _SAME_STATIONS else _BUSY)


def _with_loop(station: Station, network: Network, traffic: Traffic) -> Station:
    beside = network.neighbours[station.code]
    single = [side for side, section in beside.items() if section.tracks == 1]
    met = max((at_station(traffic, station.code, side) for side in single), default=0)
    is_on_the_way = len(single) == len(beside) == 2 and station.platforms is not None
    if not (met or is_on_the_way):
        return station
    return replace(station, loop=met > 0, guessed=station.guessed | {"loop"})


def _report(doubts: Mapping[Stretch, str], network: Network, notes: Notes) -> None:
    by_reason: dict[str, list[Stretch]] = defaultdict(list)
    for stretch in sorted(doubts, key=len, reverse=True):
        by_reason[doubts[stretch]].append(stretch)
    for why, stretches in sorted(by_reason.items()):
        names = [f"{network.station[s[0]].name} – {network.station[s[-1]].name}" for s in stretches]
        sections = count(sum(len(stretch) - 1 for stretch in stretches), "section")
        places = listed(names, most=_MOST_NAMED).rstrip(".")
        notes.guessed.append(f"Guessed single track on {sections}, where {why}: {places}.")
