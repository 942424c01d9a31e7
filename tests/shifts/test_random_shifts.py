"""Whole shifts on random railways: no solve fails, and the checker rejects no plan."""

from dataclasses import replace

import numpy as np
import pytest

from tests.crews.duties import with_duties
from tests.shifts.shift import Shift
from tests.units.rotations import with_random_rotations
from turnout.passengers import seating
from turnout.passengers.assign import assign
from turnout.passengers.reach.reseating import Reseating
from turnout.search import vicinity
from turnout.tuning import SHRINKING

RARE = {
    "a unit is seen to arrive and leave in one second": 2865,
    "joined trains come in beside a third": 239,
    "a skipped stop is withdrawn for one of two joined trains": 629,
    "a train is stranded behind a failure that was reported late": 261,
    "no timetable is left under the orders that stand": 324,
    "others fill the station at the end of a single line": 555,
}
RARE_WITH_PARTIAL_TROUBLE = {
    "a train that failed at its origin has since left with another unit": 95,
    "such a train left before anything else went wrong": 23,
    "live data cancels what a report leaves of a train": 67,
    "a refused wait could only move to a station that the train has left": 51,
    "a unit is brought to a train whose order to start on its way has lapsed": 35,
    "a fleet cut has no room for the rest of a train that is cancelled in part": 64,
    "only one of two joined trains must still end short": 239,
    "joined trains end at a station that is merged with the next": 397,
    "a train with an order to start is too near that time to be diverted": 374,
}


@pytest.mark.parametrize("seed", [*range(60), *RARE.values()])
def test_a_shift_goes_through(seed, caplog, eventful=False, partial=False, has_terminal=False):
    shift = Shift(seed, eventful, partial, has_terminal)
    try:
        shift.play(rounds=4)
    finally:
        print(*shift.log, sep="\n")
    assert not caplog.records, "A plan was withheld."


@pytest.mark.parametrize("seed", range(6))
def test_so_does_one_with_duties(seed, caplog):
    shift = Shift(seed, eventful=seed % 2 == 1)
    shift.case = with_duties(shift.case)
    shift.play(rounds=3)
    assert not caplog.records, "A plan was withheld."


@pytest.mark.parametrize("seed", range(8))
def test_so_does_one_with_coupled_units_that_are_due_at_depots(seed, caplog):
    shift = Shift(seed, eventful=seed % 2 == 1, partial=seed % 3 == 0)
    shift.case = with_random_rotations(shift.case, seed)
    shift.play(rounds=3)
    assert not caplog.records, "A plan was withheld."


@pytest.mark.parametrize("seed", [*range(5, 17), 381, 410, 1059])
def test_so_does_one_with_late_reports_edits_refusals_and_stale_plans(seed, caplog):
    test_a_shift_goes_through(seed, caplog, eventful=True)


@pytest.mark.parametrize("seed", range(30))
def test_so_does_one_with_partial_trouble(seed, caplog):
    test_a_shift_goes_through(seed, caplog, eventful=seed % 3 == 0, partial=True)


@pytest.fixture
def as_if_large(monkeypatch):
    """Each search keeps to a vicinity, and each seating to its reach, where it must be exact."""

    class Compared(Reseating):
        def __init__(self, journeys, crowd):
            super().__init__(journeys, crowd)
            self.whole = journeys.terms, crowd, journeys.index.railway.published.calls, 0

        def assign(self, day):
            part, whole = super().assign(day), assign(day, *self.whole)
            assert np.array_equal(part.costs, whole.costs)
            assert np.array_equal(part.loads, whole.loads)
            return part

    always = replace(SHRINKING, labels_at_once=0, fewest_calls=0, most_of_the_calls=1)
    monkeypatch.setattr(seating, "Reseating", Compared)
    for module in seating, vicinity:
        monkeypatch.setattr(module, "SHRINKING", always)


@pytest.mark.parametrize("seed", range(22))
def test_so_does_one_in_which_trains_can_use_another_terminal(seed, caplog):
    test_a_shift_goes_through(seed, caplog, seed % 2 == 1, partial=seed % 3 == 2, has_terminal=True)


@pytest.mark.parametrize("seed", RARE_WITH_PARTIAL_TROUBLE.values())
def test_so_does_one_with_all_of_these(seed, caplog):
    test_a_shift_goes_through(seed, caplog, seed % 2 == 1, partial=True, has_terminal=True)


@pytest.mark.parametrize("seed", range(24, 30))
def test_and_on_a_large_network(seed, as_if_large, caplog):
    test_a_shift_goes_through(seed, caplog, has_terminal=True)


@pytest.mark.parametrize("seed", range(100, 120))
def test_so_does_one_that_is_handled_as_on_a_large_network(seed, as_if_large, caplog):
    test_a_shift_goes_through(seed, caplog)
