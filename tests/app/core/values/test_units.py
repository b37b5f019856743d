"""Units in typed values, parameters and settings. Every expected number is worked by hand."""

import math

import pytest
from pytest import approx

from app.core.items.changes import ParameterTarget
from app.core.values.parameters import Parameter
from app.formats.plain_table import write_tree
from app.models.criteria.item import CriterionItem
from app.models.faults.item import Event, FaultTreeItem
from app.models.sensitivity.item import SensitivityItem
from app.reporting.excel.live.calculation import Calculation
from app.reporting.excel.report import report_pages
from app.study.answers import answering
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.libreoffice import assert_formulas_agree
from tests.support.random_studies import column, computed, data
from tests.support.small_studies import (
    ANNUITY,
    cell,
    chain,
    decision,
    event,
    option,
    scaling,
    setting_to,
    ship,
)
from tests.support.studies import typed


def study_with(*items, **values):
    """A parameter's unit follows its value after a bar."""
    parts = {name: text.partition("|") for name, text in values.items()}
    given = (Parameter(id=n, name=n.replace("__", " "), value=v, unit=u) for n, (v, _, u) in parts.items())
    return Study(parameters=tuple(given)).adding(*items)


def pll(study, item="A"):
    evaluation = computed(study)
    assert not evaluation.open_caveats
    return evaluation.results[item].curve.pll


def spill(study):
    return computed(study).results["A"].losses["spill"].curve.pll


def question(study):
    (cause,) = (cause for cause in evaluate(study).causes if cause.finding.is_error)
    assert cause.finding.kind == "question"
    return cause


def answered(study, label, value=""):
    cause = question(study)
    (answer,) = (answer for answer in cause.finding.answers if answer.label.startswith(label))
    return answering(study, cause.item_id, cause.finding.place, answer, value)


@pytest.mark.parametrize(
    ("text", "yearly"),
    [
        ("2e-6 per hour", 0.01752),
        ("2e-6/h", 0.01752),
        ("0.001 per month", 0.012),
        ("2.5 per 1000 ship-years", 0.0025),
        ("2.5 (10⁻⁴ a year)", 2.5e-4),
        ("5 per 10^6 h", 0.0438),
        ("100 FIT", 8.76e-4),
        ("3 in 1000 ship-years", 0.003),
        ("3 in 1000 months", 0.036),
        ("tri(1, 2, 4) per 100 years", 0.02),
        ("0.5 * 0.001 per month", 0.006),
        ("2e-6 per hour * 8760", 0.01752),
        ("(0.001 + 0.002) per month", 0.036),
    ],
)
def test_a_frequency_is_converted(text, yearly):
    assert pll(study_with(event("A", text))) == approx(yearly)


@pytest.mark.parametrize(
    ("value", "chance"),
    [("5|%", 0.05), ("5%|%", 0.05), ("5|per mille", 0.005), ("tri(2, 5, 9)|percent", 0.05), ("3 of 60|%", 0.05)],
)
def test_a_probability_in_percent_is_a_fraction(value, chance):
    assert pll(study_with(chain("A", 1, "p", deaths=1), p=value)) == approx(chance)


@pytest.mark.parametrize(("text", "deaths"), [("share", 20), ("20 percent", 20), ("5‰", 0.5), ("0.03 thousand", 30)])
def test_a_share_among_deaths_is_of_those_on_board(text, deaths):
    study = study_with(event("A", 1, text, persons=100), share="20|%")
    assert computed(study).results["A"].curve.pll == approx(deaths)


@pytest.mark.parametrize(("text", "chance"), [("q / 100", 0.2), ("1 - q / 100", 0.8), ("(100 - q) / 100", 0.8)])
def test_a_formula_can_turn_a_percentage_into_a_fraction_by_itself(text, chance):
    assert pll(study_with(chain("A", 1, text, deaths=1), q="20|%")) == approx(chance)


def test_any_other_formula_of_a_percentage_is_a_question():
    assert pll(answered(study_with(chain("A", 1, "1 - q", deaths=1), q="20|%"), "Convert it")) == approx(0.8)


def test_a_probability_that_happens_to_equal_the_factor_converts_nothing():
    study = study_with(event("A", "r * q"), r="2|per 1000 ship-years", q="0.001")
    assert pll(answered(study, "Convert it")) == approx(2e-6)


