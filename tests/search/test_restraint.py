"""Balanced does no more, and no worse, than it can answer for."""

from dataclasses import replace

import pytest

from tests.builders import at, example
from turnout.model.budget import Budget
from turnout.model.movement import planned_movement
from turnout.model.settings import Recommendation
from turnout.search.merits import Merits, Scale
from turnout.search.recommend import recommend
from turnout.solve import solve

SCALE = Scale(Recommendation(), 100_000, 120)
UNAIDED = Merits(100_000, 0, 0, 120, 120, 3, 0, 0, 0)


def leaves_early(case, plan):
    services = (planned_movement(case, each) for each in plan.services)
    return any(
        visit.departure < each.train.calls[visit.position].departure
        for each in services
        for visit in each.visits[:-1]
        if each.train and visit.position is not None
    )


def test_for_a_sudden_cut_no_recommended_train_leaves_early_and_the_optimum_is_still_shown():
    known = example("madrid", "keep-9")
    case = known.case
    sudden = replace(known, disruption=replace(known.disruption, now=at("05:00")))
    result = solve(sudden, Budget(evaluations=200))
    optimum = min(result.plans, key=lambda plan: plan.scores.inconvenience)

    assert leaves_early(case, optimum)
    assert not any(leaves_early(case, result.plan(each.plan)) for each in result.recommended)


def test_a_plan_that_leaves_people_for_the_night_is_recommended_only_if_all_do():
    dear = UNAIDED._replace(passenger_minutes=300_000, decisions=20)
    assert set(recommend([UNAIDED._replace(stranded=1), dear], SCALE).values()) == {1}
    both = [UNAIDED._replace(stranded=1), dear._replace(stranded=1)]
    assert recommend(both, SCALE)["Balanced"] == 0


@pytest.mark.parametrize(
    ("changes", "gives_way"),
    [
        ({"passenger_minutes": 101_000}, True),
        ({"passenger_minutes": 109_000, "decisions": 2}, False),
        ({"passenger_minutes": 109_000, "disturbed_minutes": 100}, False),
        ({"passenger_minutes": 112_000, "disturbed_minutes": 30}, True),
    ],
)
def test_passengers_lose_more_than_unaided_only_a_little_and_for_a_gain(changes, gives_way):
    assert SCALE.puts_to_shame(UNAIDED, UNAIDED._replace(**changes)) == gives_way
    assert not SCALE.puts_to_shame(UNAIDED._replace(early=1), UNAIDED._replace(**changes))


def test_on_a_large_railway_nobody_acts_for_a_few_hours_or_for_a_slightly_sooner_end():
    small = Merits(600, 0, 0, 120, 120, 0, 0, 0, 0)
    halved = small._replace(decisions=1, passenger_minutes=300)
    sooner = small._replace(decisions=1, passenger_minutes=590, disturbed_minutes=95)
    toy, real = (Scale.of(Recommendation(), (small, small), n, 480) for n in (500, 100_000))

    assert (toy.puts_to_shame(small, halved), real.puts_to_shame(small, halved)) == (False, True)
    assert toy.puts_to_shame(small, sooner)
    assert not toy.puts_to_shame(small, sooner._replace(disturbed_minutes=75))


def test_nights_at_a_station_do_not_dwarf_all_other_differences():
    stranding = UNAIDED._replace(passenger_minutes=58_000, stranded=100)
    assert Scale.of(Recommendation(), (stranding, stranding), 0, 480).passenger_minutes == 10_000


def test_orders_that_gain_next_to_nothing_give_way_to_a_baseline():
    nothing = UNAIDED._replace(decisions=0)
    assert SCALE.puts_to_shame(nothing, nothing._replace(decisions=1, passenger_minutes=99_000))
    assert not SCALE.puts_to_shame(nothing, nothing._replace(decisions=1, passenger_minutes=97_000))
    assert SCALE.puts_to_shame(UNAIDED, UNAIDED._replace(decisions=4))
    assert not SCALE.puts_to_shame(UNAIDED, UNAIDED._replace(decisions=4, disturbed_minutes=60))
