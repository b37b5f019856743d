"""Law 2. One tree, or the same branches as two trees in a total, give the same results."""

import pytest

from app.core.items.changes import CellTarget, ParameterTarget
from app.core.items.item import CurveItem
from app.models.totals.item import TotalItem
from app.models.trees.item import TreeItem
from tests.support.random_studies import (
    DRAWS,
    close,
    computed,
    data,
    figures,
    models_only,
    only,
    random_study,
    seeds,
)

SUPPORT = ("net", "vessel", "records", "window", "pumps", "davits", "criterion")


def regrouped(sample, trees):
    """The study with these trees in place of its own, and an option on the item "whole"."""
    study = sample.study
    home = {row.id: tree.id for tree in trees if isinstance(tree, TreeItem) for row in tree.rows}
    changes = []
    for change in sample.changes[study.seed % 3 :: 3]:
        target = change.target
        if isinstance(target, ParameterTarget) or target.item in SUPPORT:
            changes.append(change)
        elif isinstance(target, CellTarget) and target.row in home:
            changes.append(change.changed(target=target.changed(item=home[target.row])))
    added = *trees, study.find("decision").changed(curve="whole"), study.find("first").changed(changes=changes)
    return computed(only(study, *SUPPORT).adding(*added))


@pytest.mark.parametrize("seed", seeds(3))
def test_a_tree_equals_the_total_of_its_initiating_events(seed):
    sample = random_study(seed)
    trees = sample.study.of_kind(TreeItem)
    rows = [row for tree in trees for row in tree.rows]
    starts = [index for index, row in enumerate(rows) if not row.depth]
    cut = starts[1 + seed % (len(starts) - 1)]
    single = regrouped(sample, [trees[0].changed(id="whole", name="whole", rows=rows)])
    two = regrouped(
        sample,
        [
            trees[0].changed(id="front", name="front", rows=rows[:cut]),
            trees[0].changed(id="back", name="back", rows=rows[cut:]),
            TotalItem(id="whole", name="whole", parts=("back", "front"), samples=DRAWS),
        ],
    )
    for item_id in ("whole", "first"):
        assert figures(two, item_id) == close(figures(single, item_id), rel=1e-7)
    assert data(two, "whole")["band"]["exact"] == data(single, "whole")["band"]["exact"]
    assert two.kind_pages["decision"].sentences == single.kind_pages["decision"].sentences


@pytest.mark.parametrize("seed", seeds(2))
def test_a_total_of_one_part_equals_that_part(seed):
    study = models_only(random_study(seed).study)
    parts = study.of_kind(CurveItem)
    totals = [
        TotalItem(
            id=f"only {part.id}", name=f"only {part.id}", parts=(part.id,), samples=getattr(part, "samples", 1000)
        )
        for part in parts
    ]
    evaluation = computed(study.adding(*totals))
    for part, total in zip(parts, totals, strict=True):
        expected, actual = figures(evaluation, part.id), figures(evaluation, total.id)
        expected.pop("/band", None)  # Records state no interval of their PLL.
        assert {key: actual.get(key) for key in expected} == close(expected), part.id
