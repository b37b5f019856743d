"""A design's own model replaces a named part, and the rest of the total stays on both sides."""

import pytest
from pytest import approx
from scipy.stats import norm

from app.core.tables.table import ReadingNote
from app.models.criteria.item import CriterionItem
from app.models.designs.item import DesignItem
from app.models.records.item import Condition, RecordsItem, SubsetItem
from app.study.evaluation import evaluate
from tests.support.random_studies import computed, data
from tests.support.small_studies import (
    accident,
    cell,
    chain,
    comparison,
    design,
    error_of,
    event,
    outcome,
    said,
    scaling,
    ship,
    study_of,
    total,
)
from tests.support.studies import covers, findings_of, table

MODELS = event("Old", 0.02, spill="100"), event("Fire", 0.06, spill="10"), event("New", 0.04, spill="25")
WHOLE = total("Old", "Fire", name="Whole")


def compared(study, key="fatalities"):
    return outcome(study, "design")["comparison"]["consequences"][key]


@covers(DesignItem, "replaces")
@pytest.mark.parametrize(("part", "lives", "oil"), [("Old", 10 / 8, 1.6 / 2.6), ("Whole", 4 / 8, 1 / 2.6)])
def test_the_rest_stays_on_both_sides_in_every_consequence(part, lives, oil):
    study = study_of(*MODELS, WHOLE, comparison("Whole"), design(curve="New", replaces=part))
    assert (compared(study)["ratio"], compared(study, "spill")["ratio"]) == approx((lives, oil))
    sentence = "replaces “Old”. The rest of “Whole” is counted" if part == "Old" else "replaces all of “Whole”"
    assert sentence in said(outcome(study, "comparison")) and sentence in said(outcome(study, "design"))


@pytest.mark.parametrize(
    ("whole", "settings"),
    [
        ("Whole", {"curve": "New"}),
        ("Whole", {"curve": "Old"}),
        ("Whole", {"curve": "Other whole"}),
        ("Outer", {"curve": "Whole"}),
        ("Old", {"curve": "Whole"}),
        ("Old", {"curve": "Fire"}),
        ("Old", {"curve": "Other whole"}),
        ("Whole", {"curve": "New", "replaces": "Extra"}),
    ],
)
def test_there_is_no_conclusion_until_it_is_said_what_is_replaced(whole, settings):
    totals = WHOLE, total("Whole", "Extra", name="Outer"), total("New", "Fire", name="Other whole")
    study = study_of(*MODELS, event("Extra", 0.001), *totals, comparison(whole), design(**settings))
    question = error_of(study, "design")
    assert (question.kind, question.place.field) == ("question", "replaces")
    assert evaluate(study).results["comparison"].obstacle.item == "design"


def test_a_reference_design_is_asked_too_and_the_others_wait():
    larger = design(curve="Larger", name="larger")
    items = *MODELS, total("New", "Fire", name="Larger"), comparison("Old", reference="larger"), larger, design()
    assert error_of(study_of(*items), "larger").kind == "question"
    assert error_of(study_of(*items), "design").item == "larger"


def test_some_of_the_records_do_not_pass_against_all_of_them():
    casualties = table(consequence=[1, 2, 3, 4], date=[2000] * 4, type=["Fire", "Fire", "Contact", "Contact"])
    records = RecordsItem(id="All", name="All", casualties=casualties, fleet=table(year=[2000], exposure=[500]))
    fires = SubsetItem(id="Fires", name="Fires", records="All", conditions=[Condition(column="type", values=["Fire"])])
    assert error_of(study_of(records, fires, comparison("All"), design(curve="Fires")), "design").kind == "question"


@pytest.mark.parametrize(("whole", "parts", "ratio"), [("Old", (), 5), ("Whole", ("Old",), 12 / 8)])
def test_a_new_total_needs_no_answer_against_one_model_or_if_it_drops_no_part(whole, parts, ratio):
    totals = *[WHOLE] * bool(parts), total("New", "Fire", *parts)
    assert compared(study_of(*MODELS, *totals, comparison(whole), design(curve="total")))["ratio"] == approx(ratio)


def test_the_question_names_the_parts_that_would_drop_out_of_a_larger_total():
    items = *MODELS, event("Extra", 0.001), WHOLE, total("Old", "New", "Extra"), comparison("Whole")
    assert "It does not include “Fire”." in error_of(study_of(*items, design(curve="total")), "design").message


@pytest.mark.parametrize(("part", "mains"), [("Old", {"Whole"}), ("Whole", {"Whole", "New"})])
def test_a_model_that_replaces_only_a_part_has_no_verdict_of_its_own_in_a_summary(part, mains):
    evaluation = computed(study_of(*MODELS, WHOLE, comparison("Whole"), design(curve="New", replaces=part)))
    assert {item.id for item in evaluation.main_curves} == mains