def test_an_option_that_sets_a_small_percentage_is_asked_about():
    study = study_with(chain("A", 1, "q", deaths=1), decision("A"), option(setting_to("q", "0.1")), q="20|%")
    assert computed(answered(study, "It is 10%")).results["option"].curve.pll == approx(0.1)


@pytest.mark.parametrize(("label", "chance"), [("It is 0.5%", 0.005), ("It is 50%", 0.5)])
def test_an_answer_leaves_a_percentage_as_its_formulas_expect_it(label, chance):
    study = study_with(chain("A", 1, "q / 100", deaths=1), q="0.5|%")
    assert pll(answered(study, label)) == approx(chance)
    changed = study_with(chain("A", 1, "q / 100", deaths=1), decision("A"), option(setting_to("q", "0.5")), q="60|%")
    assert computed(answered(changed, label)).results["option"].curve.pll == approx(chance)


def test_a_value_with_the_sign_percent_is_not_divided_by_100_in_silence():
    assert "0.05 already" in question(study_with(chain("A", 1, "q / 100", deaths=1), q="5%|%")).finding.message


@pytest.mark.parametrize(("value", "end", "last"), [("20|%", "30%", 0.3), ("0.002|per month", "0.12 per year", 0.12)])
def test_the_end_of_a_sweep_is_in_the_unit_of_its_input(value, end, last):
    sensitivity = SensitivityItem(id="S", name="S", result="A").with_formula("high", end)
    detail = computed(study_with(event("A", "f"), sensitivity, f=value)).results["S"].detail
    assert detail.sweep.outputs[-1] == approx(last)


def test_a_service_life_in_months_is_not_taken_for_a_change():
    study = with_option(scaling("rate", 0.5), life="300|months").adding(ship().with_formula("years", "life"))
    assert computed(study).results["option"].basis.ship.years == 25


def test_a_small_number_with_the_unit_percent_is_a_question():
    study = study_with(chain("A", 1, "p", deaths=1), p="0.2|%")
    assert pll(answered(study, "It is 20%")) == approx(0.2)
    assert pll(answered(study, "It is 0.2%")) == approx(0.002)


RATES = {"rate": "2e-6|per hour", "interval": "6|months", "hours": "8760", "valves": "3|valves", "t": "4380"}


@pytest.mark.parametrize(
    ("text", "yearly"),
    [("rate * 8760", 0.01752), ("rate * 24 * 365.25 * valves", 0.052596), ("0.5 * hours * rate + 0.1", 0.10876)],
)
def test_a_formula_that_converts_itself_is_left_alone(text, yearly):
    assert pll(study_with(event("A", text), **RATES)) == approx(yearly)


def test_a_parameter_with_no_unit_may_be_a_time():
    assert pll(study_with(chain("A", 1, "rate * t / 2", deaths=1), **RATES)) == approx(0.00438)


@pytest.mark.parametrize(
    ("text", "converted", "as_typed"),
    [
        ("rate * interval / 2", 0.00438, 6e-6),
        ("1 - exp(-rate * interval)", 1 - math.exp(-0.00876), 1 - math.exp(-1.2e-5)),
        ("1 - rate * interval", 1 - 0.00876, 1 - 1.2e-5),
        ("rate * (interval + 30 days)", 2e-6 * (4380 + 720), 7.2e-5),
        ("yearly * interval", 0.00876, 0.10512),
    ],
)
def test_a_formula_that_is_off_by_a_factor_is_a_question(text, converted, as_typed):
    study = study_with(chain("A", 1, text, deaths=1), yearly="rate * 8760", **RATES)
    assert pll(answered(study, "Convert it")) == approx(converted)
    assert pll(answered(study, "It is right as it stands")) == approx(as_typed)


@pytest.mark.parametrize("text", ["interval * valves", "per_voyage", "8760 * 2e-6 per hour"])
def test_another_kind_of_quantity_or_a_second_conversion_is_a_question(text):
    assert question(study_with(event("A", text), per_voyage="0.1|per voyage", **RATES)).item_id == "A"


def test_a_multiple_is_not_lost_beside_a_parameter_with_no_unit():
    study = study_with(event("A", "f * t / 8760"), f="2|x 1e-3", **RATES)
    assert pll(answered(study, "Convert it")) == approx(0.001)


def test_converting_gives_the_number_that_the_answer_shows():
    study = study_with(chain("A", 1, "worn * t", deaths=1), worn="2e-5|per 1000 hours", **RATES)
    assert pll(answered(study, "Convert it: 8.76e-5")) == approx(8.76e-5)


