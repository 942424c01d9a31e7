"""Each of the slides' models against every plan that there is, on a small random line.

Line L runs A-B-C. A train of line X shares its track from A to B, and M connects at C and at A.
"""

from itertools import combinations, product
from random import Random

import pytest

from tests.builders import at, case, fleet_cut, network, passengers, plan, shifted, situation
from tests.plain.inconvenience import Plain
from tests.search.fleet_program.cuts import TO_THE_END, best, with_settings
from turnout.evaluate import evaluate
from turnout.model.timetable import Call, Train
from turnout.rules.checker import Checker
from turnout.solve import solve

CHANGES = {("A", "D"): ("C", 0), ("B", "D"): ("C", 0), ("Z", "C"): ("A", 1)}
SLOT, REACH = 120, 2
MODELS = {
    "demand alone (2)": {"model": "schedule", "vehicles": "equal", "patience_minutes": 9},
    "equal vehicles (6)": {"vehicles": "equal", "transfers": False},
    "distinct vehicles (7)": {"transfers": False},
    "equal, variable dwell (8)": {
        "vehicles": "equal",
        "transfers": False,
        "extra_dwell_minutes": 2,
    },
    "distinct, variable dwell (9)": {"transfers": False, "extra_dwell_minutes": 2},
    "transfers (10)": {"extra_dwell_minutes": 2},
    "timed arrivals, linear": {"arrivals": "timed", "power": 1},
}


def run(name, line, stations, start, minutes):
    times = [start + 60 * sum(minutes[:number]) for number in range(len(stations))]
    calls = tuple(Call(station, time, time) for station, time in zip(stations, times, strict=True))
    return Train(name, line, calls, unit_type=line)


def small_line(seed, is_equal):
    dice, seven = Random(seed), at("07:00")
    trains = [
        run(f"L{n}", "L", "ABC", seven + 480 * n, [8, 8] if is_equal else [8, dice.randint(8, 11)])
        for n in range(4)
    ]
    trains.append(run("X", "X", "AB", seven + 480 * dice.randrange(3) + 240, [8]))
    trains += [run(f"M{n}", "M", "CD", seven + 1380 + 600 * n, [8]) for n in range(4)]
    trains += [run(f"N{n}", "N", "ZA", seven - 840 + 660 * n, [8]) for n in range(3)]
    demand = [
        passengers(dice.randint(1, 9), journey, start, start + 240)
        for journey in ("A-B", "A-C", "B-C", "A-D", "B-D", "Z-C")
        for start in dice.sample(range(seven - 480, seven + 1800, 120), 4)
    ]
    railway = case(network("Z-A-B-C-D", minutes=8, B={"platforms": 2}), *trains, demand=demand)
    return situation(railway, fleet_cut("L", "06:50", "07:40", 2))


def timed(train, shift, wait):
    calls = shifted(train, SLOT * shift).calls
    waiting = shifted(train, SLOT * (shift + wait)).calls
    middle = calls[1].model_copy(update={"departure": waiting[1].departure})
    return shifted(train, 0).model_copy(update={"calls": (calls[0], middle, waiting[2])})


def every_plan(cut, settings):
    trains = [train for train in cut.case.trains if train.line == "L"]
    waits = range(1 + settings["extra_dwell_minutes"] * 60 // SLOT)
    if settings.get("vehicles") == "equal":
        # Any train will do for any time, so the first two stand for all.
        latest = REACH + (trains[-1].departure - trains[0].departure) // SLOT
        lag = (trains[1].departure - trains[0].departure) // SLOT
        moves = [(s, w) for s in range(-REACH, latest + 1) for w in waits if s + w <= latest]
        choices = [(trains[:2], (a, (b[0] - lag, b[1]))) for a, b in combinations(moves, 2)]
    else:
        moves = [(s, w) for s in range(-REACH, REACH + 1) for w in waits if s + w <= REACH]
        choices = product(combinations(trains, 2), product(moves, repeat=2))
    for kept, own in choices:
        services = (timed(train, *move) for train, move in zip(kept, own, strict=True))
        yield (
            plan(*services, cancelled=tuple(t.id for t in trains if t not in kept)),
            not any(map(any, own)),
        )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", MODELS)
def test_the_model_finds_and_proves_the_best_of_all_plans(model, seed):
    settings = {"slot_seconds": SLOT, "longest_shift_minutes": 4, "extra_dwell_minutes": 0}
    settings |= MODELS[model]
    is_equal = settings.get("vehicles") == "equal"
    cut = with_settings(small_line(seed, is_equal), **settings)
    plain, checker = Plain(cut.case, CHANGES), Checker(cut)
    scored = sorted(
        ((plain.of(p), is_plain, p) for p, is_plain in every_plan(cut, settings)),
        key=lambda s: s[0],
    )
    least = next(value for value, _, each in scored if checker.check(each).feasible)

    result = solve(cut, TO_THE_END)
    assert result.search.stopped_by == "exhausted"
    assert result.fleet.bound == pytest.approx(least, abs=0.02)
    # A change of time that spares less than half a passenger is taken out.
    assert least - 0.01 <= best(result).scores.inconvenience < least + 1
    for each in best(result), result.rule_of_thumb:
        assert evaluate(cut, each).feasible
        assert each.scores.inconvenience == pytest.approx(plain.of(each), abs=0.01)
    if not is_equal:
        unmoved = min(value for value, is_plain, _ in scored if is_plain)
        assert result.rule_of_thumb.scores.inconvenience == pytest.approx(unmoved, abs=0.01)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("keep", "units"), [(2, None), (None, 1), (None, 2)])
def test_both_ways_it_is_the_best_plan_that_the_units_can_work(seed, keep, units):
    dice, seven = Random(seed), at("07:00")
    trains = [
        run(f"{way}{n}", "L", way, seven + 900 * n + 60 * dice.randrange(4), [9])
        for way in ("AB", "BA")
        for n in range(3)
    ]
    demand = [
        passengers(dice.randint(5, 40), "-".join(t.id[:2]), t.departure - 840, t.departure)
        for t in trains
    ]
    railway = case(
        network("A-B", minutes=9), *trains, demand=demand, operations={"layover_minutes": 5}
    )
    cut = situation(railway, fleet_cut("L", "06:50", "07:50", keep, units))
    cut = with_settings(cut, slot_seconds=180, longest_shift_minutes=3)
    plain, checker = Plain(cut.case, {}), Checker(cut)
    plans = [
        plan(
            *(shifted(t, shift) for t, shift in zip(trains, shifts, strict=True) if shift),
            cancelled=tuple(t.id for t, shift in zip(trains, shifts, strict=True) if shift is None),
        )
        for shifts in product([None, -180, 0, 180], repeat=6)
        if keep is None or shifts[:3].count(None) == shifts[3:].count(None) == 1
        if units is None or 6 - shifts.count(None) <= 3 * units
    ]

    def is_workable(each):
        verdict = checker.check(each)
        return verdict.feasible and not verdict.warnings

    least = plain.of(next(filter(is_workable, sorted(plans, key=plain.of))))
    result = solve(cut, TO_THE_END)
    assert is_workable(best(result))
    assert result.fleet.bound == pytest.approx(least, abs=0.02)
    assert best(result).scores.inconvenience < least + 1
