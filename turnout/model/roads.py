"""How long a bus takes from one station to the next."""

from itertools import pairwise

from turnout.model.case import Case, once_per_case
from turnout.model.network import Link, Network, Section

Ends = frozenset[str]


@once_per_case
def bus_seconds(case: Case) -> dict[Ends, float]:
    """By section: as the road links say, or else so many times what a train takes."""
    network, factor = case.network, case.settings.buses.time_factor
    known: dict[Ends, float] = {}
    roads = ((link, _beside(network, link)) for link in network.links if link.kind == "road")
    for link, sections in sorted(roads, key=lambda road: len(road[1])):
        known |= _shared_out(link, sections, known)
    return {each.ends: each.run_seconds * factor for each in network.sections} | known


@once_per_case
def junctions(case: Case) -> list[str]:
    """Places on the line where no train stops or turns, so that there is nowhere to board."""
    served = {call.station for train in case.trains for call in train.calls if call.stops}
    return [each.code for each in case.network.stations if not (each.turn or each.code in served)]


def _beside(network: Network, link: Link) -> list[Section]:
    if section := network.section(link.a, link.b):
        return [section]
    way = network.shortest_path(link.a, link.b) or ()
    return [network.neighbours[a][b] for a, b in pairwise(way)]


def _shared_out(link: Link, sections: list[Section], known: dict[Ends, float]) -> dict[Ends, float]:
    """Over the sections that no shorter link has timed, in proportion to the trains' times.

    A longer link that beats the train is a short cut, and tells nothing of the road by the line.
    """
    if len(sections) == 1:
        return {link.ends: link.seconds}
    left = link.seconds - sum(known.get(section.ends, 0) for section in sections)
    untimed = [section for section in sections if section.ends not in known]
    by_train = sum(section.run_seconds for section in untimed)
    if not 0 < by_train <= left:
        return {}
    return {section.ends: round(section.run_seconds * left / by_train) for section in untimed}
