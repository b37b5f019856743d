"""Where the allowance ratio is flat, the N that is named must not hang on the last bit."""

import numpy as np
import pytest
from pytest import approx

from app.risk.border import Border, compare
from app.risk.curve import Curve

N = np.array([1.0, 3, 10, 30, 100, 300])


def parallel_to_the_border(factors):
    exceeding = 1e-3 / N * factors
    return Curve.from_outcomes(N, -np.diff(np.append(exceeding, 0)))


@pytest.mark.parametrize("place", range(len(N)))
def test_of_all_n_that_tie_the_largest_is_named(place):
    comparison = compare(parallel_to_the_border(1 + 1e-14 * (N[place] == N)), Border.line(10, 1e-2, 1))
    assert (comparison.worst_n, comparison.ratio) == (300, approx(100))


@pytest.mark.parametrize("place", range(len(N)))
def test_a_real_difference_is_no_tie(place):
    assert compare(parallel_to_the_border(1 + 1e-7 * (N[place] == N)), Border.line(10, 1e-2, 1)).worst_n == N[place]


@pytest.mark.parametrize("slope", [-1e-15, 0, 1e-15])
def test_along_one_flat_step_its_end_is_named(slope):
    assert compare(Curve.from_outcomes([100], [1e-4]), Border.line(10, 1e-2, slope)).worst_n == 100