@pytest.mark.parametrize(("part", "pll"), [("Old", 0.101), ("Whole", 0.041)])
def test_a_part_is_replaced_wherever_nested_totals_hold_it(part, pll):
    outer = total("Whole", "Extra", "Old", name="Outer")
    study = study_of(*MODELS, event("Extra", 0.001), WHOLE, outer, comparison("Outer"))
    evaluation = computed(study.adding(design(curve="New", replaces=part)))
    assert (data(evaluation, "design")["pll"], data(evaluation, "Outer")["pll"]) == approx((pll, 0.081))


def test_a_model_cannot_replace_a_part_of_itself():
    study = study_of(*MODELS, WHOLE, total("Whole", "New"), comparison("Whole"), design(curve="total", replaces="Old"))
    assert "cannot replace a part of that" in error_of(study, "design").message


def test_its_changes_reach_its_own_model_and_the_rest():
    changes = scaling(cell("New", "New"), 0.5), scaling(cell("Fire", "Fire"), 0.1)
    study = study_of(*MODELS, WHOLE, comparison("Whole"), design(*changes, curve="New", replaces="Old"))
    assert outcome(study, "design")["pll"] == approx(0.026)


def test_a_change_to_the_replaced_part_is_said_to_have_no_effect():
    idle = design(scaling(cell("Old", "Old"), 0.5), curve="New", replaces="Old")
    findings = findings_of(computed(study_of(*MODELS, WHOLE, comparison("Whole"), idle)), "design")
    assert "Only its own model, “New”, makes a difference" in findings["designs.no_effect"].message


def test_individual_risks_are_those_of_the_whole_ship():
    models = (
        accident(name, 1e-4, crew=crew, passengers=dead)
        for name, crew, dead in [("Old", 1, 9), ("Fire", 4, 0), ("New", 3, 1)]
    )
    study = study_of(ship(20, 500), *models, WHOLE, comparison("Whole"), design(curve="New", replaces="Old"))
    risks = {risk.group: risk.risk for risk in computed(study).results["design"].individual_risks}
    assert sorted(risks.values()) == approx([1e-4 / 500, 7e-4 / 20])
    assert "The individual risk of crew is higher" in said(outcome(study, "design"))


def test_a_consequence_that_its_model_lacks_is_not_taken_for_0():
    study = study_of(*MODELS[:2], event("New", 0.01), WHOLE, comparison("Whole"), design(curve="New", replaces="Old"))
    assert list(outcome(study, "design")["comparison"]["consequences"]) == ["fatalities"]
    assert "designs.not_compared" in findings_of(computed(study), "design")


@pytest.mark.parametrize("rest", ["[0.001, 5]", "lognormal(1, 10)"])
def test_the_doubt_about_the_rest_cancels(rest):
    models = event("Old", "lognormal(0.02, 3)"), chain("New", "lognormal(1, 3)", 0.01, deaths=1), event("Fire", rest)
    study = study_of(*models, WHOLE, comparison("Whole"), design(curve="New", replaces="Old"))
    assert compared(study)["confidence"] == approx([norm.cdf(0.6931 / (2**0.5 * 1.0986 / 1.645))] * 2, abs=0.015)


@pytest.mark.parametrize("shared", ["[0.001, 0.1]", "lognormal(0.01, 10)"])
def test_an_input_that_both_models_name_has_one_value(shared):
    models = event("Old", "f"), chain("New", "f", 0.9, deaths=1), event("Fire", "2 * f")
    study = study_of(*models, WHOLE, comparison("Whole"), design(curve="New", replaces="Old"), f=shared)
    assert compared(study)["confidence"] == [1, 1]


def test_a_total_does_not_count_the_rest_twice():
    items = *MODELS, WHOLE, comparison("Whole"), design(curve="New", replaces="Old"), total("design", "Fire")
    assert "counted twice" in error_of(study_of(*items), "total").message


def test_a_model_that_was_imported_without_consequences_leaves_its_total_and_its_design_in_doubt():
    blank = event("New", 0.1, 0, import_notes=[ReadingNote(key="reading.zero_fatalities")])
    models = ship(), event("Old", 1e-9), event("Fire", 1e-9), blank, WHOLE, total("New", "Fire")
    study = study_of(*models, comparison("Whole"), design(curve="New", replaces="Old"), CriterionItem(name="criterion"))
    verdicts = computed(study).overall
    assert [verdicts[key].needs_no_measure for key in ("Whole", "total", "design")] == [True, False, False]
