"""The kernels that give out and judge buses, against plain versions."""

from random import Random

import numpy as np
import pytest

from turnout.arrays.day import BUS, CALL, SERVICE, Day
from turnout.compiled import NONE
from turnout.model.bus_fleet import Fleet, Trip
from turnout.schedule.buses import NO_CALL, TRIP, Road, first_without_a_bus
from turnout.scores.operator import BYPASSED, MADE, MISSING
from turnout.search.bus_fit import AFTER, BEFORE, BESIDE, CONNECTION, GAP, Wanted, fit


@pytest.mark.parametrize("seed", range(40))
def test_the_first_trip_without_a_bus_is_the_one_that_the_checker_s_fleet_refuses(seed):
    dice = Random(seed)
    there = sorted(dice.randrange(1500) for _ in range(dice.randrange(6)))
    trips = []
    for leaves in sorted(dice.sample(range(1000, 20_000), 15)):
        drive = dice.randrange(300, 1500)
        trips.append(Trip(leaves, leaves + drive + 60, *dice.sample(range(3), 2), drive))
    fleet = Fleet(there, 900)
    expected = next((n for n, trip in enumerate(trips) if not fleet.takes(trip)), NONE)
    road = Road(np.array(there, np.int32), 900, np.zeros(0, NO_CALL))
    assert first_without_a_bus(road, np.array([*map(tuple, trips)], TRIP)) == expected


@pytest.mark.parametrize("seed", range(40))
def test_buses_are_fitted_to_gaps_as_by_looking_at_every_pair(seed):
    dice, trains, buses = Random(seed), 24, 8

    def place():
        return dice.randrange(3), 300 * dice.randrange(10, 70)

    def key(track, time):
        return track << 32 | time

    own = sorted(place() for _ in range(trains))
    road = [place() for _ in range(buses)]
    calls, services = np.zeros(trains + 2 * buses, CALL), np.zeros(buses, SERVICE)
    calls["track"][:trains], calls["departure"][:trains] = zip(*own, strict=True)
    calls["track"][trains::2], calls["departure"][trains::2] = zip(*road, strict=True)
    calls["arrival"][trains + 1 :: 2] = calls["departure"][trains::2] + 600
    services["kind"], services["first"] = BUS, range(trains, len(calls), 2)
    services["last"] = services["first"] + 1
    runs = np.array(dice.choices([MISSING, MADE, BYPASSED], [4, 4, 1], k=trains), np.int8)
    gaps = [(n, own[n], [dice.choice([None, place()]) for _ in "ab"]) for n in range(0, trains, 2)]
    links = [(n, dice.randrange(3)) for n in range(1, trains)]
    made = [each for each, run in zip(own, runs, strict=True) if run == MADE]

    def is_met(among, wanted, after=AFTER):
        return any(a == wanted[0] and -BEFORE <= time - wanted[1] < after for a, time in among)

    left = [n for n, at, _ in gaps if runs[n] != BYPASSED and not is_met(road, at)]
    stuck = [
        n
        for n, _, sides in gaps
        if n not in left and runs[n] == MISSING
        if not all(is_met(road + made, side) for side in filter(None, sides))
    ]
    missed = 0
    for n, track in links:
        late = [time + 600 - (own[n][1] - 300) for way, time in road if way == track]
        is_missed = any(0 < s <= AFTER for s in late) and not any(-BEFORE < s <= 0 for s in late)
        missed += is_missed and (runs[n - 1], runs[n]) == (MISSING, MADE)
    beside = sum(bus[0] != 1 and is_met(made, bus, BESIDE) for bus in road)

    rows = [(n, key(*at), *(key(*s) if s else NONE for s in sides), n, 7) for n, at, sides in gaps]
    wanted = Wanted(
        np.array(rows, GAP),
        np.array([(n, key(track, 0), 300) for n, track in links], CONNECTION),
        np.arange(trains),
        np.array([key(*each) for each in own]),
        np.arange(3) == 1,
    )
    expected = sum(left) + 2 * sum(stuck), 7 * len(left), beside, missed
    assert fit(wanted, Day(calls, services), runs) == expected
