"""An option is judged on all that it moves. Shut doors lower the flood's PLL by 0.02, and raise that of a fire."""

import pytest

from app.models.criteria.item import CriterionItem
from app.reporting.excel.live.calculation import Calculation
from app.reporting.excel.report import report_pages
from app.reporting.word.summary import summary
from app.study.evaluator import Evaluator
from tests.support.random_studies import column, computed, data, with_items, with_values
from tests.support.small_studies import (
    decision,
    event,
    option,
    outcome,
    said,
    scaling,
    setting_to,
    study_of,
    total,
)

DOORS = option(scaling("open", 0.2), name="Doors", cost=10_000)
WHOLE = total("Flood", "Fire", name="Whole")


def ship(*items, trapped=60, curve="Flood", criterion=None, **settings):
    """With the doors, the fire's PLL rises by 4e-4 × `trapped`."""
    models = event("Flood", "1e-3 * open", 50), event("Fire", "1e-3 * (1 - open) * fire", "trapped")
    advice = criterion or CriterionItem(), decision(curve, **settings)
    return study_of(*models, *advice, *items, open=0.5, trapped=trapped, fire=1)


@pytest.mark.parametrize("totals", [[WHOLE], []])
def test_an_option_that_raises_the_deaths_of_the_whole_is_not_advised(totals):
    evaluation = computed(ship(*totals, DOORS, budget=1e6))
    advice, doors = data(evaluation, "decision"), data(evaluation, "Doors")
    assert advice["cost_effective"] == advice["within_budget"] == []
    assert (doors["conclusion"], doors["reduction"]) == ("raises the risk", pytest.approx(-0.004))
    named = "Outside “Flood”, “Doors” raises the PLL of “Fire” by 0.024 "
    assert advice["description"]["sentences"][1].startswith(named) and said(doors).startswith(named)
    assert any(getattr(block, "text", "").startswith(named) for block in summary(evaluation))
    assert any(named in sentence for page in report_pages(evaluation) for sentence in page.sentences)
    assert set(column(evaluation.pages["Doors"], "Places changed", "Counts")) == {"yes"}


@pytest.mark.parametrize("trapped", [10, 45, "uniform(30, 60)"])
def test_a_smaller_rise_gives_the_figures_of_assessing_the_whole(trapped):
    part, whole = (outcome(ship(WHOLE, DOORS, trapped=trapped, curve=curve), "Doors") for curve in ("Flood", "Whole"))
    assert part["gcaf"] == pytest.approx(10_000 / (0.016 if trapped == 10 else 0.002))
    for key in ("conclusion", "net_worth", "reduction_interval"):
        assert part[key] == pytest.approx(whole[key])
    assert part["switching"]["parameters"] == pytest.approx(whole["switching"]["parameters"])


def test_the_live_workbook_counts_the_rise_too():
    calculation = Calculation(computed(ship(WHOLE, DOORS, trapped=10)))
    assert not calculation.given_up
    assert calculation.facts["Doors"]["gcaf"].value == pytest.approx(10_000 / 0.016)


def test_a_fall_elsewhere_offsets_a_rise_but_earns_nothing():
    study = ship(event("Smoke", "1e-3 * open", 500), total("Flood", "Fire", "Smoke"), DOORS)
    assert outcome(study, "Doors")["reduction"] == pytest.approx(0.02)
    assert "raises the PLL of “Fire”" in said(outcome(study, "decision"))


def test_a_model_that_the_total_leaves_out_is_named_and_not_counted():
    evaluation = computed(ship(event("Fall", 1e-3), total("Flood", "Fall"), DOORS))
    doors = data(evaluation, "Doors")
    assert doors["raises"] == [
        {"model": "Fire", "consequence": "fatalities", "by": pytest.approx(0.024), "counted": False}
    ]
    assert doors["reduction"] == pytest.approx(0.02)
    assert [cause.finding.key for cause in evaluation.caveats_on("decision")] == ["options.raises_elsewhere"]


def test_an_intolerable_risk_is_not_cured_by_moving_more_deaths_elsewhere():
    advice = outcome(ship(WHOLE, DOORS, criterion=CriterionItem(anchor_f=1e-3)), "decision")
    assert (advice["verdict"], advice["cheapest_tolerable"]) == ("intolerable", None)


@pytest.mark.parametrize("idle", [0, 5])
def test_two_options_that_do_harm_only_together_are_not_advised_together(idle):
    """With five more options, the sets are found group by group."""
    models = event("A", "1e-3 * a", 20), event("B", "1e-3 * b", 10), event("Fire", "1e-3 * (1 - a) * (1 - b)", 100)
    options = [option(setting_to(name, 0), name=f"No {name}") for name in "ab"]
    options += [option(scaling("a", 1), name=f"Idle {number}") for number in range(idle)]
    totals = total("A", "B"), total("total", "Fire", name="Whole")
    study = study_of(*models, *totals, CriterionItem(), decision("total"), *options, a=1, b=1)
    assert outcome(study, "decision")["cost_effective"] == ["No a"]


def test_deaths_elsewhere_count_against_an_option_on_spills():
    spills = event("Flood", "1e-3 * open", "", spill="1000", measure="spill")
    study = with_items(ship(DOORS, spill_threshold=1e6), spills)
    assert outcome(study, "Doors")["conclusion"] == "raises the risk to life"
    assert outcome(study, "decision")["cost_effective"] == []


def test_a_consequence_with_no_price_is_named_before_the_advice():
    leak = event("Leak", "1e-3 * open", 50, spill="100 / open / open")
    sentences = outcome(study_of(leak, CriterionItem(), decision("Leak"), DOORS, open=0.5), "decision")
    _, first, second, *_ = sentences["description"]["sentences"]
    assert first.startswith("“Doors” raises the oil spilt by 0.8 tonnes") and "no price" in first
    assert second.startswith("Adopt")


def test_the_advice_follows_an_edit_of_the_other_model():
    evaluator, study = Evaluator(), ship(WHOLE, DOORS)
    assert data(computed(study, evaluator), "decision")["cost_effective"] == []
    assert data(computed(with_values(study, {"fire": "0.1"}), evaluator), "decision")["cost_effective"] == ["Doors"]
