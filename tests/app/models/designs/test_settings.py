"""Designs against a reference."""

import pytest
from pytest import approx
from scipy.stats import norm

from app.core.items.people import People
from app.models.designs.item import ComparisonItem, DesignItem
from tests.support.random_studies import column, computed
from tests.support.ships import accident, comparison, design, ship
from tests.support.small_studies import (
    cell,
    error_of,
    event,
    outcome,
    said,
    scaling,
    setting_to,
    study_of,
    total,
)
from tests.support.studies import covers


def compared(study, name="design"):
    return outcome(study, "comparison")["designs"][name]


@covers(ComparisonItem, "curve")
def test_the_ratio_and_the_difference_of_every_consequence():
    parts = event("A", "f", 2, spill="100"), event("B", 0.01, 1, spill="50")
    found = compared(study_of(*parts, total("A", "B"), comparison("total"), design(scaling("f", 0.5)), f=0.01))
    assert found["conclusion"] == "is at least as safe"
    assert found["consequences"]["fatalities"] == {
        "ratio": approx(2 / 3),
        "difference": approx(-0.01),
        "confidence": None,
        "higher": [],
    }
    assert found["consequences"]["spill"]["ratio"] == approx(1 / 1.5)
    assert compared(study_of(*parts, comparison("A"), design(scaling("f", 0.5)), f=0.01))["consequences"]["fatalities"][
        "ratio"
    ] == approx(0.5)


def test_fewer_but_larger_accidents_are_not_as_safe_throughout():
    study = study_of(event("A", "f", "n"), comparison("A"), design(scaling("f", 0.1), scaling("n", 5)), f=0.01, n=10)
    found = compared(study)
    assert found["consequences"]["fatalities"]["higher"] == [[10, 50]] and not found["at_least_as_safe"]
    assert "N is 11 to 50" in said(outcome(study, "comparison"))


def test_a_design_that_moves_the_risk_to_the_crew_is_not_as_safe_throughout():
    moved = design(setting_to(cell("A", "A", "crew"), 3), setting_to(cell("A", "A", "passengers"), 1))
    study = study_of(ship(20, 500), accident("A", 1e-4, crew=1, passengers=9), comparison("A"), moved)
    assert compared(study)["conclusion"] == "is as safe on average, but not throughout"


@covers(ComparisonItem, "confidence")
@pytest.mark.parametrize(("needed", "is_as_safe"), [(70, True), (80, False)])
def test_the_confidence_comes_from_the_same_draws_on_both_sides(needed, is_as_safe):
    """The factor is below 1 in three draws of four, however uncertain the frequency is."""
    alternative = design(scaling("f", "uniform(0.4, 1.2)"))
    found = compared(
        study_of(event("A", "f"), comparison("A", confidence=needed), alternative, f="lognormal(0.01, 10)")
    )
    assert found["consequences"]["fatalities"]["confidence"] == approx([0.75, 0.75], abs=0.04)
    assert found["at_least_as_safe"] == is_as_safe


def test_a_judged_factor_around_one_shows_nothing():
    found = compared(study_of(event("A", "f"), comparison("A"), design(scaling("f", "[0.5, 1.1]")), f=0.01))
    assert found["consequences"]["fatalities"]["confidence"] == [0, 1]
    assert found["conclusion"] == "is not shown to be as safe"


@covers(DesignItem, "curve")
def test_a_design_with_its_own_model():
    models = event("A", "lognormal(0.02, 3)"), event("B", "lognormal(0.01, 3)")
    found = compared(study_of(*models, comparison("A"), design(curve="B")))["consequences"]["fatalities"]
    sigma = 2**0.5 * 1.0986 / 1.645
    assert found["ratio"] == approx(0.5) and found["confidence"][0] == approx(norm.cdf(0.6931 / sigma), abs=0.04)


@covers(ComparisonItem, "reference")
def test_any_design_can_be_the_reference_and_all_stand_in_one_plot():
    designs = [
        design(scaling("f", factor), name=name) for name, factor in (("half", 0.5), ("most", 0.8), ("tenth", 0.1))
    ]
    study = study_of(event("A", "f"), comparison("A", reference="half"), *designs, f=0.01)
    page = computed(study).pages["comparison"]
    assert column(page, "Designs", "Ratio") == [None, approx(1.6), approx(0.2)]
    assert compared(study, "most")["conclusion"] == "is less safe"
    assert [series.name for series in page.charts[0].series] == ["half", "most", "tenth"]


def test_a_design_in_other_units_is_refused():
    study = study_of(event("A", 0.01), event("B", 0.01, exposure="voyage"), comparison("A"), design(curve="B"))
    assert error_of(study, "design").place.field == "curve"


def test_a_design_is_judged_by_its_deaths_whichever_curve_comes_first():
    deadly = design(scaling("oil", 0.5), scaling("dead", 5))
    study = study_of(event("A", 0.01, "dead", spill="oil", measure="spill"), comparison("A"), deadly, oil=100, dead=1)
    assert compared(study)["conclusion"] == "is less safe"


def test_a_group_that_only_the_design_harms_is_worse_off():
    models = accident("A", 1e-3, crew=5), accident("B", 1e-3, {"people": People(public=10)}, crew=0, public=4)
    assert not compared(study_of(ship(), *models, comparison("A"), design(curve="B")))["at_least_as_safe"]
