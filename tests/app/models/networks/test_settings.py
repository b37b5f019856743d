"""The settings of a Bayesian network."""

import pytest

from app.models.networks.item import NetworkItem
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.networks import fog, given, hit_in_fog
from tests.support.studies import covers, evaluated, findings_of


@covers(NetworkItem, "evidence_counts")
def test_evidence_reaches_a_tree_only_if_it_counts_and_the_tree_says_which():
    explored = evaluated(hit_in_fog(), given(fog(), "Tired=y"))
    assert explored["pll"] == pytest.approx(0.66 + 0.072)
    assert not explored["warnings"]
    (unused,) = findings_of(evaluate(Study().adding(hit_in_fog(), given(fog(), "Tired=y"))), "net").values()
    assert (unused.kind, unused.key, unused.values["states"]) == (
        "note",
        "networks.evidence_not_in_trees",
        ["Tired = y"],
    )
    counted = evaluated(hit_in_fog(), given(fog(evidence_counts=True), "Tired=y"))
    assert counted["pll"] == pytest.approx(0.1 * 0.9 * 10 + 0.9 * 0.2)
    assert "only under the evidence" in " ".join(counted["description"]["sentences"])
    assert counted.findings["networks.evidence_in_trees"].kind == "caveat"


@covers(NetworkItem, "alpha", "samples")
def test_the_interval_follows_its_level_and_its_draws():
    # P(Hit) = 0.08 + 0.58 P(Fog).
    assert evaluated(fog("tri(0, 0.1, 0.3)", alpha=0.5))["interval"] == pytest.approx([0.109, 0.196])
    assert evaluated(fog("uniform(0, 0.2)", samples=0))["interval"] == pytest.approx([0.138, 0.138])
    assert evaluated(fog("uniform(0, 0.2)", samples=9000))["interval"] == pytest.approx([0.0858, 0.1902], rel=0.01)
