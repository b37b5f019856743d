from math import log10

import pytest
from pytest import approx

from app.models.criteria.item import METHODS, CriterionItem
from app.models.records.item import RecordsItem
from tests.support.studies import covers, evaluated, table, typed

# F(1) is 0.011, F(10) is 0.001, and PLL is 0.02.
BASIS = typed((1, 0.01), (10, 0.001))
# The rates are 1, 2 and 6 in 1,000.
YEARLY = (("2001", "1", "1000"), ("2002", "4", "2000"), ("2003", "6", "1000"))


def borders(n, *others, **settings):
    """The upper and the lower border at N."""
    outcome = evaluated(CriterionItem(**settings), BASIS, *others)
    row = outcome.column("Borders", "N").index(n)
    return [outcome.column("Borders", f"{side} border")[row] for side in ("Upper", "Lower")]


def judged(*rows, **settings):
    (verdict,) = evaluated(typed(*rows), CriterionItem(**settings))["verdicts"]
    return verdict


# For each method: its settings, and its upper border at N = 10.
AT_TEN = {
    "line": ({"anchor_n": 1, "anchor_f": 0.5}, 0.5 / 10),
    "broken": ({"anchor_n": 1, "anchor_f": 0.5}, 0.5 / 10**2),
    "polyline": ({"points": (("1", "0.4"), ("100", "0.001"))}, (0.4 * 0.001) ** 0.5),
    "point": ({"anchor_n": 10, "anchor_f": 0.03}, 0.03),
    "economic": ({"acceptable_pll": 0.3, "largest_n": 2}, 10 * 0.3 / (1 + 1 / 2) / 10),
    "type1": ({"persons": 1000}, 0.001 * 1e-4 * 1000 / 0.02),
    "type2": ({"persons": 2200}, 2 * 0.001),
    "ideal": ({"slope": 0}, 10 * 0.001 / 9),  # What is not a single death is shared evenly by 2 to 10.
    "regression": ({}, 10 * 0.001),  # The line runs through both steps.
    "tangent": ({}, 0.011 / 10),
    "average": ({"basis": "", "yearly": YEARLY}, 1.5 * 0.002 / (2080 / 8760) / 10),
}


@covers(CriterionItem, "method")
@pytest.mark.parametrize("method", METHODS)
def test_each_method_sets_its_own_border(method):
    settings, at_ten = AT_TEN[method]
    criterion = CriterionItem(method=method, **{"basis": BASIS.id, **settings})
    (verdict,) = evaluated(typed((10, 1e-4)), BASIS, criterion)["verdicts"]
    assert verdict["ratio"] == approx(at_ten / 1e-4)


@covers(CriterionItem, "anchor_n", "anchor_f", "slope", "decades")
def test_an_anchored_line():
    upper = 0.03 * (100 / 50) ** -2
    assert borders(100, anchor_n=50, anchor_f=0.03, slope=2, decades=3) == approx([upper, upper / 1000])


@covers(CriterionItem, "slope_beyond")
@pytest.mark.parametrize(("n", "upper"), [(10, 0.03 * (10 / 50) ** -0.5), (100, 0.03 * (100 / 50) ** -3)])
def test_a_broken_line_has_a_slope_on_each_side(n, upper):
    outcome = borders(n, method="broken", anchor_n=50, anchor_f=0.03, slope=0.5, slope_beyond=3)
    assert outcome == approx([upper, upper / 100])


@covers(CriterionItem, "first_n")
@pytest.mark.parametrize(("first_n", "worst_n", "ratio"), [(None, 1, 0.1 / 0.5001), (5, 10, 0.01 / 0.0001)])
def test_accidents_below_the_first_n_are_not_judged(first_n, worst_n, ratio):
    outcome = judged((1, 0.5), (10, 0.0001), first_n=first_n)
    assert (outcome["worst_n"], outcome["ratio"]) == (worst_n, approx(ratio))


