import random

import pytest

from tests.builders import (
    EXAMPLES,
    at,
    case,
    closure,
    example,
    network,
    plan,
    shifted,
    situation,
    train,
)
from tests.plain import tiny
from tests.plain.scores import units_short
from tests.random_cases import random_case, random_situation
from tests.rules.verdicts import railway, verdict
from turnout.model.plan import Service, ServiceCall
from turnout.model.timetable import Call, Train
from turnout.rules.checker import Checker, Verdict

RULES = "route timing closure headway single_line platforms turning units unit_types buses past"


@pytest.mark.parametrize("entry", tiny.ALL)
def test_agrees_with_the_separate_implementation(entry):
    day, given = tiny.situation_and_plan(entry)
    found = Checker(day).check(given)
    assert {finding.rule for finding in found.violations} == set(entry["broken"])
    assert found.feasible == (not entry["broken"])


@pytest.mark.parametrize("name", sorted(path.parent.name for path in EXAMPLES.glob("*/calls.csv")))
def test_the_published_day_of_an_example_passes(name):
    assert verdict(example(name)) == Verdict((), ())


@pytest.mark.parametrize("seed", range(100))
def test_a_random_published_day_passes_also_when_spelled_out_or_all_late(seed):
    railway = random_case(seed)
    for late, now in (0, None), (0, "07:00"), (600, None):
        services = [shifted(train, late) for train in railway.trains]
        assert verdict(situation(railway, now=now), *services) == Verdict((), ())
    assert verdict(situation(railway)) == Verdict((), ())


@pytest.mark.parametrize("seed", range(100))
def test_a_published_day_passes_however_its_trains_collide(seed):
    dice = random.Random(seed)
    stations = {code: {"platforms": dice.randint(1, 3), "turn": False} for code in "ABC"}
    triangle = network(
        "A-B-C-A", minutes=dice.choice([0, 1]), tracks=dice.randint(1, 4), **stations
    )
    trains = [_colliding(dice, number) for number in range(10)]
    assert verdict(situation(case(triangle, *trains), until="12:00")) == Verdict((), ())


def _colliding(dice, number):
    """A train on a grid of whole minutes so small that every kind of tie comes up."""
    time, station = 60 * dice.randrange(5), dice.choice("ABC")
    calls = [Call(station, time, time)]
    for stops_to_go in reversed(range(dice.randint(1, 4))):
        station = dice.choice([code for code in "ABC" if code != station])
        arrival = time + 60 * dice.randrange(3)
        time = arrival + 60 * dice.randrange(3) * (stops_to_go > 0)
        calls.append(Call(station, arrival, time))
    return Train(str(number), "L", tuple(calls), next=dice.choice([None, str(dice.randrange(10))]))


def test_a_finding_says_what_where_and_when():
    line = railway("A-B", A={"name": "Vevey"}, B={"name": "Montreux"})
    blocked = situation(
        case(line, train("t1", "A 07:00, B 07:10:30", line="S2")), closure("A-B", "07:05", "08:00")
    )
    (finding,) = verdict(blocked).violations
    assert finding.text == (
        "The 07:00 S2 from Vevey runs between Vevey and Montreux from 07:00 to 07:10:30, "
        "but the line is closed from 07:05 to 08:00."
    )
    assert (finding.services, finding.stations, finding.time) == (("t1",), ("A", "B"), at("07:05"))


def test_one_check_leaves_no_trace_in_the_next():
    checker = Checker(situation(example("tiny").case, until="12:00"))
    assert not checker.check(plan(cancelled=["A0700"])).feasible
    assert checker.check(plan()).feasible


@pytest.mark.parametrize("seed", range(60))
def test_a_scrambled_plan_gets_a_verdict(seed):
    day, dice = random_situation(seed), random.Random(seed)
    services = [_scrambled(dice, day.case, number) for number in range(12)]
    found = verdict(day, *services, cancelled=[dice.choice(day.case.trains).id])
    assert not found.feasible
    assert {finding.rule for finding in found.violations + found.warnings} <= set(RULES.split())


def _scrambled(dice, railway, number):
    model = dice.choice(railway.trains)
    calls = [
        ServiceCall(
            station=call.station if dice.random() < 0.8 else dice.choice(model.calls).station,
            arrival=call.arrival + dice.randint(-600, 600),
            departure=dice.choice([None, call.departure]),
            stops=dice.random() < 0.8,
            call=dice.choice([None, -1, 0, 2, 99]),
        )
        for call in model.calls[dice.randrange(len(model.calls) - 1) :]
    ]
    return Service(
        id=str(number),
        train=dice.choice([None, model.id]),
        kind=dice.choice(["train", "train", "empty", "bus"]),
        calls=calls,
        forms=dice.choice([None, model.id, str(dice.randrange(12))]),
    )


@pytest.mark.parametrize("seed", range(30))
def test_units_are_missing_exactly_when_the_score_charges_for_them(seed):
    day = situation(random_case(seed, fixed_trains=False), until=0)
    cancelled = [train.id for train in random.Random(seed).sample(day.case.trains, 3)]
    short = [w for w in verdict(day, cancelled=cancelled).warnings if w.rule == "units"]
    assert sum(len(w.services) for w in short) == units_short(day, plan(cancelled=cancelled))