def test_counts_are_pure_numbers():
    values = {"leak": "1e-4|per transfer", "transfers": "50|transfers", "pax": "200|persons"}
    result = computed(study_with(event("A", "leak * transfers", cost="500 * pax"), **values)).results["A"]
    assert result.losses["cost"].curve.pll == approx(500)
    assert question(study_with(event("A", "2 * leak"), **values))


def test_a_count_that_happens_to_equal_the_factor_converts_nothing():
    assert question(study_with(event("A", 1, cost="price * pax"), price="2|kUSD", pax="1000|persons"))


def test_a_unit_that_is_not_understood_is_a_question_and_a_label_is_not():
    study = study_with(event("A", "f"), f="0.1|per fortnight")
    assert pll(answered(study, "It needs no conversion")) == pll(study_with(event("A", "f"), f="0.1|fires")) == 0.1


def test_a_volume_needs_the_density_and_follows_it():
    study = answered(study_with(event("A", 1, spill="1000 barrels")), "Give it", "0.85")
    assert spill(study) == approx(135.139, rel=1e-5)
    in_kilograms = study_with(event("A", 1, spill="tank"), tank="2000|litres", oil__density="900|kg/m3")
    assert spill(in_kilograms) == approx(1.8)
    lighter = in_kilograms.adding(decision("A"), option(scaling("oil__density", 0.5)))
    assert computed(lighter).results["option"].losses["spill"].curve.pll == approx(0.9)
    with_no_unit = evaluate(study_with(event("A", 1, spill="1 m3"), oil__density="850"))
    assert "cannot be 850 t/m³" in with_no_unit.results["A"].obstacle.message


def test_gallons_must_say_which():
    assert "US gallons or as imperial" in question(study_with(event("A", 1, spill="500 gallons"))).finding.message


def test_the_costs_of_an_option_are_converted_and_shown_as_used():
    dear = option(scaling("f", 0.5), years=25).changed(formulas={"cost": "price", "upkeep": "1000 USD per month"})
    evaluation = computed(study_with(event("A", "f"), decision("A"), dear, f="0.05", price="4000|kUSD"))
    assert data(evaluation, "option")["gcaf"] == approx((4e6 + 12_000 * ANNUITY) / 0.625)
    assert column(evaluation.pages["option"], "Converted values", "Value used") == [4e6, 12_000]
    assert evaluation.results["option"].basis.item.cost == 4e6


def test_another_currency_needs_the_rate():
    priced = option(scaling("f", 0.5)).with_formula("cost", "2 MEUR")
    study = study_with(event("A", "f"), decision("A").with_formula("threshold", "3 MUSD"), priced, f="0.05")
    evaluation = computed(answered(study, "Give it", "1.1"))
    assert data(evaluation, "option")["gcaf"] == approx(2.2e6 / 0.025)
    assert evaluation.results["decision"].basis.item.threshold == 3e6
    in_euros = computed(study.replacing(decision("A", currency="EUR", threshold=1e6)))
    assert data(in_euros, "option")["gcaf"] == approx(2e6 / 0.025)


@pytest.mark.parametrize(("rate", "values"), [("", {}), ("r", {"r": "0.05"})])
def test_a_discount_rate_below_one_is_a_question(rate, values):
    appraised = option(scaling("f", 0.5), cost=0, upkeep=1e5, years=25)
    study = study_with(
        event("A", "f"), decision("A", rate=0.05).with_formula("rate", rate), appraised, f="0.05", **values
    )
    assert data(computed(answered(study, "It is 5%")), "option")["gcaf"] == approx(2_255_031)
    assert data(computed(answered(study, "It is 0.05%")), "option")["gcaf"] == approx(3_974_117)


@pytest.mark.parametrize(
    ("item", "path", "text", "number"),
    [
        (CriterionItem(id="X"), "revenue", "50 million", 50),
        (CriterionItem(id="X"), "revenue", "2 * 25 million", 50),
        (CriterionItem(id="X"), "revenue", "50000 kUSD", 50),
        (CriterionItem(id="X"), "anchor_f", "1 per 1000 ship-years", 1e-3),
        (ship().changed(id="X"), "people.crew_share", "8 months", 2 / 3),
        (ship().changed(id="X"), "people.crew_share", "12 hours per day", 0.5),
        (ship().changed(id="X"), "years", "240 months", 20),
    ],
)
def test_a_setting_takes_its_own_unit(item, path, text, number):
    assert computed(study_with(item.with_formula(path, text))).results["X"].basis.item.get(path) == approx(number)


