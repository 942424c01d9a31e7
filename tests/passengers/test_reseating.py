"""Seating again only those in reach gives what seating everyone does."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

from tests.builders import example
from tests.random_cases import random_situation, random_trouble
from tests.search.soundness import random_plans
from turnout.model.plan import Plan
from turnout.passengers.assign import assign
from turnout.passengers.journeys import Journeys
from turnout.passengers.reach import reseating
from turnout.passengers.sampling import sample_for
from turnout.passengers.under_way import crowd_in
from turnout.prepared import journeys_of


@pytest.fixture
def crowds(monkeypatch):
    """Those that are seated again."""
    seen = []

    def noting(day, terms, crowd, *rest):
        seen.append(crowd)
        return assign(day, terms, crowd, *rest)

    monkeypatch.setattr(reseating, "assign", noting)
    return seen


def assert_the_same(situation, journeys, plans):
    """Returns how many passengers that took."""
    crowd, published = crowd_in(situation, journeys), journeys.index.railway.published
    quick = reseating.Reseating(journeys, crowd)
    for day in map(journeys.index.day, plans):
        part, whole = quick.assign(day), assign(day, journeys.terms, crowd, published.calls, 0)
        assert np.array_equal(part.costs, whole.costs)
        assert np.array_equal(part.loads, whole.loads)
        assert (part.lost, part.gained, part.gave_up) == (whole.lost, whole.gained, whole.gave_up)
    return len(plans) * len(crowd.passengers)


def with_other_weights(dice, situation):
    settings = situation.case.settings
    weights = {
        "opt_out_minutes": dice.choice([0, 5, 15, 60]),
        "early_weight": dice.choice([0, 0.5, 0.5, 3]),
        "late_weight": dice.choice([0, 0.4, 1, 1, 3]),
        "wait_weight": dice.choice([0, 0.5, 2.5, 2.5]),
        "waiting": dice.choice(["changing", "changing", "on_board"]),
    }
    passengers = settings.passengers.model_validate(dict(settings.passengers) | weights)
    case = replace(situation.case, settings=settings.model_copy(update={"passengers": passengers}))
    return replace(situation, case=case)


def test_on_random_railways_with_full_trains_and_in_batches(crowds):
    everyone = seatings = 0
    for seed in range(200):
        nature, dice = (None, None, "no_stop", "speed_limit", "failure")[seed % 5], Random(seed)
        situation = random_trouble(seed, nature) if nature else random_situation(seed)
        situation = with_other_weights(dice, situation)
        journeys = journeys_of(situation.case)
        journeys = Journeys.of_these(journeys.index, journeys.passengers.copy(), seed % 4)
        trains = [train.id for train in situation.case.trains]
        plans = [Plan(), *(Plan(cancelled=(train,)) for train in dice.sample(trains, 3))]
        plans += (plan for plan, _ in random_plans(situation, seed, 3))
        everyone += assert_the_same(situation, journeys, plans)
        seatings += len(plans)
    assert sum(len(crowd.passengers) for crowd in crowds) < 0.75 * everyone
    assert len(crowds) > seatings + 20, "Too few took a place that was only lent."


@pytest.mark.parametrize("name", ["mon-vev", "lau-ren-sudden", "s2-failed"])
@pytest.mark.parametrize("hit", [0, 5000], ids=["everyone", "a sample"])
def test_in_vauds_crowded_peak(name, hit):
    situation = example("vaud", name)
    journeys = sample_for(situation, journeys_of(situation.case), hit)
    plans = [Plan(cancelled=(train.id,)) for train in situation.case.trains[::4]]
    assert_the_same(situation, journeys, plans + [p for p, _ in random_plans(situation, 1, 4)])


def test_in_batches_nobody_loses_on_the_published_day_whenever_now_is():
    situation = example("vaud", "lau-ren-sudden")
    whole = journeys_of(situation.case)
    journeys, day = (
        Journeys.of_these(whole.index, whole.passengers.copy(), 3),
        whole.index.day(Plan()),
    )
    crowd = crowd_in(situation, journeys)
    assert assign(day, journeys.terms, crowd, day.calls, 0).lost == 0
