"""Lives are drawn, judged and compared from N = 1. Smaller outcomes count in the PLL and in individual risk."""

import pytest
from pytest import approx

from app.core.items.changes import CellTarget, Change
from app.core.items.people import People
from app.core.values.units import Units
from app.models.criteria.item import CriterionItem
from app.models.designs.item import ComparisonItem, DesignItem
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch, TreeItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.libreoffice import assert_formulas_agree
from tests.support.studies import evaluated, scaling_branch, tree, typed

FLAT = CriterionItem(anchor_n=1, anchor_f=1e-2, slope=0.1, decades=2)
CAVEAT = "verdict.less_than_one_death"


def work(**small):
    rows = (Branch(label="Fall", value="0.5", **small), Branch(label="Fatal", value="1e-3", fatalities="1"))
    return TreeItem(name="Work", rows=rows, people=People(crew=100, crew_share=1))


INJURIES = work(fatalities="0", minor="1")


def test_injuries_count_in_the_pll_and_in_individual_risk_but_are_no_fatal_accidents():
    outcome = evaluated(INJURIES, FLAT)
    assert (outcome["pll"], outcome["individual_risk"]["crew"]) == approx((6e-3, 6e-5))
    assert outcome.fact("Frequency of any fatal accident") == approx(1e-3)
    assert outcome.column("Consequences", "Frequency of any") == approx([1e-3, 0.5])
    assert (outcome["verdict"], outcome["verdicts"][0]["worst_n"]) == ("alarp", 1)
    assert outcome["curve"]["n"] == [0.01, 1] and CAVEAT not in outcome.findings


def test_the_workbook_checks_f_of_1(tmp_path):
    assert_formulas_agree([evaluate(Study().adding(INJURIES)).pages[INJURIES.id]], tmp_path)


def test_no_diagram_of_lives_draws_anything_below_1():
    uncertain = INJURIES.changed(rows=(INJURIES.rows[0].changed(value="[0.4, 0.6]"), INJURIES.rows[1]), rectangles=True)
    charts = evaluate(Study().adding(uncertain, FLAT)).pages[uncertain.id].charts
    for title in ("F-N diagram", "Allowance ratio", "The curve on linear axes"):
        chart = next(chart for chart in charts if chart.title == title)
        assert min(series.x.min() for series in chart.series if series.name != "Intolerable below") == 1
    assert charts[0].x_range[0] == 1


@pytest.mark.parametrize(
    "borders",
    [
        FLAT.changed(first_n=0.001),
        FLAT.changed(method="polyline", points=(("0.01", "0.1"), ("0.1", "0.1"), ("1", "0.01"))),
    ],
)
def test_a_border_that_begins_below_1_judges_from_1(borders):
    (verdict,) = evaluated(INJURIES, borders)["verdicts"]
    assert (verdict["ratio"], verdict["worst_n"]) == approx((10, 1))


def test_a_single_point_below_1_is_refused():
    point = FLAT.changed(method="point", anchor_n=0.5)
    assert "from N = 1" in evaluate(Study().adding(point)).results[point.id].obstacle.message


def test_tonnes_are_judged_below_1_too():
    tonnes = Units(consequence="tonnes")
    outcome = evaluated(typed((0.01, 0.5), (1, 1e-3), units=tonnes), FLAT.changed(units=tonnes))
    assert (outcome["verdict"], outcome["verdicts"][0]["worst_n"]) == ("intolerable", 0.01)
    assert outcome.fact("Frequency of any loss") == approx(0.501)


def test_derived_borders_rest_on_the_fatal_accidents():
    basis = typed((0.01, 10), (1, 9e-3), (10, 1e-3))
    assert evaluated(CriterionItem(method="tangent", basis=basis.id), basis).fact("C of the tangent C / N^b") == approx(
        0.01
    )
    assert evaluated(CriterionItem(method="regression", basis=basis.id), basis).fact("Slope") == approx(-1)
    # The whole PLL of 0.119 is set against the limit of 1e-3 for each of 20 persons.
    border = CriterionItem(method="type1", basis=basis.id, persons=20, risk_upper=1e-3)
    assert evaluated(border, basis).column("Borders", "N") == [1, 10]
    assert evaluated(border, basis).column("Borders", "Upper border")[0] == approx(0.01 * 0.02 / 0.119)


def test_a_design_with_more_injuries_and_fewer_deaths_has_no_higher_curve():
    comparison = ComparisonItem(curve=INJURIES.id)
    changes = (scaling_branch(INJURIES, "Fall", 1.01), scaling_branch(INJURIES, "Fatal", 0.5))
    outcome = evaluated(DesignItem(comparison=comparison.id, changes=changes), INJURIES, comparison)
    assert outcome["comparison"]["consequences"]["fatalities"]["higher"] == []


def test_fractions_of_a_death_are_one_caveat_if_they_could_change_the_verdict():
    likely, rare = work(fatalities="0.05"), work(fatalities="0.005")
    whole = TotalItem(name="Ship", parts=(likely.id,))
    outcome = evaluated(whole, likely, FLAT)
    assert outcome["verdict"] == "alarp" and outcome.findings[CAVEAT].item == likely.id
    assert "“Work” and “Ship”" in outcome.findings[CAVEAT].message
    assert CAVEAT not in evaluated(rare, FLAT).findings


def test_an_option_that_only_takes_an_outcome_below_1_leaves_a_caveat_on_the_advice():
    fire = tree(0.1, deaths=1)
    decision = DecisionItem(curve=fire.id)
    deaths = CellTarget(item=fire.id, table="rows", row=fire.rows[0].id, column="fatalities")
    option = OptionItem(decision=decision.id, cost="1000", changes=(Change(target=deaths, value="0.9"),))
    assert CAVEAT in evaluated(decision, fire, option, FLAT).findings


@pytest.mark.parametrize("in_a_total", [False, True])
@pytest.mark.parametrize(("factor", "is_below_1"), [("0.6", True), ("0.8", False)])
def test_options_that_only_together_take_an_outcome_below_1_leave_it_too(in_a_total, factor, is_below_1):
    fire = tree(0.1, deaths=2)
    whole = TotalItem(parts=(fire.id,))
    decision = DecisionItem(curve=whole.id if in_a_total else fire.id)
    fewer = Change(
        target=CellTarget(item=fire.id, table="rows", row=fire.rows[0].id, column="fatalities"), value=factor
    )
    options = [OptionItem(name=name, decision=decision.id, cost="1000", changes=(fewer,)) for name in "AB"]
    caveats = evaluate(Study().adding(decision, fire, whole, *options, FLAT)).open_caveats
    said = [(cause.affects, cause.finding.values["curves"]) for cause in caveats if cause.finding.key == CAVEAT]
    assert said == [([decision.id], ["A + B"])] * is_below_1