def test_steps_and_fault_trees_convert_too():
    steps = typed(("1", "2 per 1000 years"), ("10", "1e-4"), form="steps", id="A")
    assert pll(study_with(steps)) == approx(0.0019 + 0.001)
    rows = Event(label="Top", type="or"), Event(depth=1, label="Pump", type="rate", value="0.1 per year")
    pump = FaultTreeItem(id="B", rows=rows).with_formula("mission_time", "6 months")
    assert computed(study_with(pump)).results["B"].figure.value == approx(1 - math.exp(-0.05))


def with_option(*changes, frequency="rate", **values):
    return study_with(event("A", frequency, 2, spill="500 kg"), decision("A"), option(*changes), **RATES | values)


OPTIONS = [
    (with_option(scaling("rate", 0.5)), 0.01752),
    (with_option(setting_to("rate", "1e-6")), 0.01752),
    (with_option(setting_to("rate", "0.001 per month")), 0.024),
    (with_option(setting_to("f", "0.001"), frequency="f", f="0.002 per month"), 0.024),
    (with_option(setting_to("f", "0.012 per year"), frequency="f * 12", f="0.002 per month"), 0.024),
    (with_option(setting_to("q", "10%"), frequency="q / 100", q="20|%"), 0.2),
    (with_option(scaling("rate", "half"), half="50|%"), 0.01752),
    (with_option(scaling("alias", 0.5), frequency="alias", alias="rate"), 0.01752),
    (with_option(scaling("alias", 0.5), frequency="alias * 8760", alias="rate"), 0.01752),
    (with_option(scaling("hours", 0.5), frequency="rate * hours"), 0.01752),
    (with_option(scaling(cell("A", "A"), 0.5), frequency="0.002 per month"), 0.024),
    (with_option(setting_to(cell("A", "A"), "1e-6 per hour"), frequency="0.1"), 0.01752),
    (with_option(scaling("interval", 0.5), frequency="convert(rate * interval * 2 per year)"), 0.01752),
]


@pytest.mark.parametrize(("study", "changed"), OPTIONS)
def test_an_option_keeps_the_unit_and_the_workbook_stays_live(study, changed):
    evaluation = computed(study)
    assert evaluation.results["option"].curve.pll == approx(changed)
    assert not [line.name for line in Calculation(evaluation).ledger.lines if line.dependencies]


def test_the_workbook_holds_the_conversion(tmp_path):
    dear = option(scaling("rate", 0.5)).with_formula("cost", "price")
    tree = event("A", "rate", 2, spill="700 barrels")
    evaluation = computed(study_with(tree, decision("A"), dear, price="40|kUSD", oil__density="0.9|t/m³", **RATES))
    ledger = Calculation(evaluation).ledger
    assert [(typed.given, typed.value) for typed in ledger.inputs if "barrels" in typed.given] == [("700 barrels", 700)]
    assert any("*8760" in line.term.text for line in ledger.lines)
    assert_formulas_agree(report_pages(evaluation), tmp_path)


@pytest.mark.parametrize("value", ["2e-6|per hour", "2e-6 per hour", "rate", "1.752|% per year"])
def test_a_tornado_and_a_sweep_keep_the_unit(value):
    sensitivity = SensitivityItem(id="S", name="S", result="A", swept=ParameterTarget(parameter="f"))
    detail = computed(study_with(event("A", "f"), sensitivity, f=value, **RATES)).results["S"].detail
    assert detail.swings[0].outputs == approx((0.8 * 0.01752, 1.2 * 0.01752))
    assert detail.sweep.outputs[-1] / detail.sweep.inputs[-1] == approx(8760 if "%" not in value else 0.01)


def test_a_switching_value_and_a_sweep_name_the_unit_of_their_parameter():
    study = with_option(scaling("rate", 0.5)).adding(SensitivityItem(id="S", name="S", result="A"))
    pages = computed(study).pages
    assert "rate (per hour)" in column(pages["option"], "Switching values", "Input")
    assert pages["S"].charts[-1].x_label == "rate (per hour)"


def test_an_exported_tree_keeps_the_unit_of_a_parameter(tmp_path, cli):
    study = study_with(event("A", "rate", 2), **RATES)
    write_tree(study.find("A"), tmp_path / "tree.csv", study.parameters)
    assert cli.json("tree", tmp_path / "tree.csv")["pll"] == approx(0.03504)
