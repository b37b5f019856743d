"""Sensitivity analyses."""

import numpy as np
import pytest
from pytest import approx

from app.core.items.changes import ParameterTarget
from app.core.values.parameters import Parameter
from app.models.sensitivity.item import SensitivityItem
from tests.support.studies import covers, evaluated, tree

TEN_DEATHS, FIFTY_DEATHS = tree("f", 10), tree("f", 50)
F = ParameterTarget(parameter="f")


def examined(value, model=TEN_DEATHS, **settings):
    """`value` is that of the frequency f."""
    parameters = (Parameter(id="f", name="f", value=value),)
    return evaluated(SensitivityItem(result=model.id, **settings), TEN_DEATHS, FIFTY_DEATHS, parameters=parameters)


@covers(SensitivityItem, "result")
@pytest.mark.parametrize(("model", "ends"), [(TEN_DEATHS, [0.08, 0.12]), (FIFTY_DEATHS, [0.4, 0.6])])
def test_the_chosen_result_is_examined(model, ends):
    assert examined("0.01", model)["tornado"]["f"]["result"] == approx(ends)


@covers(SensitivityItem, "low", "high")
@pytest.mark.parametrize(
    ("settings", "low", "high"),
    [({}, 0, 0.02), ({"low": 0.004}, 0.004, 0.02), ({"high": 0.5}, 0, 0.5), ({"low": 1, "high": 3}, 1, 3)],
)
def test_a_sweep_runs_between_its_ends(settings, low, high):
    sweep = examined("0.01", swept=F, **settings)["sweep"]
    assert sweep["values"] == approx(np.linspace(low, high, 21))
    assert sweep["result"] == approx(np.linspace(10 * low, 10 * high, 21))


@covers(SensitivityItem, "spread")
def test_an_exact_parameter_moves_by_the_spread():
    assert examined("0.01", spread=35)["tornado"]["f"] == {
        "input": approx([0.0065, 0.0135]),
        "result": approx([0.065, 0.135]),
    }
    assert "tornado" not in examined("0.01", spread=0).data
    assert examined("[0.01, 0.03]", spread=35)["tornado"]["f"]["input"] == approx([0.01, 0.03])


@covers(SensitivityItem, "alpha")
@pytest.mark.parametrize(
    ("value", "alpha", "ends"),
    [
        ("uniform(0.01, 0.03)", 0.1, [0.11, 0.29]),
        ("uniform(0.01, 0.03)", 0.5, [0.15, 0.25]),
        ("tri(0.01, 0.02, 0.06)", 0.1, [0.11, 0.56]),
        ("tri(0.01, 0.02, 0.06)", 0.5, [0.15, 0.4]),
    ],
)
def test_an_uncertain_parameter_moves_to_the_ends_of_its_interval(value, alpha, ends):
    assert examined(value, alpha=alpha)["tornado"]["f"]["result"] == approx(ends)
