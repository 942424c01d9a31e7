"""The platforms that turning units hold, and where units end the day."""

from collections import defaultdict

import numpy as np

from turnout.arrays import day as arrays
from turnout.model.explanation import Turn, TurningStation, UnitBalance
from turnout.model.movement import Movement
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.rules.day import Day, ends_as_published
from turnout.rules.stays import FOR_EVER, successors
from turnout.scores.scorer import Scorer


def turning(situation: Situation, plan: Plan) -> list[TurningStation]:
    """As the `platforms` rule counts them. The station with the least room left is first."""
    day = Day(situation, plan)
    formed, ending = successors(day), defaultdict(list)
    for movement in sorted(day.planned, key=lambda each: each.visits[-1].arrival):
        if movement.kind != "bus" and not ends_as_published(movement):
            onward = formed.get(id(movement))
            if onward is None or not day.is_past(onward.visits[0].departure):
                ending[movement.visits[-1].station].append((movement, onward))
    found = [_at_station(day, code, pairs) for code, pairs in ending.items()]
    return sorted(found, key=lambda s: ((s.platforms or FOR_EVER) - s.most_at_once, -len(s.turns)))


def _at_station(
    day: Day, code: str, pairs: list[tuple[Movement, Movement | None]]
) -> TurningStation:
    free_from: list[int] = []
    turns = []
    for movement, onward in pairs:
        arrival = movement.visits[-1].arrival
        departure = onward.visits[0].departure if onward else None
        place = next((n for n, time in enumerate(free_from) if time <= arrival), len(free_from))
        free_from[place : place + 1] = [FOR_EVER if departure is None else departure]
        turns.append(
            Turn(
                service=movement.id,
                name=day.words.service(movement),
                arrival=arrival,
                forms=onward.id if onward else None,
                forms_name=day.words.service(onward) if onward else None,
                departure=departure,
                place=place + 1,
            )
        )
    station = day.network.station[code]
    return TurningStation(
        station=code,
        platforms=station.platforms,
        is_guessed="platforms" in station.guessed,
        most_at_once=len(free_from),
        turns=turns,
    )


def units(scorer: Scorer, day: arrays.Day) -> list[UnitBalance]:
    """The greatest surplus first."""
    index = scorer.journeys.index
    planned, published = (
        scorer.operate(each).tally.units_left for each in (day, index.railway.published)
    )
    codes, types, change = list(index.station), list(index.unit_type), planned - published
    found = [
        UnitBalance(station=codes[station], unit_type=types[kind], change=change[station, kind])
        for station, kind in np.argwhere(change).tolist()
    ]
    return sorted(found, key=lambda each: -each.change)
