"""A study of format 2 had no conversions. What is clear is corrected and listed, and what is not keeps its number."""

import json

from pytest import approx

from app.core.tables.table import ReadOptions
from app.core.values.parameters import Parameter
from app.models.flooding.item import FloodingItem
from app.models.records.item import RecordsItem
from app.study.answers import answering
from app.study.storage import parse_study
from app.study.study import Study
from tests.support.random_studies import computed, data
from tests.support.small_studies import cell, chain, decision, event, option, scaling
from tests.support.studies import read_table, typed


def upgraded(*items, **values):
    parameters = [Parameter(id=name, name=name, value=value, unit=unit) for name, (value, unit) in values.items()]
    fields = Study(parameters=parameters).adding(*items).model_dump(mode="json")
    return parse_study(json.dumps({"format": "keelrisk-study", "version": 2, "study": fields}).encode(), "old")


def caveats(evaluation):
    return [cause.finding.key for cause in evaluation.open_caveats]


def test_a_single_value_is_corrected_and_listed_once():
    evaluation = computed(upgraded(event("A", "f"), event("B", "f"), f=("0.001", "per month")))
    assert (evaluation.results["A"].curve.pll, caveats(evaluation)) == (approx(0.012), ["values.now_converted"])


def test_a_formula_keeps_its_number_until_the_user_answers():
    study = upgraded(chain("A", 1, "rate * interval", deaths=1), rate=("2e-6", "per hour"), interval=("6", "months"))
    evaluation = computed(study)
    assert (evaluation.results["A"].curve.pll, caveats(evaluation)) == (approx(1.2e-5), ["values.units_unchecked"])
    (cause,) = evaluation.open_caveats
    assert cause.finding.place.row == 2
    evaluation = computed(answering(study, "A", cause.finding.place, cause.finding.answers[0]))
    assert (evaluation.results["A"].curve.pll, caveats(evaluation)) == (approx(0.00876), [])


def test_a_percentage_that_a_formula_divides_by_100_keeps_its_number():
    evaluation = computed(upgraded(chain("A", 1, "q / 100", deaths=1), q=("20", "percent")))
    assert (evaluation.results["A"].curve.pll, caveats(evaluation)) == (approx(0.2), [])


def test_damage_cases_under_a_heading_in_percent_stay_fractions():
    cases = read_table(b"p (%),s\n0.6,0.5\n0.4,1\n", ReadOptions(), p="p (%)", s="s")
    study = upgraded(FloodingItem(id="A", name="A", cases=cases, persons="100", samples=0))
    assert data(computed(study), "A")["attained_index"] == approx(0.7)


def test_an_option_on_a_value_of_another_kind_keeps_its_number():
    halving = option(scaling("f", 0.5))
    study = upgraded(event("A", "f"), decision("A"), halving, f=("g", ""), g=("0.1", "per voyage"))
    assert computed(study).results["option"].curve.pll == approx(0.05)
    curve = typed(("1", "g"), id="A")
    study = upgraded(curve, decision("A"), option(scaling(cell("A", "", ""), 0.5)), g=("0.1", "per voyage"))
    assert computed(study).results["option"].curve.pll == approx(0.05)


def test_a_unit_that_is_not_understood_keeps_its_number():
    evaluation = computed(upgraded(event("A", "f"), f=("0.1", "per fortnight")))
    assert (evaluation.results["A"].curve.pll, caveats(evaluation)) == (0.1, ["values.unit_not_understood"])


def test_a_low_discount_rate_keeps_its_number():
    for rated in (decision("A", rate=0.05), decision("A").with_formula("rate", "r")):
        study = upgraded(event("A", "f"), rated, option(scaling("f", 0.5)), f=("0.1", ""), r=("0.05", ""))
        evaluation = computed(study)
        assert (evaluation.results["decision"].basis.item.rate, caveats(evaluation)) == (
            0.05,
            ["reading.low_percentage"],
        )


def test_the_columns_of_records_are_corrected_or_kept_and_listed():
    for heading, tonnes, said in (("Oil (1000 t)", 2000, "now converted"), ("Oil (Mt)", 2, "taken as written.")):
        table = read_table(f"Dead,{heading}\n1,2\n".encode(), ReadOptions(), consequence="Dead", spill=heading)
        study = upgraded(RecordsItem(id="A", name="A", casualties=table, exposure=1))
        assert computed(study).results["A"].losses["spill"].curve.pll == tonnes
        assert [said in note for note in study.upgrade_notes] == [True]
