"""The small pieces of mathematics that larger results rest on, each by hand or against SciPy."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from app.core.values.notation import value_of_form
from app.risk.border import Border, compare
from app.risk.curve import Curve
from app.risk.derived_borders import power_law_curve
from app.risk.difference import fall_range
from app.risk.fitting.mixture import Group, Mixture, Sample
from app.risk.fitting.trust import chi_square
from app.risk.knapsack import best_choice, unbeaten_choices
from app.risk.networks.bounds import ratio
from app.risk.time_window import segments
from app.risk.uncertain.arithmetic import Leaf, applied
from app.risk.uncertain.values import Judged, Random, from_counts
from tests.support.random_studies import computed
from tests.support.small_studies import chain, study_of

SHARES = np.array([0.05, 0.5, 0.95])


def floats(*values):
    return np.array(values, dtype=float)


@pytest.mark.parametrize("factor", [1, 0.3, 7])
@pytest.mark.parametrize(
    ("value", "law"),
    [
        (Random("beta", 2, 5), stats.beta(2, 5)),
        (Random("gamma", 3, 40), stats.gamma(3, scale=1 / 40)),
        (Random("lognormal", 0.02, 3), stats.lognorm(math.log(3) / stats.norm.ppf(0.95), scale=0.02)),
        (Random("normal", 0.4, 0.05), stats.norm(0.4, 0.05)),
        (Random("uniform", 0.2, 0.7), stats.uniform(0.2, 0.5)),
        (
            Random("histogram", 0.1, 0.6, bins=((0.2, 3), (0.6, 1))),
            stats.rv_histogram(([3, 1], [0.1, 0.2, 0.6]), density=False),
        ),
    ],
    ids=["beta", "gamma", "lognormal", "normal", "uniform", "histogram"],
)
def test_a_scaled_distribution_has_the_mean_and_quantiles_of_its_law(value, law, factor):
    scaled = value.scaled(factor)
    assert scaled.point == approx(factor * law.mean())
    assert scaled.quantile(SHARES) == approx(factor * law.ppf(SHARES))
    assert scaled.draw(np.random.default_rng(1), 20_000).mean() == approx(factor * law.mean(), rel=0.03)


@pytest.mark.parametrize(("count", "law"), [(0, stats.beta(0.5, 20.5)), (20, stats.beta(20.5, 0.5))])
def test_none_or_all_of_the_trials_give_the_jeffreys_interval(count, law):
    assert from_counts(count, 20, is_rate=False).quantile(SHARES) == approx(law.ppf(SHARES))


def test_a_staircase_says_nothing_beyond_its_last_step():
    border = Border.staircase(Curve.from_outcomes(floats(1, 10), floats(0.09, 0.01)))
    assert border.at(floats(1, 5, 10, 11)) == approx([0.1, 0.01, 0.01, math.nan], nan_ok=True)


@pytest.mark.parametrize(("deaths", "ranges"), [(9, ()), (10, ((10, 10),)), (20, ((10, 20),))])
def test_a_border_judges_from_its_first_n_on(deaths, ranges):
    # The border is 0.01 / N, so it lies below the curve's 0.1 wherever it holds.
    comparison = compare(Curve.from_outcomes(floats(deaths), floats(0.1)), Border.line(1, 0.01, 1).starting_at(10))
    assert comparison.above == ranges


def test_a_power_law_reaches_its_largest_accident():
    # Frequencies c, c/2 and c/3 for 1, 2 and 3 deaths give a PLL of 3c.
    curve = power_law_curve(0.18, 1, 3)
    assert list(curve.n) == [1, 2, 3]
    assert list(curve.F) == approx([0.06 + 0.03 + 0.02, 0.03 + 0.02, 0.02])


@pytest.mark.parametrize(
    ("counts", "runs"),
    [
        ([100, 100, 160, 400, 400], [range(3), range(3, 5)]),
        ([100, 100, 300, 400, 400], [range(2), range(2, 5)]),
        ([100, 100, 400], [range(3)]),
        ([400, 100, 100], [range(3)]),
    ],
)
def test_a_lone_year_joins_the_neighbour_with_the_nearer_rate(counts, runs):
    assert segments(floats(*counts), np.ones(len(counts)), 0.9) == runs


@pytest.mark.parametrize("unit", [1e-15, 1, 1e9])
def test_the_unbeaten_choices_do_not_depend_on_the_unit_of_gain(unit):
    costs, gains = [floats(0, 2, 5), floats(0, 1, 4)], [floats(0, 3, 4), floats(0, 1, 7)]
    sums = {(a, b): (costs[0][a] + costs[1][b], gains[0][a] + gains[1][b]) for a, b in product(range(3), repeat=2)}
    unbeaten = {
        choice
        for choice, totals in sums.items()
        if not any(other != totals and other[0] <= totals[0] and other[1] >= totals[1] for other in sums.values())
    }
    assert set(map(tuple, unbeaten_choices(costs, [unit * gain for gain in gains]).tolist())) == unbeaten


def test_a_gain_that_is_only_rounding_does_not_justify_a_cost():
    assert unbeaten_choices([floats(1, 2)], [floats(0.3, 0.1 + 0.2)]).tolist() == [[0]]


def test_a_conditional_chance_is_a_share_of_both_parts():
    assert ratio(floats(0.1, 0.2, 0.6, 0.3, 0), floats(0.3, 0.2, 0.2, 0, 0)) == approx([0.25, 0.5, 0.75, 1, 0])


def test_chi_square_of_a_uniform_fit():
    test = chi_square(Mixture((Group(0, 3, 1),)), Sample.of([1] * 14 + [2] * 10 + [3] * 6))
    assert test.expected == approx([10, 10, 10])
    assert [test.statistic, test.p] == approx(list(stats.chisquare([14, 10, 6])))


def test_a_typed_histogram_reaches_from_its_first_edge_to_its_last():
    value = value_of_form("histogram", [0.1, 0.2, 3, 0.6, 1])
    assert (value.p, value.q) == (0.1, 0.6)
    assert value.point == approx(0.75 * 0.15 + 0.25 * 0.4)


@pytest.mark.parametrize(
    ("form", "numbers", "corners"),
    [("tri", [1, 2, 5], (1, 2, 2, 5)), ("trap", [1, 2, 3, 5], (1, 2, 3, 5)), ("interval", [1, 5], (1, 1, 5, 5))],
)
def test_the_corners_of_a_judgement(form, numbers, corners):
    assert value_of_form(form, numbers) == Judged(*corners)


def test_a_multiple_of_a_count_stays_a_count():
    count = Leaf("fires", from_counts(3, 1000, is_rate=True))
    doubled = applied("*", 2.0, count)
    assert isinstance(doubled, Leaf)
    assert (doubled.key, doubled.value.counts, doubled.value.point) == ("fires", (3, 1000), approx(0.006))


@pytest.mark.parametrize("seed", range(4))
def test_the_best_choice_is_exact_where_the_gains_differ_only_slightly(seed):
    rng = np.random.default_rng(seed)
    loads = rng.uniform(0.2, 1, 12)
    extra = 1e-5 * (loads + rng.uniform(0, 0.2, 12))
    every = np.array(list(product((0, 1), repeat=12)))
    best = every[np.argmax(np.where(every @ loads <= 3, every @ extra, 0))]
    gains, own_loads = [floats(1, 1 + step) for step in extra], [floats(0, load)[:, None] for load in loads]
    assert best_choice(gains, own_loads, floats(3)) == best.tolist()


@pytest.mark.parametrize(("count", "is_exact"), [(2, True), (3, False)])
def test_a_fall_with_too_many_judgements_to_try_is_an_outer_bound(monkeypatch, count, is_exact):
    # Each judged chance acts twice, so that its values have to be tried in turn with those of all the others.
    monkeypatch.setattr("app.risk.difference._MOST_VISITS", 2000)
    names = [f"p{place}" for place in range(count)]
    trees = [chain(name, frequency, *names, *names) for name, frequency in (("before", 1), ("after", 0.25))]
    results = computed(study_of(*trees, **dict.fromkeys(names, "[0.8, 0.9]"))).results
    reduction = fall_range(results["before"].model, results["after"].model, 0.1, 10, 1)
    assert reduction.exact == is_exact
    assert reduction.least <= 75 * 0.8 ** (2 * count) * (1 + 1e-9)
    assert reduction.most >= 75 * 0.9 ** (2 * count) * (1 - 1e-9)
