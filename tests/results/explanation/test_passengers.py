"""Who loses: against the slow models journey by journey, and against the card in all."""

from collections import Counter, defaultdict
from dataclasses import replace

import pytest

from tests.builders import (
    at,
    bus,
    case,
    closure,
    example,
    network,
    passengers,
    plan,
    service,
    situation,
    train,
)
from tests.plain.assignment import Assigner
from tests.random_cases import random_situation
from tests.search.beam.delays import plain_flows, random_delays, random_plans
from tests.search.fleet_program.cuts import with_cut
from turnout.model.budget import Budget
from turnout.results.explanation import Explainer
from turnout.solve import solve


def by_journey(explanation, figure):
    found = {
        (each.origin, each.destination): getattr(each, figure) for each in explanation.journeys
    }
    return {journey: value for journey, value in found.items() if value}


def agree(fast, slow, within):
    return all(abs(fast.get(key, 0) - slow.get(key, 0)) <= within for key in {*fast, *slow})


def test_a_closure_s_losses_are_those_of_passengers_followed_one_by_one():
    seen = Counter()
    for seed in range(16):
        blocked = random_situation(seed, delays=False, zero_second_runs=False)
        explainer, plain = Explainer(blocked), Assigner(blocked)
        result = solve(blocked, Budget(evaluations=10))
        for each in result.hold, result.rule_of_thumb, result.plans[0]:
            minutes, losers, gave_up = defaultdict(float), Counter(), Counter()
            fates = plain.passengers, plain.assign(each).outcomes, plain.published.outcomes
            for who, own, usual in zip(*fates, strict=True):
                journey = who.origin, who.destination
                lost = own.cost - usual.cost
                counts = lost > 0 or blocked.case.settings.passengers.count_gains
                minutes[journey] += counts * lost / 60_000
                losers[journey] += lost > 0
                gave_up[journey] += own.opted_out - usual.opted_out
            why = explainer.explain(each)
            assert agree(by_journey(why, "passenger_minutes"), minutes, 0.006), seed
            assert agree(by_journey(why, "passengers"), losers, 0), seed
            assert agree(by_journey(why, "gave_up"), gave_up, 0), seed
            seen.update(losers=losers.total(), gave_up=gave_up.total())
    assert seen["losers"] > 300 and seen["gave_up"] > 30


def test_a_delay_s_losses_are_those_of_groups_followed_one_by_one():
    seen = Counter()
    for seed in range(40):
        late = random_delays(seed, passengers=80)
        explainer, plain = Explainer(late), plain_flows(late)
        for each, _ in random_plans(late, seed, 3):
            why, slow, usual = explainer.explain(each), plain.carry(each), plain.published
            minutes = {j: (own - usual.by_journey[j]) / 60 for j, own in slow.by_journey.items()}
            assert agree(by_journey(why, "passenger_minutes"), minutes, 0.007), seed
            assert why.total.gave_up == max(0, round(slow.gave_up) - round(usual.gave_up)), seed
            left = {row.station: row.passengers for row in why.left_behind}
            for station, people in slow.left_at.items():
                if people > usual.left_at[station] + 1:
                    assert left[station] == pytest.approx(people, abs=0.51), seed
            assert all(slow.left_at[station] > usual.left_at[station] for station in left), seed
            seen.update(left=len(left), gave_up=why.total.gave_up, gains=why.minutes_gained > 0)
    assert min(seen["left"], seen["gave_up"], seen["gains"]) > 5


@pytest.mark.parametrize(
    ("name", "disruption", "settings"),
    [
        ("vaud", "lau-ren-sudden", {}),
        ("vaud", "mon-vev", {"count_gains": True}),
        ("vaud", "lau-ren-sudden", {"model": "boarding", "group_size": 5}),
        ("vaud", "s2-failed", {}),
        ("vaud", "mor-no-stop", {}),
        ("dense", "three-delays", {}),
        ("madrid", "keep-20", {}),
    ],
)
def test_its_totals_are_the_card_s_and_its_rows_add_up_to_them(name, disruption, settings):
    trouble = example(name, disruption)
    if trouble.disruption.fleet:
        trouble = with_cut(trouble, end=at("07:00"), keep=4)
    own = trouble.case.settings
    own = own.model_copy(update={"passengers": own.passengers.model_copy(update=settings)})
    trouble = replace(trouble, case=replace(trouble.case, settings=own))
    result, explainer = solve(trouble, Budget(evaluations=20)), Explainer(trouble)
    for card in result.plan(result.recommended[0].plan), result.rule_of_thumb or result.hold:
        why = explainer.explain(card)
        assert card.scores.passenger_minutes != 0
        assert why.total.gave_up == card.figures.gave_up
        for rows in [why.total], why.stations, why.journeys:
            near = {"abs": 0.006 * len(rows) + 0.006}
            minutes = sum(row.passenger_minutes for row in rows)
            assert minutes == pytest.approx(card.scores.passenger_minutes, **near)
            let_down = sum(row.let_down or 0 for row in rows)
            assert let_down == pytest.approx(card.scores.inconvenience or 0, **near)
        assert why.crowded
        for each in why.crowded:
            assert each.passengers in card.loads[each.services[0]]
        if card.cross_check:
            assert why.left_behind == card.cross_check.left_behind


def test_one_whose_next_train_costs_just_what_opting_out_does_has_not_given_up():
    railway = case(
        network("A-B"),
        train("first", "A 07:00, B 07:10"),
        train("second", "A 08:00, B 08:10", capacity=3),
        demand=[passengers(5, "A-B", "07:00")],
    )
    blocked = situation(railway, closure("A-B", "06:50", "07:30"))
    why = Explainer(blocked).explain(plan(cancelled=["first"]))
    assert (why.total.passengers, why.total.passenger_minutes, why.total.gave_up) == (5, 300, 2)


def test_full_buses_are_one_row_and_come_before_a_train_that_is_always_full():
    railway = case(
        network("A-B-C", "C-D"),
        train("up", "A 07:00, B 07:10, C 07:20", capacity=100),
        train("busy", "C 07:00, D 07:10", capacity=10),
        demand=[passengers(50, "A-C", "07:00"), passengers(10, "C-D", "07:00")],
    )
    buses = [bus(f"B 07:{m}, C 07:{m + 20}", capacity=20, id=f"bus-{m}") for m in (15, 20, 25)]
    blocked = situation(railway, closure("B-C", "07:00", "08:00"))
    why = Explainer(blocked).explain(plan(service("up", "A 07:00, B 07:10"), *buses))
    assert [(c.services, c.stations, c.passengers, c.is_full) for c in why.crowded] == [
        (("bus-15", "bus-20"), ("B", "C"), 20, True),
        (("busy",), ("C", "D"), 10, True),
        (("bus-25",), ("B", "C"), 10, False),
    ]
    assert [c.is_usually_full for c in why.crowded] == [False, True, False]
    assert [each.text for each in why.left_behind] == ["40 at Station B, most at 07:15"]
