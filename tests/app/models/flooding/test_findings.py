"""What a flooding model notices, and the figures by which its designs are compared."""

import pytest
from pytest import approx

from app.core.findings import Stake
from app.models.flooding.item import FloodingItem
from app.models.ship.item import ShipItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.studies import evaluated, table

CASES = table(p=[0.1, 0.9], s=[0.5, 0.9])
HEELED = table(p=[1], gz=[0.1], range=[10], heel=[10])


def model(cases=CASES, **settings):
    return FloodingItem(cases=cases, persons="100", **settings)


def stakes(item, *others):
    """By their keys. A note has no stake."""
    findings = evaluated(item, *others).findings
    return {key.partition(".")[2]: finding.type.stake for key, finding in findings.items() if "flooding." in key}


@pytest.mark.parametrize(
    ("item", "expected"),
    [
        (model(), {}),
        (model(table(p=[0.1, 0.9], s=[0.2, 0.995])), {"low_survival": None, "high_survival": None}),
        (model(table(p=[0.5], s=[0.9])), {"unlisted_cases": Stake.LOWER}),
        (model(table(p=[0.999], s=[0.5])), {"unlisted_cases": None}),
        (model(table(p=[0.9], s=[0.9]), unlisted="survives"), {"unlisted_cases": Stake.HIGHER}),
        (model(table(p=[0.999], s=[0.5]), unlisted="survives"), {"unlisted_cases": None}),
        (model(table(p=[0.999], s=[1]), unlisted="survives"), {"unlisted_cases": Stake.HIGHER}),
        (model(seas=(("1", "2"), ("2", "3"))), {"seas_rescaled": Stake.EITHER}),
        (model(seas=(("1", "40"), ("2", "60"))), {"seas_rescaled": None}),
        (model(table(p=[1], gz=[0.1], range=[10])), {"no_heel": Stake.HIGHER}),
        (model(HEELED, cargo_length=150), {"passenger_heel": Stake.LOWER}),
        (model(HEELED, cargo_length=150, heel_from=25, heel_to=30), {}),
        (model(evacuation=table(time=range(1, 101))), {"times_as_minutes": Stake.LOWER}),
        (model(evacuation=table(time=[0, 30], off=[0, 90]), time_unit="minutes"), {"left_on_board": Stake.LOWER}),
    ],
)
def test_only_what_could_change_the_result_is_a_caveat(item, expected):
    assert stakes(item) == expected


def test_a_tanker_needs_its_length_for_the_required_index():
    assert stakes(model(), ShipItem(type="tanker")) == {"passenger_index": Stake.EITHER}
    assert stakes(model(cargo_length=150), ShipItem(type="tanker")) == {}


def test_designs_can_compare_its_indices_and_its_interval():
    item = model(frequency="[0.001, 0.003]", minutes="45")
    result, outcome = evaluate(Study().adding(item)).results[item.id], evaluated(item)
    assert [index.value for index in result.indices] == approx([0.86, outcome["required_index"], 45])
    assert result.interval == approx((outcome["pll"] / 2, outcome["pll"] * 1.5))
