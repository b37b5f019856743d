"""Against borders that are 1e-2 and 1e-4 at N = 10, where each curve here has its one step."""

import pytest
from pytest import approx

from app.models.criteria.item import CriterionItem
from tests.support.studies import evaluated, tree, typed

BORDERS = CriterionItem(anchor_n=10, anchor_f=1e-2, slope=1, decades=2)


@pytest.mark.parametrize(
    ("frequency", "region"),
    [(1e-5, "negligible"), (1e-4, "negligible"), (1.01e-4, "alarp"), (1e-2, "alarp"), (1.01e-2, "intolerable")],
)
def test_a_curve_on_a_border_is_within_it(frequency, region):
    outcome = evaluated(typed((10, frequency)), BORDERS)
    assert outcome["verdict"] == region
    assert outcome["verdicts"][0]["ratio"] == approx(1e-2 / frequency)


def test_one_step_above_the_lower_border_is_not_negligible():
    # The lower border is 1e-6 at N = 1000.
    assert evaluated(typed((10, 1e-5), (1000, 2e-6)), BORDERS)["verdict"] == "alarp"


def test_nothing_is_negligible_without_a_lower_border():
    assert evaluated(typed((10, 1e-9)), BORDERS.changed(decades=None))["verdict"] == "alarp"


def test_the_worst_verdict_counts():
    outcome = evaluated(typed((10, 1e-5)), BORDERS, BORDERS.changed(id="strict", anchor_f=1e-4))
    assert [verdict["verdict"] for verdict in outcome["verdicts"]] == ["negligible", "alarp"]
    assert outcome["verdict"] == "alarp"


@pytest.mark.parametrize(
    ("frequency", "region", "edges"),
    [
        ("tri(1e-3, 5e-3, 5e-2)", "alarp", "ALARP to Intolerable"),
        ("tri(1e-3, 2e-2, 5e-2)", "intolerable", "ALARP to Intolerable"),
        ("tri(1e-5, 1e-3, 5e-3)", "alarp", "Negligible to ALARP"),
        ("tri(1e-5, 1e-3, 5e-2)", "alarp", "Negligible to Intolerable"),
        ("tri(1e-3, 2e-3, 5e-3)", "alarp", "ALARP"),
    ],
)
def test_a_band_is_judged_from_its_lower_edge_to_its_upper(frequency, region, edges):
    outcome = evaluated(tree(frequency, 10, alpha=0), BORDERS)
    assert outcome["verdict"] == region
    assert outcome.column("Verdicts", "Verdict on the band") == [edges]


@pytest.mark.parametrize(
    ("frequency", "crossed"), [("tri(1e-3, 5e-3, 5e-2)", "upper"), ("tri(1e-5, 1e-3, 5e-3)", "lower")]
)
def test_the_border_that_a_band_crosses_is_named(frequency, crossed):
    sentences = evaluated(tree(frequency, 10, alpha=0), BORDERS)["description"]["sentences"]
    assert f"crosses the {crossed}" in " ".join(sentences)
