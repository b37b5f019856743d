"""The mean of the draws. For lognormal(m, k), σ = ln k / 1.645, E[x] = m exp(σ²/2) and E[x²] = m² exp(2σ²)."""

import math

import pytest

from app.core.items.people import People
from app.models.criteria.item import CriterionItem
from app.reporting.word.summary import summary
from tests.support.random_studies import computed, data
from tests.support.small_studies import chain, event, said, study_of, total

PUMP = "lognormal(0.01, 3)"
VARIANCE = (math.log(3) / 1.6449) ** 2
POINT, MEAN = 1e-4 * math.exp(VARIANCE), 1e-4 * math.exp(2 * VARIANCE)  # Of the chance that both pumps fail.


def fire(frequency, *others, **settings):
    return study_of(chain("Fire", frequency, "pump", "pump", samples=20_000, **settings), *others, pump=PUMP)


def turns(evaluation):
    return [cause.finding.message for cause in evaluation.open_caveats if cause.finding.key == "verdict.turned_by_mean"]


def test_the_mean_of_a_shared_input_stands_beside_the_point_value():
    evaluation = computed(fire(0.05))
    result = data(evaluation, "Fire")
    assert result["pll"] == pytest.approx(5 * POINT, rel=1e-4)
    assert result["pll_mean"] == pytest.approx(5 * MEAN, rel=0.05)
    assert [fact.key for fact in evaluation.pages["Fire"].facts[:2]] == ["pll", "pll_mean"]
    assert said(result).count("mean of the draws") == 1
    assert sum("mean of the draws is 1." in getattr(block, "text", "") for block in summary(evaluation)) == 1


@pytest.mark.parametrize("frequency", ["tri(0.01, 0.05, 0.5)", "trap(0.01, 0.04, 0.06, 0.5)"])
def test_a_judged_input_stays_at_its_point_value_also_in_a_total(frequency):
    evaluation = computed(fire(frequency, event("Fall", 1e-3), total("Fire", "Fall", samples=20_000)))
    assert data(evaluation, "total")["pll_mean"] == pytest.approx(5 * MEAN + 1e-3, rel=0.03)


def test_with_independent_inputs_the_mean_is_no_news():
    evaluation = computed(study_of(chain("Fire", 0.05, PUMP, PUMP), CriterionItem()))
    result = data(evaluation, "Fire")
    assert result["pll_mean"] == pytest.approx(result["pll"], rel=0.1)
    assert "mean" not in said(result) and not evaluation.open_caveats


def test_an_exact_model_has_no_mean():
    assert "pll_mean" not in data(computed(study_of(event("Fall", 1e-3))), "Fall")


def test_a_verdict_on_the_curve_that_the_mean_turns_is_not_firm_and_is_said_once():
    """F(100) is 7.8e-4 at the point values and 1.22e-3 at the mean. The border is at 1e-3."""
    evaluation = computed(fire(5, total("Fire"), CriterionItem(name="Line")))
    assert turns(evaluation) == [
        (
            "The verdict on “total” is not firm: by “Line”, its curve is in the ALARP region at the point values, and "
            "intolerable at the mean of the draws."
        )
    ]
    result = data(evaluation, "Fire")
    assert (result["overall_verdict"], result["overall_verdict_at_mean"]) == ("alarp", "intolerable")
    assert "another verdict at the mean" in said(result)


def test_an_individual_risk_that_the_mean_turns_does_not_leave_the_risk_firmly_negligible():
    """Each of 1,000 has 7.8e-7 at the point values, and 1.22e-6 at the mean."""
    evaluation = computed(fire(0.05, CriterionItem(anchor_f=1), people=People(crew=1000, crew_share=1)))
    assert evaluation.overall["Fire"].region == "negligible" and not evaluation.overall["Fire"].needs_no_measure
    assert "individual risk of crew is negligible at the point values, and in the ALARP region" in turns(evaluation)[0]


def test_a_mean_that_turns_nothing_is_no_caveat():
    assert not computed(fire(0.5, CriterionItem())).open_caveats
