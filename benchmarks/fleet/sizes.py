"""Seconds and proved gap over the slides' range, with the default model and ten seconds.

Each line is random: 8 stations, 20 trains over so many one-minute slots, and 20,000 passengers.

    python -m benchmarks.fleet.sizes
"""

from itertools import accumulate, combinations, pairwise
from random import Random

from turnout.model.budget import Budget
from turnout.model.case import Case
from turnout.model.demand import Demand
from turnout.model.network import Network, Section, Station
from turnout.model.settings import Settings
from turnout.model.situation import Situation
from turnout.model.timetable import Call, Train
from turnout.solve import solve
from turnout.troubles.disruption import Disruption
from turnout.troubles.fleet_cut import FleetCut

_CODES, _TRAINS, _PASSENGERS, _START = "ABCDEFGH", 20, 20_000, 6 * 3600
_KEPT = 1, 5, 10, 15, 19


def random_line(slots: int) -> Case:
    dice, gap = Random(slots), slots // _TRAINS
    runs = [60 * dice.randint(2, 5) for _ in _CODES[1:]]
    sections = (
        Section(*ends, run / 60, run) for ends, run in zip(pairwise(_CODES), runs, strict=True)
    )
    network = Network(tuple(Station(code, code) for code in _CODES), tuple(sections))
    out = dict(zip(_CODES, accumulate(runs, initial=0), strict=True))
    starts = [_START + 60 * (gap * n + dice.randint(0, gap - 2)) for n in range(_TRAINS)]
    trains = (
        Train(
            str(number),
            "L",
            tuple(Call(code, start + time, start + time) for code, time in out.items()),
        )
        for number, start in enumerate(starts)
    )
    pairs = list(combinations(_CODES, 2))
    demand = []
    for before, start in pairwise([_START - 60 * gap, *starts]):
        most = round(2 * dice.uniform(0.5, 1.5) * _PASSENGERS / _TRAINS / len(pairs))
        demand += (
            Demand(a, b, before + out[a], start + out[a], dice.randint(0, most)) for a, b in pairs
        )
    return Case(Settings(name="Random", timezone="UTC"), network, tuple(trains), tuple(demand))


def main() -> None:
    print("| Slots | " + " | ".join(f"{keep} kept" for keep in _KEPT) + " |")
    print("|--:" * (1 + len(_KEPT)) + "|")
    for slots in 60, 120, 180, 240:
        case, cells = random_line(slots), []
        for keep in _KEPT:
            cut = FleetCut(("L",), _START, _START + 60 * slots, keep)
            result = solve(Situation(case, Disruption.of(cut)), Budget(seconds=10, strategy="mesa"))
            cells.append(f"{result.search.seconds:.1f} s, {result.fleet.gap:.1%}")
        print(f"| {slots} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
