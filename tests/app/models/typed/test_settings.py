"""Typed curves, their units, totals, and what "at least" means."""

import pytest
from pytest import approx

from app.core.values.units import Units
from app.models.criteria.item import CriterionItem
from app.models.records.item import Condition, RecordsItem
from app.models.totals.item import TotalItem
from app.models.typed.item import TypedCurveItem
from tests.support.studies import covers, evaluated, records, table, tree, typed


@covers(TypedCurveItem, "form")
@pytest.mark.parametrize(
    ("form", "levels", "pll"),
    [("outcomes", [0.03 + 0.01, 0.01], 0.03 + 10 * 0.01), ("steps", [0.03, 0.01], (0.03 - 0.01) + 10 * 0.01)],
)
def test_rows_are_outcomes_or_steps(form, levels, pll):
    outcome = evaluated(typed((1, 0.03), (10, 0.01), form=form))
    assert outcome["curve"]["F"] == approx(levels)
    assert outcome["pll"] == approx(pll)


@covers(Units, "consequence", "exposure")
@pytest.mark.parametrize(
    ("units", "limit"), [(Units(), 0.01), (Units(consequence="tonnes"), 0.02), (Units(exposure="voyage"), 0.05)]
)
def test_a_curve_is_judged_by_the_criterion_in_its_own_units(units, limit):
    criteria = [
        CriterionItem(anchor_f=0.01),
        CriterionItem(anchor_f=0.02, units=Units(consequence="tonnes")),
        CriterionItem(anchor_f=0.05, units=Units(exposure="voyage")),
    ]
    outcome = evaluated(typed((10, 0.001), units=units), *criteria)
    assert [verdict["ratio"] for verdict in outcome["verdicts"]] == approx([limit / 0.001])


def test_a_total_adds_the_frequencies():
    parts = typed((1, 0.03), (10, 0.01)), tree(0.002, 10)
    outcome = evaluated(TotalItem(parts=[part.id for part in parts]), *parts)
    assert outcome["curve"] == {"n": [1, 10], "F": approx([0.03 + 0.01 + 0.002, 0.01 + 0.002])}


def test_at_least_n_includes_n():
    curve = evaluated(typed((1, 0.03), (10, 0.01))).curve
    assert list(curve.at([1, 1.001, 10, 10.001])) == approx([0.03 + 0.01, 0.01, 0.01, 0])


def test_a_band_at_n_includes_n():
    uncertain, certain = tree("interval(0.01, 0.03)", 10), typed((10, 0.005))
    band = evaluated(TotalItem(parts=(uncertain.id, certain.id)), uncertain, certain)["band"]
    assert band["lower"] == {"n": [10], "F": approx([0.01 + 0.005])}
    assert band["upper"] == {"n": [10], "F": approx([0.03 + 0.005])}


def test_a_random_consequence_held_at_its_mean_counts_at_that_n():
    uncertain, certain = tree(0.01, "uniform(5, 15)"), typed((10, 0.005))
    lower = evaluated(TotalItem(parts=(uncertain.id, certain.id), samples=0), uncertain, certain)["band"]["lower"]
    assert lower == {"n": [10], "F": approx([0.01 + 0.005])}


def test_the_joint_draws_of_records_at_n_include_n():
    # With no draws, the lower edge has the counts themselves.
    accidents, certain = records([1, 5, 5], exposure=100), typed((1, 0.5))
    band = evaluated(TotalItem(parts=(accidents.id, certain.id), samples=0), accidents, certain)["band"]
    assert band["lower"] == {"n": [1, 5], "F": approx([0.5 + 3 / 100, 2 / 100])}


def test_what_is_listed_behind_a_step_includes_its_own_n():
    accidents, sequences = evaluated(records([1, 5, 5, 9])), evaluated(tree(0.01, 5))
    assert [accidents.count_behind(n) for n in (5, 6)] == [3, 1]
    assert [sequences.count_behind(n) for n in (5, 6)] == [1, 0]


def test_a_filter_includes_both_its_limits():
    casualties, condition = table(consequence=[1, 2, 4, 8, 16]), Condition(column="consequence", low=2, high=8)
    assert evaluated(RecordsItem(casualties=casualties, exposure=100, conditions=(condition,)))["total"] == 2 + 4 + 8
