"""What an event tree notices, and that it says each thing once."""

import pytest

from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.models.networks.item import NetworkItem
from app.models.trees.builder import TreeBuilder
from app.models.trees.item import Branch, TreeItem
from app.models.trees.starters import STARTERS, starter
from app.risk.trees.bounds import TreeModel
from app.risk.uncertain.values import Random
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.studies import evaluated


def fire(*values, **outcome):
    """One fork, in which every branch has the same outcome."""
    leaves = (Branch(depth=1, label=f"B{index}", value=text) for index, text in enumerate(values))
    return Branch(label="Fire", value="0.01"), *(leaf.changed(**outcome or {"fatalities": "1"}) for leaf in leaves)


def findings(item, *parameters):
    return [cause.finding for cause in evaluate(Study(parameters=parameters).adding(item)).causes]


def rows_of(finding):
    return [detail.place.row for detail in finding.details]


@pytest.mark.parametrize("item", [TreeItem(), NetworkItem(), *map(starter, STARTERS)], ids=lambda item: item.name)
def test_a_new_item_says_what_to_do_first(item):
    assert [(finding.kind, finding.key) for finding in findings(item)] == [("note", "item.empty")]


def test_the_blank_cells_of_a_begun_starter_are_one_error_for_each_column():
    first, *others = starter("Flooding").rows
    values, outcomes = findings(TreeItem(rows=(first.changed(value="0.01"), *others)))
    assert values.is_error and (rows_of(values), rows_of(outcomes)) == ([1, 2], [2, 3, 4])
    assert values.message == "Row 2, “Flooding > Sinks”, Value (and other cells): Give its probability, or “rest”."


def test_a_wrong_parameter_is_not_listed_again_at_its_cells():
    (error,) = findings(TreeItem(rows=fire("p", "p / 2", "rest")), Parameter(name="p", value="1 +"))
    assert "Row" not in error.message


def test_an_ordinary_tree_has_no_caveat():
    rows = fire("0 of 14", "tri(0.1, 0.2, 0.3)", "rest", fatalities="10%")
    assert not evaluated(TreeItem(rows=rows, persons=100))["warnings"]


def test_too_many_victims_are_one_caveat_with_the_share_of_its_sequences():
    rows = (*fire("0.5", "rest", fatalities="30"), Branch(label="Flood", value="0.01", fatalities="10"))
    caveat = evaluated(TreeItem(rows=rows, persons=20)).findings["trees.more_than_present"]
    assert (rows_of(caveat), caveat.weight) == ([1, 2], pytest.approx(0.75))


@pytest.mark.parametrize(("crew", "is_too_many"), [(20, False), (21, True)])
def test_deaths_ashore_are_not_held_against_those_on_board(crew, is_too_many):
    item = TreeItem(rows=fire("1", fatalities=str(crew + 80), crew=str(crew), public="80"), persons=20)
    assert ("trees.more_than_present" in evaluated(item).findings) == is_too_many


def test_an_accepted_caveat_opens_again_in_another_cell():
    crowded = ("beta(5, 5)", "beta(4, 6)", "rest")
    once, twice = (
        evaluated(TreeItem(rows=rows)).findings["values.draws_scaled"]
        for rows in (fire(*crowded), fire(*crowded) + fire(*crowded))
    )
    assert rows_of(twice) == [1, 5] and once.fingerprint != twice.fingerprint


@pytest.mark.parametrize(("parts", "keys"), [("ab", {"link:model/a", "link:model/b"}), (("", ""), {"link:model"})])
def test_two_outputs_of_one_model_have_draws_of_their_own(parts, keys):
    item = TreeItem(rows=tuple(Branch(label="Fire", link="model", link_part=part) for part in parts))
    built = TreeBuilder(item, dict.fromkeys((0, 1), Random("gamma", 2, 100)), Reader())
    assert set(TreeModel(built.root).quantities) == keys
