"""A design does not pass on what the figures of its comparison leave out."""

import pytest

from tests.support.small_studies import (
    accident,
    comparison,
    design,
    event,
    outcome,
    said,
    scaling,
    ship,
    study_of,
    total,
)

FLOOD, WHOLE = event("Flood", "open"), total("Flood", "Fire", name="Whole")


def conclusion(study):
    return outcome(study, "design")["comparison"]["conclusion"]


@pytest.mark.parametrize("totals", [(), (WHOLE,)])
@pytest.mark.parametrize(
    ("deaths", "rise", "expected"), [(2, "0.8", "is less safe"), (0.5, "0.2", "is not shown to be as safe")]
)
def test_a_rise_outside_the_compared_risk_is_named_first_and_rules_out_a_pass(totals, deaths, rise, expected):
    """Flooding falls by 0.4."""
    items = FLOOD, event("Fire", "1 - open", deaths), *totals, comparison("Flood"), design(scaling("open", 0.2))
    study = study_of(*items, open=0.5)
    assert conclusion(study) == expected and not outcome(study, "design")["comparison"]["at_least_as_safe"]
    assert said(outcome(study, "comparison")).startswith(
        f"Outside “Flood”, “design” raises the PLL of “Fire” by {rise}"
    )


@pytest.mark.parametrize(("changes", "expected"), [((scaling("f", 2),), "is at least as safe"), ((), "is less safe")])
def test_the_rise_is_measured_from_the_reference_design(changes, expected):
    """Both designs double the fires, or else the reference alone halves them."""
    designs = design(scaling("f", 2 if changes else 0.5), name="first"), design(scaling("open", 0.9), *changes)
    items = FLOOD, event("Fire", "f"), WHOLE, comparison("Flood", reference="first"), *designs
    assert conclusion(study_of(*items, open=0.1, f=0.1)) == expected


def test_the_models_of_designs_are_not_outside():
    models = FLOOD, *(event(name, "0.1 * (1 - open)") for name in "AB"), total("A", name="a"), total("B", name="b")
    designs = design(scaling("open", 0.2), curve="a"), design(curve="b", name="other")
    study = study_of(*models, comparison("Flood"), *designs, open=0.5)
    assert conclusion(study) == "is at least as safe" and "Outside" not in said(outcome(study, "design"))


def test_more_oil_outside_is_named_and_the_conclusion_stays_about_lives():
    items = FLOOD, event("Fire", "1 - open", 0, spill="10"), WHOLE, comparison("Flood"), design(scaling("open", 0.2))
    study = study_of(*items, open=0.5)
    assert conclusion(study) == "is at least as safe" and "the oil spilt of “Fire”" in said(outcome(study, "design"))


@pytest.mark.parametrize("settings", [{"curve": "New", "replaces": "Old"}, {"curve": "total", "replaces": "Whole"}])
@pytest.mark.parametrize("injuries", [{}, {"severe": 0}])
def test_a_model_without_injuries_does_not_pass_against_one_that_counts_them(settings, injuries):
    """The old model has 10 deaths, and 10 more for its injuries. The new one has 15."""
    models = (
        accident("Old", 0.001, fatalities=10, severe=100),
        accident("Fire", 0.002, fatalities=30, severe=10),
        accident("New", 0.001, fatalities=15, **injuries),
    )
    totals = total("Old", "Fire", name="Whole"), total("New", "Fire")
    study = study_of(ship(200, 800, injuries=True), *models, *totals, comparison("Whole"), design(**settings))
    assert conclusion(study) == ("is at least as safe" if injuries else "is not shown to be as safe")
    assert ("severe injuries, and there are no figures for them in “New”" in said(outcome(study, "design"))) != bool(
        injuries
    )
