"""A total's interval is given for the whole only if most of its PLL has a band."""

import pytest

from app.models.criteria.item import CriterionItem
from app.reporting.word.summary import summary
from app.text import rough_span, span
from tests.support.random_studies import column, computed, data
from tests.support.small_studies import event, said, study_of, total


def ship(certain):
    """The leak has 0.001, and from 5.5e-4 to 1.45e-3."""
    parts = event("Leak", "tri(5e-4, 1e-3, 1.5e-3)", spill="1"), event("Others", certain, spill="0")
    return computed(study_of(*parts, total("Leak", "Others"), CriterionItem()))


def in_summary(evaluation):
    return " ".join(getattr(block, "text", "") for block in summary(evaluation))


def test_a_total_that_mostly_has_no_band_gives_the_interval_of_its_other_parts():
    evaluation = ship(0.049)
    result, page = data(evaluation, "total"), evaluation.pages["total"]
    for text in (said(result), in_summary(evaluation)):
        assert "98% of the total has no band" in text and "add 1e-3 (90% interval: 5.5e-4 to 1.4" in text
    assert "band gives the same verdict" not in said(result)
    facts = {fact.label: fact.value for fact in page.facts if "90%" in fact.label}
    assert facts == pytest.approx(
        {"PLL of the parts with a band, 90% low": 5.5e-4, "PLL of the parts with a band, 90% high": 1.45e-3}
    )
    assert column(page, "Consequences", "90% low") == [None, pytest.approx(5.5e-4)]
    assert result["band"]["pll"] == pytest.approx([0.04955, 0.05045]) and result["mostly_without_band"]


def test_a_total_that_mostly_has_a_band_gives_its_own_interval():
    evaluation = ship(5e-4)
    assert "from 1.05e-3 to 1.95e-3" in said(data(evaluation, "total"))
    assert "no band" not in in_summary(evaluation)


def test_the_ends_of_an_interval_never_read_the_same():
    assert rough_span((0.02206, 0.02249)) == "0.02206 to 0.02249"
    assert span(0.100001, 0.100002) == "0.100001 to 0.100002"
    assert span(0.3, 0.1 + 0.2) == "0.3"
