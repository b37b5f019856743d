"""Event trees and fault trees."""

from math import exp

import pytest
from pytest import approx

from app.core.values.units import Units
from app.models.criteria.item import CriterionItem
from app.models.faults.item import Event, FaultTreeItem
from app.models.trees.item import Branch, TreeItem
from tests.support.studies import covers, evaluated, tree

FIRE = (Branch(label="Fire", value="0.001", fatalities="2", cost="10", spill="70"),)


@covers(TreeItem, "persons")
def test_a_percentage_is_a_share_of_those_on_board():
    assert evaluated(tree(0.01, "20%", persons=350))["pll"] == approx(0.01 * 0.2 * 350)


@covers(TreeItem, "measure")
@pytest.mark.parametrize(("measure", "n"), [("fatalities", 2), ("cost", 10), ("spill", 70)])
def test_the_curve_is_of_the_chosen_measure(measure, n):
    assert evaluated(TreeItem(rows=FIRE, measure=measure))["pll"] == approx(0.001 * n)


@covers(TreeItem, "currency", "exposure")
@pytest.mark.parametrize(
    ("currency", "exposure", "limit"), [("USD", "ship-year", 0.01), ("EUR", "ship-year", 0.02), ("USD", "voyage", 0.05)]
)
def test_a_tree_is_judged_by_the_criterion_in_its_own_units(currency, exposure, limit):
    criteria = [
        CriterionItem(anchor_f=0.01, units=Units(consequence="USD")),
        CriterionItem(anchor_f=0.02, units=Units(consequence="EUR")),
        CriterionItem(anchor_f=0.05, units=Units(consequence="USD", exposure="voyage")),
    ]
    outcome = evaluated(TreeItem(rows=FIRE, measure="cost", currency=currency, exposure=exposure), *criteria)
    assert [verdict["ratio"] for verdict in outcome["verdicts"]] == approx([limit / 0.001])


def gate(label, kind, *values):
    events = (Event(depth=1, label=f"{label} {index}", value=str(value)) for index, value in enumerate(values))
    return Event(label=label, type=kind), *events


@covers(FaultTreeItem, "mission_time")
def test_a_rate_acts_over_the_mission_time():
    rows = Event(label="Top", type="or"), Event(depth=1, label="Pump", type="rate", value="1e-3")
    assert evaluated(FaultTreeItem(rows=rows, mission_time=500)).fact("Top probability") == approx(1 - exp(-1e-3 * 500))


@covers(FaultTreeItem, "top", "demands")
@pytest.mark.parametrize(("top", "probability"), [("", 0.1 * 0.2), ("Leak", 1 - 0.7 * 0.6)])
def test_the_demands_fall_on_the_chosen_top(top, probability):
    faults = FaultTreeItem(rows=gate("Blackout", "and", 0.1, 0.2) + gate("Leak", "or", 0.3, 0.4), top=top, demands="12")
    assert evaluated(faults)["frequency"] == approx(12 * probability)
    linked = TreeItem(rows=(Branch(label="Fire", link=faults.id, fatalities="3"),))
    assert evaluated(linked, faults)["pll"] == approx(3 * 12 * probability)


def test_k_of_n_means_at_least_k():
    outcome = evaluated(FaultTreeItem(rows=gate("Top", "2 of 3", 0.1, 0.1, 0.1)))
    assert outcome.fact("Top probability") == approx(3 * 0.1**2 * 0.9 + 0.1**3)
