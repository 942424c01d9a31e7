"""A second terminal for a random railway, and a closure that sends trains there."""

from dataclasses import replace
from itertools import pairwise
from random import Random

from turnout.model.network import Section, Station, Walk
from turnout.troubles.closure import Closure

OTHER_TERMINAL = "OT"


def with_other_terminal(case, seed, start):
    """On a branch from some train's way, a walk from that train's terminal.

    Also a closure from `start`: of that terminal, or of the line into it.
    """
    dice, network = Random(seed), case.network
    way = [call.station for call in dice.choice([t for t in case.trains if not t.fixed]).calls]
    branch = [dice.choice(way[-4:-1]), *dice.sample(["OS"], dice.randint(0, 1)), OTHER_TERMINAL]
    room = {
        "platforms": dice.choice([None, None, 2, 3]),
        "spare_units": dice.choice([0, 0, 1]),
        "siding_units": dice.choice([None, None, 0, 2]),
    }
    stations = [Station(code, f"Station {code}", turn=False) for code in branch[1:-1]]
    stations.append(Station(OTHER_TERMINAL, "Other Terminal", **room))
    sections = [
        Section(a, b, 3, dice.choice([90, 240, 600]), dice.choice([1, 2, 2, 2]))
        for a, b in pairwise(branch)
    ]
    network = replace(
        network,
        stations=(*network.stations, *stations),
        sections=(*network.sections, *sections),
        walks=(*network.walks, Walk(way[-1], OTHER_TERMINAL, 60 * dice.randint(2, 12))),
    )
    closed = tuple(way[-dice.randint(1, 2) :])
    return replace(case, network=network), Closure(closed, start, start + 60 * dice.randint(25, 70))
