"""The situations that the search for late trains is measured on."""

from dataclasses import replace
from pathlib import Path
from random import Random

from turnout.formats.cases import read_case
from turnout.formats.disruptions import read_disruption
from turnout.model.case import Case
from turnout.model.settings import Delays
from turnout.model.situation import Situation
from turnout.model.timetable import Train
from turnout.troubles.delay import Delay
from turnout.troubles.disruption import Disruption

DENSE = Path(__file__).parents[2] / "examples" / "dense"


def examples() -> dict[str, Situation]:
    case = read_case(DENSE)
    files = sorted((DENSE / "disruptions").glob("*delay*.json"))
    return {file.stem: Situation(case, read_disruption(file, case)) for file in files}


def with_settings(case: Case, **delays: object) -> Case:
    settings = case.settings.model_copy(update={"delays": Delays.model_validate(delays)})
    return replace(case, settings=settings)


def by_flows(case: Case) -> Case:
    passengers = case.settings.passengers.model_copy(update={"model": "flows"})
    return replace(case, settings=case.settings.model_copy(update={"passengers": passengers}))


def late_trains(case: Case, dice: Random, now: int, trains: int, minutes: range) -> Situation:
    """So many of the trains that are under way, each held up at its next stop."""
    running = [t for t in case.trains if t.departure < now + 300 and t.calls[-2].departure > now]
    delays = tuple(
        Delay(train.id, _next_call(train, now), 60 * dice.choice(minutes))
        for train in dice.sample(running, trains)
    )
    return Situation(case, Disruption(delays=delays, now=now))


def variation(seed: int) -> Situation:
    """The dense line with one to three delays of 6 to 20 minutes, and 70 to 130% of its demand.

    In half of them every third train passes two stations, and in half C or F has a spare unit.
    """
    dice, case = Random(seed), with_settings(by_flows(read_case(DENSE)), most_decisions=3)
    share = dice.uniform(0.7, 1.3)
    demand = tuple(replace(row, passengers=round(share * row.passengers)) for row in case.demand)
    passed = dice.sample("BDEG", 2) if dice.random() < 0.5 else []
    trains = tuple(_passing(t, passed) if n % 3 == 0 else t for n, t in enumerate(case.trains))
    spare = dice.choice(["C", "F", None, None])
    stations = tuple(replace(s, spare_units=int(s.code == spare)) for s in case.network.stations)
    network = replace(case.network, stations=stations)
    case = replace(case, demand=demand, trains=trains, network=network)
    now = 60 * dice.randrange(6 * 60 + 50, 8 * 60 + 10)
    return late_trains(case, dice, now, dice.randint(1, 3), range(6, 21))


def _next_call(train: Train, now: int) -> int:
    return next(n for n, call in enumerate(train.calls) if call.departure >= now)


def _passing(train: Train, stations: list[str]) -> Train:
    """It keeps its path, so the time that it saves is slack on the run there."""
    calls = (
        replace(call, arrival=call.departure, stops=False) if call.station in stations else call
        for call in train.calls
    )
    return replace(train, calls=tuple(calls))
