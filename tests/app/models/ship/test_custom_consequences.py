"""Trees bring consequences of the user's own into a study, which keeps one of each name."""

import pytest

from app.core.fields import derived_id
from app.core.items.consequences import OwnConsequence
from app.errors import InputError
from app.models.trees.item import Branch, TreeItem
from app.study.study import Study


def bringing(tree, identity, name, unit="days"):
    row = Branch(label="Fire", value="0.1", own={identity: "3"})
    return TreeItem(id=tree, name=tree, rows=(row,), own=(OwnConsequence(id=identity, name=name, unit=unit),))


@pytest.mark.parametrize(("first", "second"), ["AB", "BA"])
def test_two_trees_share_a_consequence_of_one_name(first, second):
    study = Study().adding(bringing(first, "x", "Delay")).adding(bringing(second, "y", "delay"))
    assert [tree.rows[0].own for tree in study.of_kind(TreeItem)] == [{"x": "3"}] * 2
    assert study.adding(bringing("0", "z", "Delay", "hours")).find("0").rows[0].own == {"x": "3 hours"}
    with pytest.raises(InputError, match="Make them agree"):
        study.adding(bringing("0", "z", "Delay", "tonnes"))


@pytest.mark.parametrize("taken", ["0", "z"])
def test_another_consequence_with_the_same_id_takes_the_id_of_its_name(taken):
    study = Study().adding(bringing("A", taken, "Delay")).adding(bringing("B", taken, "Repair"))
    assert [tree.rows[0].own for tree in study.of_kind(TreeItem)] == [{taken: "3"}, {derived_id("repair"): "3"}]
