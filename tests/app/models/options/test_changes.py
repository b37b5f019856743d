"""An option is the study with some inputs changed. Every option here serves one year."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from app.core.items.changes import CellTarget
from app.models.records.item import RecordsItem
from app.models.trees.item import Branch, TreeItem
from app.models.windows.item import WindowItem
from app.study.evaluation import evaluate
from app.study.inputs import every_input
from tests.support.random_studies import column, computed, data
from tests.support.small_studies import (
    cell,
    chain,
    decision,
    error_of,
    event,
    option,
    outcome,
    scaling,
    setting_to,
    study_of,
    total,
)
from tests.support.studies import findings_of, table


def ship(*options, **values):
    """With boats at 0.2, the PLL is 0.2 from the leak and 0.4 from the fire."""
    models = chain("Leak", 0.01, "boats"), chain("Fire", 0.02, "boats"), total("Leak", "Fire")
    return study_of(*models, decision("total"), *options, **({"boats": 0.2} | values))


def sets(study):
    page = computed(study).pages["decision"]
    return dict(
        zip(*(column(page, "Sets that no other beats", title) for title in ("Set", "Risk reduction")), strict=True)
    )


@pytest.mark.parametrize(
    "targets", [["boats"], [cell("Leak", "Leak 1")], [cell("Leak", "Leak 1"), cell("Fire", "Fire 1"), "boats"]]
)
def test_a_parameter_is_halved_once_in_every_tree(targets):
    evaluation = computed(ship(option(*(scaling(target, 0.5) for target in targets))))
    assert data(evaluation, "option")["reduction"] == approx(0.3)
    assert ("changes.repeated" in findings_of(evaluation, "option")) == (len(targets) > 1)


def test_two_different_changes_of_one_parameter_in_one_option_are_refused():
    study = ship(option(scaling("boats", 0.5), setting_to(cell("Fire", "Fire 1"), 0.1)))
    assert error_of(study, "option").place.row == 1


def test_the_picker_lists_a_parameter_once():
    inputs = every_input(ship().contents, lambda _: None)
    assert [offered.owner for offered in inputs if "boats" in (offered.label, offered.text)] == ["Parameters"]


@pytest.mark.parametrize("second", ["boats", cell("Fire", "Fire 1")])
def test_two_options_that_set_one_parameter_are_never_combined(second):
    study = ship(option(setting_to("boats", 0.1), name="A"), option(setting_to(second, 0.05), name="B", cost=2000))
    assert sets(study) == approx({"No option": 0, "A": 0.3, "B": 0.45})
    note = findings_of(computed(study), "decision")["decision.set_twice"]
    assert note.message == "“A” and “B” are never combined, since both set “boats”."


def test_two_options_that_set_the_two_sides_of_one_fork_are_never_combined():
    options = (
        option(setting_to(cell("Leak", "Leak 1"), 0.1), name="A"),
        option(setting_to(cell("Leak", "not Leak 1"), 0.95), name="B"),
    )
    evaluation = computed(study_of(chain("Leak", 0.01, 0.2), decision("Leak"), *options))
    assert "decision.set_twice" in findings_of(evaluation, "decision")


@pytest.mark.parametrize("step", [1, -1])
def test_a_value_is_set_before_another_option_scales_it(step):
    options = option(setting_to("boats", 0.1), name="A"), option(scaling("boats", 0.4), name="B", cost=2000)
    assert max(sets(ship(*options[::step])).values()) == approx(3 * (0.2 - 0.04))


@pytest.mark.parametrize(
    "target",
    [
        cell("Leak", "Leak"),
        "boats",
    ],
)
def test_a_factor_that_names_a_parameter_takes_its_changed_value(target):
    """One quantity has one value: the factor is 0.25 whether it scales a cell or a parameter."""
    changes = scaling(target, "drill"), setting_to("drill", 0.25)
    study = study_of(chain("Leak", 0.01, "boats"), decision("Leak"), option(*changes), boats=0.2, drill=0.5)
    assert outcome(study, "option")["pll"] == approx(0.05)


def test_every_place_that_changed_is_listed():
    study = ship(option(scaling("boats", 0.5), setting_to(cell("Fire", "Fire"), 0.01)), half="boats / 2", other=1)
    page = computed(study.adding(event("Apart", "half"), event("Untouched", "other"))).pages["option"]
    rows = zip(
        *(column(page, "Places changed", title) for title in ("Model", "Input", "Before", "Counts")), strict=True
    )
    assert sorted((model, before, counts) for model, _, before, counts in rows) == [
        ("Apart", "half", "no"),
        ("Fire", "0.02", "yes"),
        ("Fire", "boats", "yes"),
        ("Leak", "boats", "yes"),
        ("Parameters", "0.2", "yes"),
        ("Parameters", "boats / 2", "no"),
    ]


@pytest.mark.parametrize(("before", "after"), [(700, 650), (100, 650)])
def test_the_warnings_of_a_changed_model_are_kept(before, after):
    models = event("Leak", 0.01, "dead", persons=600), total("Leak")
    study = study_of(*models, decision("total"), option(setting_to("dead", after)), dead=before)
    assert any(
        "“Leak”" in text and "more than the 600 on board" in text for text in outcome(study, "option")["warnings"]
    )


def test_a_change_that_takes_a_probability_past_one_gives_no_result_and_no_advice():
    evaluation = evaluate(ship(option(scaling("boats", 6))))
    assert "cannot be above 1" in evaluation.results["option"].obstacle.message
    assert evaluation.results["decision"].obstacle


def test_a_deleted_parameter_is_not_mistaken_for_a_new_one_of_its_name():
    study = ship(option(scaling("boats", 0.5)))
    study = study.changed(parameters=(study.parameters[0].changed(id="another"),))
    assert "deleted" in error_of(study, "option").message


def test_fewer_recorded_accidents_lower_a_tree_that_is_linked_to_their_window():
    casualties, fleet = (
        table(consequence=[1, 2, 3, 4], date=[2000, 2000, 2001, 2001]),
        table(year=[2000, 2001], exposure=[100, 100]),
    )
    rows = (Branch(label="Fire", link="window", fatalities="10"),)
    study = study_of(
        RecordsItem(id="records", name="records", casualties=casualties, fleet=fleet),
        WindowItem(id="window", name="window", records="records"),
        TreeItem(id="Fire", name="Fire", rows=rows),
        decision("Fire"),
        option(scaling(CellTarget(item="records", table="factors"), 0.5)),
    )
    assert outcome(study, "option")["pll"] == approx(0.5 * 4 / 200 * 10)


P, Q = np.meshgrid(np.linspace(0.1, 0.7, 121), np.linspace(0.2, 0.4, 41))


@pytest.mark.parametrize(
    ("change", "fall"),
    [
        (scaling("q", 0.5), P * Q / 2),
        (scaling("p", 0.5), P / 2 * (Q - 0.3)),
        (setting_to("p", 0.2), (P - 0.2) * (Q - 0.3)),
        (setting_to("q", "p / 2"), P * (Q - P / 2)),
        (setting_to("q", "q_new"), P * (Q - 0.1)),
        (scaling(cell("Fire", "Fire"), 0.5), 0.15 * (1 - P)),
        (scaling(cell("Leak", "Leak"), "1 - p"), P * P * Q),
        (scaling(cell("Leak", "Leak"), "p"), P * (1 - P) * Q),
        (scaling(cell("Leak", "Leak 2", "fatalities"), 2), -P * Q),
    ],
)
def test_the_interval_is_the_range_of_the_difference_on_a_grid(change, fall):
    """The PLL is p q + 0.3 (1 - p)."""
    models = chain("Leak", 0.01, "p", "q"), chain("Fire", 0.003, "1 - p"), total("Leak", "Fire")
    values = {"p": "[0.1, 0.7]", "q": "[0.2, 0.4]", "q_new": 0.1}
    evaluation = computed(study_of(*models, decision("total"), option(change), **values))
    result = data(evaluation, "option")
    low, high = result["reduction_interval"]
    assert result["reduction"] == approx(fall[20, 60], abs=1e-12)
    assert low - 1e-12 <= result["reduction"] <= high + 1e-12
    assert low <= fall.min() + 1e-9
    assert high >= fall.max() - 1e-9
    assert ("options.outer_bound" in findings_of(evaluation, "option")) != result["reduction_interval_exact"]
    assert [low, high] == approx([fall.min(), fall.max()], abs=1e-9 if result["reduction_interval_exact"] else 0.02)


def test_the_interval_takes_the_same_draws_on_both_sides():
    """The other hazard is far larger and far less certain, and cancels."""
    models = chain("Leak", 0.01, "p"), event("Fire", "lognormal(1, 10)", 100), total("Leak", "Fire")
    result = outcome(study_of(*models, decision("total"), option(scaling("p", 0.5)), p="beta(20, 30)"), "option")
    assert result["reduction_interval"] == approx(stats.beta(20, 30).ppf([0.05, 0.95]) / 2, rel=0.04)


@pytest.mark.parametrize(("old", "point"), [("10%", 60), ("tri(5%, 10%, 20%)", 60), ("20 + 40", 60)])
@pytest.mark.parametrize("factor", ["0.5", "50%", "1/2", "[0.4, 0.6]"])
def test_deaths_are_scaled_however_they_are_written(old, point, factor):
    study = study_of(event("Leak", 1, "dead", persons=600), decision("Leak"), option(scaling("dead", factor)), dead=old)
    assert outcome(study, "option")["pll"] == approx(point / 2)


@pytest.mark.parametrize(
    "factor",
    ["0.5", "[0.4, 0.6]"],
)
def test_a_value_that_is_typed_with_its_unit_can_be_scaled(factor):
    leak, change = event("Leak", 1, "60 persons"), scaling(cell("Leak", "Leak", "fatalities"), factor)
    assert outcome(study_of(leak, decision("Leak"), option(change)), "option")["pll"] == approx(30)
