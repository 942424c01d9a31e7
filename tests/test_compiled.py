"""How kernels are compiled for the tests."""

import os

import numpy as np
import pytest

from turnout.search.archive import _is_covered


@pytest.mark.skipif(not {"CI", "NUMBA_BOUNDSCHECK"} & set(os.environ), reason="Use `make test`.")
def test_a_kernel_that_reads_past_an_array_fails():
    two_of_three_scores = np.zeros((3, 1))[:2]
    with pytest.raises(IndexError):
        _is_covered(two_of_three_scores, 0.0, 0.0, 0.0)
