"""The tornado and the sweep, of totals, fault trees and options."""

import numpy as np
import pytest
from pytest import approx

from app.core.items.changes import ParameterTarget
from app.models.sensitivity.item import SensitivityItem
from app.study.evaluation import evaluate
from tests.support.random_studies import column, computed
from tests.support.small_studies import cell, chain, decision, event, gate, option, outcome, scaling, study_of, total


def examined(study, result, **settings):
    return outcome(study.adding(SensitivityItem(id="examined", name="examined", result=result, **settings)), "examined")


def ship(*more, **values):
    """The PLL is p q + 0.1 (1 - p), which is 0.18 at the point values."""
    models = chain("Leak", 0.01, "p", "q"), chain("Fire", 0.001, "1 - p"), total("Leak", "Fire")
    return study_of(*models, *more, p="[0.1, 0.7]", q=0.3, **values)


def test_the_tornado_of_a_total_moves_a_parameter_in_all_its_parts():
    bars = examined(ship(), "total")["tornado"]
    assert list(bars) == ["p", "q"]
    assert bars["p"]["result"] == approx([0.12, 0.24])
    assert bars["q"]["input"] == approx([0.24, 0.36])
    assert bars["q"]["result"] == approx([0.156, 0.204])


def test_a_totals_own_page_has_that_tornado_too():
    page = computed(ship()).pages["total"]
    bar = [
        column(page, "What drives the result", title)
        for title in ("Input", "PLL at the low end", "PLL at the high end")
    ]
    assert bar == [["p"], approx([0.12]), approx([0.24])]


def test_the_sweep_of_a_total():
    sweep = examined(ship(), "total", swept=ParameterTarget(parameter="p"), low=0, high=1)["sweep"]
    assert sweep["values"] == approx(np.linspace(0, 1, 21))
    assert sweep["result"] == approx(0.1 + 0.2 * np.linspace(0, 1, 21))


def test_the_tornado_and_the_sweep_of_a_fault_tree():
    study = study_of(gate("pumps", "2 of n", {"A": "p", "B": "p", "C": 0.5}), p="[0.1, 0.3]")
    result = examined(study, "pumps", swept=cell("pumps", "pumps/C"), low=0, high=1)
    assert result["tornado"]["p"]["result"] == approx([0.1, 0.3])  # p p + 0.5 * 2 p (1 - p) is p.
    assert result["sweep"]["result"] == approx(0.04 + 0.32 * np.linspace(0, 1, 21))
    page = computed(study).pages["pumps"]
    assert column(page, "What drives the result", "Top probability at the high end") == approx([0.3])


def test_values_with_no_result_are_left_out_of_a_sweep_with_a_note():
    item = SensitivityItem(result="total", swept=ParameterTarget(parameter="q"), low=0, high=2)
    evaluation = computed(ship().adding(item))
    assert evaluation.pages[item.id].data["sweep"]["values"] == approx(np.linspace(0, 1, 11))
    (note,) = evaluation.results[item.id].findings
    assert note.kind == "note" and note.message.startswith("With “q” at 1.1 there is no result")


@pytest.mark.parametrize("examines", ["", "Leak"])
def test_a_new_analysis_says_what_to_do_first(examines):
    item = SensitivityItem(result=examines)
    assert evaluate(study_of(event("Leak", 1, 10), item)).results[item.id].obstacle.key == "item.empty"


def test_the_tornado_of_an_option_is_of_its_risk_reduction():
    bars = examined(ship(decision("total"), option(scaling("q", 0.5))), "option")["tornado"]
    assert bars["p"]["result"] == approx([0.015, 0.105])


def test_the_tornado_of_an_option_moves_the_parameter_that_says_how_well_it_works():
    study = ship(decision("total"), option(scaling("q", "left")), left="[0.2, 0.8]")
    assert examined(study, "option")["tornado"]["left"]["result"] == approx([0.12 * 0.8, 0.12 * 0.2])


@pytest.mark.parametrize(
    "value",
    [
        "10%",
        "60",
        "10% * 600",
    ],
)
def test_deaths_keep_their_meaning_in_a_tornado(value):
    study = study_of(event("Leak", 1, "dead", persons=600), dead=value)
    assert outcome(study, "Leak")["pll"] == approx(60)
    assert examined(study, "Leak")["tornado"]["dead"]["result"] == approx([48, 72])
