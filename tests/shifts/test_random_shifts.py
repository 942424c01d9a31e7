"""Whole shifts on random railways: no solve fails, and the checker rejects no plan."""

import pytest

from tests.shifts.shift import Shift

UNIT_SEEN_TO_ARRIVE_AND_LEAVE_IN_ONE_SECOND = 2865


@pytest.mark.parametrize("seed", [*range(60), UNIT_SEEN_TO_ARRIVE_AND_LEAVE_IN_ONE_SECOND])
def test_a_shift_goes_through(seed, caplog):
    shift = Shift(seed)
    try:
        shift.play(rounds=4)
    finally:
        print(*shift.log, sep="\n")
    assert not caplog.records, "A plan was withheld."
