"""Designs against a reference."""

import pytest
from pytest import approx
from scipy.stats import norm

from app.core.items.people import People
from app.models.designs.item import ComparisonItem, DesignItem
from app.study.evaluation import evaluate
from app.study.storage import open_study
from tests.support.paths import EXAMPLES
from tests.support.random_studies import column, computed
from tests.support.small_studies import (
    accident,
    cell,
    comparison,
    design,
    error_of,
    event,
    outcome,
    said,
    scaling,
    setting_to,
    ship,
    study_of,
    total,
)
from tests.support.studies import covers, findings_of


def compared(study, name="design"):
    return outcome(study, "comparison")["designs"][name]


@covers(ComparisonItem, "curve")
def test_the_ratio_and_the_difference_of_every_consequence():
    parts = event("A", "f", 2, spill="100"), event("B", 0.01, 1, spill="50")
    contrast = compared(study_of(*parts, total("A", "B"), comparison("total"), design(scaling("f", 0.5)), f=0.01))
    assert contrast["conclusion"] == "is at least as safe"
    assert contrast["consequences"]["fatalities"] == {
        "ratio": approx(2 / 3),
        "difference": approx(-0.01),
        "confidence": None,
        "draws": None,
        "higher": [],
    }
    assert contrast["consequences"]["spill"]["ratio"] == approx(1 / 1.5)
    assert compared(study_of(*parts, comparison("A"), design(scaling("f", 0.5)), f=0.01))["consequences"]["fatalities"][
        "ratio"
    ] == approx(0.5)


def test_fewer_but_larger_accidents_are_not_as_safe_throughout():
    study = study_of(event("A", "f", "n"), comparison("A"), design(scaling("f", 0.1), scaling("n", 5)), f=0.01, n=10)
    contrast = compared(study)
    assert contrast["consequences"]["fatalities"]["higher"] == [[10, 50]] and not contrast["at_least_as_safe"]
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
    contrast = compared(
        study_of(event("A", "f"), comparison("A", confidence=needed), alternative, f="lognormal(0.01, 10)")
    )
    assert contrast["consequences"]["fatalities"]["confidence"] == approx([0.75, 0.75], abs=0.04)
    assert contrast["at_least_as_safe"] == is_as_safe


def test_a_judged_factor_around_one_shows_nothing():
    contrast = compared(study_of(event("A", "f"), comparison("A"), design(scaling("f", "[0.5, 1.1]")), f=0.01))
    assert contrast["consequences"]["fatalities"]["confidence"] == [0, 1]
    assert contrast["conclusion"] == "is not shown to be as safe"


@covers(DesignItem, "curve")
def test_a_design_with_its_own_model():
    models = event("A", "lognormal(0.02, 3)"), event("B", "lognormal(0.01, 3)")
    contrast = compared(study_of(*models, comparison("A"), design(curve="B")))["consequences"]["fatalities"]
    sigma = 2**0.5 * 1.0986 / 1.645
    assert contrast["ratio"] == approx(0.5) and contrast["confidence"][0] == approx(norm.cdf(0.6931 / sigma), abs=0.04)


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


def test_the_designs_stand_side_by_side_in_every_figure():
    models = ship(pricing="flat"), event("A", "f", 2, spill="100")
    page = computed(study_of(*models, comparison("A"), design(scaling("f", 0.5)), f=0.01)).pages["comparison"]
    labels, before, after = (column(page, "Side by side", title) for title in ("Measure", "A", "design"))
    assert dict(zip(labels, before, strict=True)) == approx(
        {
            "Fatalities": 0.02,
            "Oil spilt": 1,
            "Frequency of any fatal accident": 0.01,
            "Largest N": 2,
            "Individual risk, crew": 1e-3,
            "Expected cost of spills": 80_000,
        }
    )
    assert after == approx([0.01, 0.5, 0.005, 2, 5e-4, 40_000])


def test_flooding_models_are_compared_in_their_indices_too():
    study = open_study(EXAMPLES / "two-ships.keelrisk")
    evaluation, (item,) = evaluate(study), study.of_kind(ComparisonItem)
    (table,) = (table for table in evaluation.pages[item.id].tables if table.key == "side_by_side")
    rows = {row[0]: row[1:3] for row in zip(*(column.values for column in table.columns), strict=True)}
    indices = evaluation.results[item.curve].indices
    assert indices and all(rows[index.name][0] == index.value and rows[index.name][1] for index in indices)


def test_a_consequence_that_only_one_side_has_is_a_caveat_of_the_comparison():
    study = study_of(event("A", 0.01, spill="100"), event("B", 0.005), comparison("A"), design(curve="B"))
    finding = findings_of(computed(study), "comparison")["designs.not_compared"]
    assert (finding.kind, finding.values) == ("caveat", {"consequences": ["oil spilt"]})


def test_the_price_of_spills_cannot_change_a_comparison():
    models = ship(pricing="imo"), event("A", "f", spill="100")
    assert not computed(study_of(*models, comparison("A"), design(scaling("f", 0.5)), f=0.01)).open_caveats


def test_a_new_comparison_is_no_error_and_its_designs_wait_for_it():
    assert not error_of(study_of(event("A", 0.01), comparison("A")), "comparison").is_error
    (cause,) = evaluate(study_of(comparison(""), design())).causes
    assert (cause.item_id, cause.finding.key, cause.affects) == ("comparison", "item.empty", ["comparison", "design"])
