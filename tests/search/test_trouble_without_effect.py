"""Adding a trouble that changes nothing changes no score and no advice."""

from dataclasses import replace
from random import Random

import pytest

from tests.builders import closure, delay, fleet_cut, no_stop, speed_limit
from tests.random_cases import random_situation, random_trouble
from tests.search.beam.delays import random_delays
from tests.search.fleet_program.cuts import random_cut
from turnout.model.budget import Budget
from turnout.solve import solve

NIGHT = "14:00", "15:00"
"""Random railways have closed by then."""

SITUATIONS = {
    "closure": lambda seed: random_situation(seed, passengers=40),
    "no stop": lambda seed: random_trouble(seed, "no_stop", passengers=40),
    "speed limit": lambda seed: random_trouble(seed, "speed_limit", passengers=40),
    "failure": lambda seed: random_trouble(seed, "failure", passengers=40),
    "delays by the flows": random_delays,
    "delays": lambda seed: replace(random_delays(seed), case=random_situation(seed).case),
    "cut": random_cut,
}


def without_effect(situation, dice):
    case, start = situation.case, situation.start
    section = dice.choice([each for each in case.network.sections if each.run_seconds])
    stretch = f"{section.a}-{section.b}"
    train = dice.choice([each for each in case.trains if each.departure > start])
    return {
        "a limit of 400 km/h": speed_limit(stretch, 400, start, start + 3600),
        "a delay of no minutes": delay(train.id, 0, 0),
        "a closure when no train runs": closure(stretch, *NIGHT),
        "no stopping when no train runs": no_stop(section.a, *NIGHT),
        "a cut that keeps every train": fleet_cut("M", "06:00", "08:00", keep=len(case.trains)),
    }


def advice(situation):
    """Any cut brings a score of its own, the inconvenience."""

    def told(plan):
        scores = plan.scores.model_dump(exclude={"inconvenience"})
        return scores, plan.summary, plan.actions, plan.cancelled, plan.services

    result = solve(situation, Budget(evaluations=40))
    picks = [(p.label, p.reason, *told(result.plan(p.plan))) for p in result.recommended]
    return picks, told(result.hold)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", SITUATIONS)
def test_it_changes_no_score_and_no_advice(kind, seed):
    situation = SITUATIONS[kind](seed)
    usual, disruption = advice(situation), situation.disruption
    for name, trouble in without_effect(situation, Random(seed)).items():
        more = disruption.with_troubles([*disruption.troubles, trouble])
        assert advice(replace(situation, disruption=more)) == usual, name
