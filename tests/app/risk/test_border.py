import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.risk.border import Border, compare
from app.risk.curve import Curve

outcomes = st.lists(st.tuples(st.integers(1, 400), st.floats(1e-7, 1e-2)), min_size=1, max_size=12)


@given(outcomes)
def test_pll_is_the_sum_of_exceedances(rows):
    curve = Curve.from_outcomes(*zip(*rows, strict=True))
    assert curve.at(np.arange(1, 401)).sum() == approx(curve.pll)


@given(outcomes, st.floats(1e-5, 1e-2), st.floats(0.1, 3), st.floats(0.1, 3))
def test_comparison_equals_trying_every_n(rows, level, before, beyond):
    curve = Curve.from_outcomes(*zip(*rows, strict=True))
    border = Border.polyline([(3, level * 10**before), (30, level), (300, level / 10**beyond)])
    n = np.arange(1, curve.n[-1] + 1)
    ratios = border.at(n) / curve.at(n)
    comparison = compare(curve, border)
    assert comparison.ratio == approx(ratios.min())
    reported = {k for k in n if any(low <= k <= high for low, high in comparison.above)}
    assert set(n[ratios < 1 - 1e-6]) <= reported <= set(n[ratios < 1 + 1e-6])
