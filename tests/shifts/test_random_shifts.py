"""Whole shifts on random railways: no solve fails, and the checker rejects no plan."""

import pytest

from tests.shifts.shift import Shift


@pytest.mark.parametrize("seed", range(60))
def test_a_shift_goes_through(seed, caplog):
    shift = Shift(seed)
    try:
        shift.play(rounds=4)
    finally:
        print(*shift.log, sep="\n")
    assert not caplog.records, "A plan was withheld."
