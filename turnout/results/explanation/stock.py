"""The platforms that turning units hold, and where units end the day."""

from collections import defaultdict

import numpy as np

from turnout.arrays import day as arrays
from turnout.model.explanation import Turn, TurningStation, UnitBalance
from turnout.model.movement import Movement, ends_as_published
from turnout.model.network import Berths
from turnout.model.plan import Plan
from turnout.model.situation import Situation
from turnout.rules.day import Day
from turnout.rules.sidings import put_away
from turnout.rules.stays import FOR_EVER, successors
from turnout.scores.scorer import Scorer


def turning(situation: Situation, plan: Plan) -> list[TurningStation]:
    """As the `platforms` rule counts them. The station with the least room left is first."""
    day = Day(situation, plan)
    formed, away, turns = successors(day), put_away(day), defaultdict(list)
    for movement in sorted(day.planned, key=lambda each: each.visits[-1].arrival):
        turn = _turn(day, movement, formed.get(id(movement)))
        if turn and id(movement) in away:
            turn = turn.model_copy(update={"departure": away[id(movement)]})
        if turn and not day.is_past(FOR_EVER if turn.departure is None else turn.departure):
            turns[movement.visits[-1].station].append(turn)
    found = [_at_station(code, day.network.berths[code], own) for code, own in turns.items()]
    return sorted(found, key=lambda s: ((s.platforms or FOR_EVER) - s.most_at_once, -len(s.turns)))


def _turn(day: Day, movement: Movement, formed: Movement | None) -> Turn | None:
    arrival, failure = movement.visits[-1].arrival, day.failure_of(movement)
    if failure and failure.end <= arrival:
        return None
    if not failure and (movement.kind == "bus" or ends_as_published(movement)):
        return None
    return Turn(
        service=movement.id,
        name=day.words.service(movement),
        arrival=arrival,
        forms=formed.id if formed else None,
        forms_name=day.words.service(formed) if formed else None,
        departure=failure.end if failure else formed.visits[0].departure if formed else None,
        has_failed=failure is not None,
    )


def _at_station(code: str, berths: Berths, turns: list[Turn]) -> TurningStation:
    free_from: list[int] = []
    placed = []
    for turn in turns:
        place = next((n for n, t in enumerate(free_from) if t <= turn.arrival), len(free_from))
        free_from[place : place + 1] = [FOR_EVER if turn.departure is None else turn.departure]
        placed.append(turn.model_copy(update={"place": place + 1}))
    return TurningStation(
        station=code,
        platforms=berths.trains,
        is_guessed=berths.is_guess,
        most_at_once=len(free_from),
        turns=placed,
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
