from dataclasses import replace
from random import Random

import pytest

from tests.builders import fleet_cut, situation
from tests.random_cases import random_case
from turnout.model.budget import Budget
from turnout.model.movement import movements
from turnout.model.settings import Fleet

TO_THE_END = Budget(evaluations=10**6, strategy="mesa")


def with_settings(situation, **fleet):
    settings = situation.case.settings.model_copy(update={"fleet": Fleet(**fleet)})
    return replace(situation, case=replace(situation.case, settings=settings))


def with_cut(situation, **fields):
    fleet = replace(situation.disruption.fleet, **fields)
    return replace(situation, disruption=replace(situation.disruption, cuts=(fleet,)))


def best(result):
    """The one with the least inconvenience."""
    return next(plan for plan in result.plans if plan.on_front)


def running(situation, plan):
    """The published trains that run."""
    return {movement.train.id for movement in movements(situation.case, plan) if movement.train}


def random_cut(seed):
    case, dice = random_case(seed, passengers=150), Random(seed)
    line = dice.choice([train.line for train in case.trains if not train.fixed])
    now = dice.choice([None, 6 * 3600 + 60 * dice.randrange(20, 50)])
    cuts = [
        fleet_cut(line, "06:15", "08:00", **{by: n})
        for by in ("keep", "units")
        for n in range(1, 6)
    ]
    cuts = [cut for cut in cuts if not cut.fault(situation(case, now=now))]
    if not cuts:
        pytest.skip("This line has no train to cut.")
    return with_settings(
        situation(case, dice.choice(cuts), now=now),
        vehicles=dice.choice(["distinct", "distinct", "equal"]),
        longest_shift_minutes=4,
        extra_dwell_minutes=dice.choice([0, 2]),
    )