@covers(CriterionItem, "cutoff_n")
@pytest.mark.parametrize(("cutoff_n", "ratio", "above"), [(None, 0.1 / 200 / 1e-6, []), (150, 0, [[151, 200]])])
def test_nothing_above_the_cut_off_is_tolerated(cutoff_n, ratio, above):
    outcome = judged((200, 1e-6), cutoff_n=cutoff_n)
    assert (outcome["ratio"], outcome["above"]) == (approx(ratio), above)


@covers(CriterionItem, "largest_n", "persons")
def test_a_line_implies_an_individual_risk():
    outcome = evaluated(CriterionItem(anchor_n=1, anchor_f=0.1, largest_n=3, persons=50))
    assert outcome.fact("Implied individual risk") == approx(0.1 * (1 + 1 / 2 + 1 / 3) / 50)


@covers(CriterionItem, "death_rate", "revenue", "acceptable_pll")
@pytest.mark.parametrize(("given", "pll"), [(None, 2 / 1e9 * 300e6), (0.25, 0.25)])
def test_economic_value(given, pll):
    middle = pll / (1 + 1 / 4 + 1 / 9) / 10**2
    outcome = borders(10, method="economic", death_rate=2, revenue=300, acceptable_pll=given, slope=2, largest_n=3)
    assert outcome == approx([middle * 10, middle / 10])


@covers(CriterionItem, "risk_upper", "risk_lower")
def test_type_one_scales_the_curve_to_each_limit():
    outcome = borders(10, method="type1", basis=BASIS.id, persons=50, risk_upper=2e-3, risk_lower=4e-5)
    assert outcome == approx([0.001 * 2e-3 * 50 / 0.02, 0.001 * 4e-5 * 50 / 0.02])


@covers(CriterionItem, "alpha")
@pytest.mark.parametrize("alpha", [1, 4])
def test_type_two_allows_alpha_at_the_largest_n(alpha):
    settings = {"method": "type2", "basis": BASIS.id, "persons": 2200, "alpha": alpha}
    assert borders(10, **settings)[0] == approx(alpha * 0.001)
    # alpha (10^y 0.01 + 10 × 0.001) = 1e-4 × 2200
    assert evaluated(CriterionItem(**settings), BASIS).fact("Exponent y") == approx(log10(22 / alpha - 1))


def test_an_ideal_curve_from_an_acceptable_pll():
    # With b = 1 each n adds as much to PLL, so f(n) = 0.3 / 3 / n.
    middle = 0.1 * (1 / 2 + 1 / 3)
    assert borders(2, method="ideal", acceptable_pll=0.3, largest_n=3) == approx([middle * 10, middle / 10])


@covers(CriterionItem, "spread")
def test_borders_lie_either_side_of_the_regression():
    assert borders(10, method="regression", basis=BASIS.id, spread=2) == approx([0.001 * 100, 0.001 / 100])


@covers(CriterionItem, "basis")
def test_a_tangent_touches_the_chosen_curve():
    other, settings = typed((20, 0.003)), {"method": "tangent", "slope": 2, "decades": 1}
    assert borders(1, other, basis=BASIS.id, **settings) == approx([0.001 * 10**2, 0.001 * 10**2 / 10])
    assert borders(1, other, basis=other.id, **settings) == approx([0.003 * 20**2, 0.003 * 20**2 / 10])


@covers(CriterionItem, "share_at_work")
def test_average_individual_risk_is_for_the_time_at_work():
    middle = 0.002 / 0.25 / 10**2
    outcome = borders(10, method="average", yearly=YEARLY, share_at_work=0.25, slope=2)
    assert outcome == approx([1.5 * middle, 0.5 * middle])


def test_average_individual_risk_from_records():
    years = [2001, 2002, 2003]
    accidents = RecordsItem(
        casualties=table(date=years, consequence=[1, 4, 6]), fleet=table(year=years, exposure=[10, 20, 10])
    )
    middle = 4 / 20 / 50 / 0.5  # The median year is 2002.
    outcome = borders(1, accidents, method="average", basis=accidents.id, persons=50, share_at_work=0.5)
    assert outcome == approx([1.5 * middle, 0.5 * middle])
