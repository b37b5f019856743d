"""Fits that can be worked by hand. A sub-group with exponent 0 is uniform, and has the mean (L + 1) / 2."""

from itertools import product
from math import log

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.special import softmax

from app.models.fits.item import FitItem, ProfileItem
from app.models.records.item import RecordsItem
from tests.support.studies import covers, evaluated, records, table

MEAN = "Deaths an accident, fitted"


def fitted(deaths, **settings):
    accidents = records(deaths, exposure=1000)
    return evaluated(FitItem(records=accidents.id, **settings), accidents)


# With a share r uniform on 1 to 3 and the rest single deaths, the tails at 2 and 3 are 2r/3 and r/3, against 0.4 and
# 0.1 observed. Likelihood meets the first, at r = 0.6. Least squares takes the geometric mean of that and r = 0.3.
@covers(FitItem, "method")
@pytest.mark.parametrize(("method", "share"), [("likelihood", 0.6), ("least-squares", (0.6 * 0.3) ** 0.5)])
def test_each_method_has_its_own_best_share(method, share):
    outcome = fitted([1] * 6 + [2] * 3 + [3], method=method, groups=2, fixed=(("0", "1", ""), ("0", "3", "")))
    assert outcome.fact(MEAN) == approx((1 - share) * 1 + share * 2, rel=1e-4)


@covers(FitItem, "groups")
@pytest.mark.parametrize(("groups", "mean"), [(1, 2.5), (2, (2.5 + 4.5) / 2)])
def test_so_many_sub_groups_are_mixed(groups, mean):
    outcome = fitted([1, 1, 2, 3, 4], groups=groups, fixed=(("0", "4", "0.5"), ("0", "8", "0.5")))
    assert outcome.fact(MEAN) == approx(mean)


@covers(FitItem, "fewest", "most")
@pytest.mark.parametrize(("fewest", "most"), [(1, 2), (2, 3)])
def test_the_least_bic_within_the_range_is_chosen(fewest, most):
    # Any number of sub-groups fits two sizes exactly, so BIC differs only by the 3k - 1 parameters.
    outcome = fitted([1] * 8 + [2] * 2, cap=2, fewest=fewest, most=most)
    likelihood = 8 * log(0.8) + 2 * log(0.2)
    expected = [(3 * k - 1) * log(10) - 2 * likelihood for k in range(fewest, most + 1)]
    assert [fit_data["bic"] for fit_data in outcome["fits"]] == approx(expected, rel=1e-4)
    assert outcome["chosen_groups"] == fewest


@covers(FitItem, "cap")
@pytest.mark.parametrize(("cap", "limit"), [(None, 2 * 4), (20, 20), (100, 30)])
def test_no_limit_passes_the_cap(cap, limit):
    # The tail at 4 is (L - 3) / L, which meets the observed 0.9 at L = 30.
    assert fitted([1] + [4] * 9, cap=cap, groups=1, fixed=(("0", "", ""),)).fact(MEAN) == approx((limit + 1) / 2)


@covers(FitItem, "column")
def test_each_value_of_a_column_is_fitted_alone():
    # The likeliest limit of a uniform sub-group is its own worst accident.
    casualties = table(type=["Fire"] * 5 + ["Sinking"] * 10, consequence=[1, 1, 1, 2, 2] + [3, 9] * 5)
    accidents = RecordsItem(casualties=casualties, exposure=1000)
    fit = FitItem(records=accidents.id, column="type", method="likelihood", fixed=(("0", "", ""),) * 2)
    assert evaluated(fit, accidents).fact(MEAN) == approx(5 / 15 * 1.5 + 10 / 15 * 5)


HELD = {"groups": 1, "fixed": (("0", "3", "1"),)}


@covers(FitItem, "resamples")
@pytest.mark.parametrize("resamples", [3, 7])
def test_the_least_p_value_is_one_over_the_resamples_and_one(resamples):
    # No sample from the uniform fit is as far from it as these records are.
    outcome = fitted([1] * 299 + [3], resamples=resamples, **HELD)
    assert outcome["bootstrap"]["p_value"] == approx(1 / (resamples + 1))


@covers(FitItem, "confidence")
@pytest.mark.parametrize(("confidence", "z"), [(99, 2.576), (50, 1.645)])
def test_the_band_has_its_confidence_but_never_less_than_its_records(confidence, z):
    # The loss is about normal, with the mean 1,800 and the variance 300 × (1 + 4 + 9).
    accidents = records([1, 2, 3] * 300, exposure=1, largest=3)
    outcome = evaluated(FitItem(records=accidents.id, confidence=confidence, **HELD), accidents)
    assert outcome["pll_interval"] == approx([1800 + side * z * 4200**0.5 for side in (-1, 1)], abs=10)


@covers(ProfileItem, "frequency")
def test_a_profile_is_scaled_to_its_frequency():
    outcome = evaluated(ProfileItem(frequency=0.03, parameters=(("1", "2", "1"),)))
    assert outcome["curve"]["F"] == approx([0.03, 0.03 * (1 / 2) / (1 + 1 / 2)])


def greatest_log_likelihood(deaths, limits):
    """SciPy's best exponents and shares, for sub-groups with these limits."""

    def misfit(values):
        exponents, shares = values[: len(limits)], softmax(np.append(values[len(limits) :], 0))
        laws = zip(exponents, limits, shares, strict=True)
        chances = sum(r * (deaths <= end) * deaths**-b / np.sum(np.arange(1.0, end + 1) ** -b) for b, end, r in laws)
        return -np.log(chances).sum()

    bounds = [(-5, 10)] * len(limits) + [(-20, 20)] * (len(limits) - 1)
    starts = product(*[(-4, 1)] * len(limits), *[(0,)] * (len(limits) - 1))
    return -min(minimize(misfit, start, bounds=bounds).fun for start in starts)


@pytest.mark.parametrize(
    ("settings", "free", "limits"),
    [
        ({"groups": 1}, 2, [(60,)]),
        ({"groups": 2}, 5, [(limit, 60) for limit in (1, 2, 3, 5, 9, 40, 45, 60)]),
        ({"groups": 1, "fixed": (("", "100", "1"),)}, 1, [(100,)]),
        ({"column": "type", "fixed": (("", "9", ""), ("", "100", ""))}, 3, [(9, 100)]),
    ],
)
def test_the_bic_of_a_least_squares_fit_is_at_the_maximum_of_the_likelihood(settings, free, limits):
    # The likelihood falls as a limit moves on past an accident, so only the accidents need be tried as limits.
    deaths = [1] * 12 + [2] * 5 + [3, 3, 5, 9] + [1, 2, 40, 45, 60]
    accidents = RecordsItem(casualties=table(type=["Fire"] * 21 + ["Sinking"] * 5, consequence=deaths), exposure=1000)
    (fit,) = evaluated(FitItem(records=accidents.id, **settings), accidents)["fits"]
    greatest = max(greatest_log_likelihood(np.array(deaths, float), tried) for tried in limits)
    assert fit["log_likelihood"] < greatest - 0.01
    assert fit["bic"] == approx(free * log(26) - 2 * greatest, abs=0.005)
