import pytest
from pytest import approx

from app.core.items.changes import Change
from app.core.values.parameters import Parameter
from app.core.values.reader import Reader
from app.core.values.scope import Scope
from app.models.options.item import DecisionItem, OptionItem
from app.models.trees.aimed_cells import cell
from app.models.trees.item import Branch, TreeItem
from app.models.trees.single_deaths import chances, with_forks
from app.study.study import Study
from tests.support.random_studies import computed, data

PARAMETERS = (Parameter(name="p", value="0.05"), Parameter(name="few", value="0.05", unit="persons"))
VALUES = Reader(Scope(PARAMETERS))


def before_and_after(*rows, others=()):
    study = Study(parameters=PARAMETERS).adding(TreeItem(id="tree", rows=rows), *others)
    forked = study.changed(items=with_forks(study.contents, "tree", [row.id for row in rows], VALUES).items)
    return computed(study), computed(forked)


@pytest.mark.parametrize(
    "deaths",
    [
        {"fatalities": "0.05"},
        {"fatalities": "0.05 persons", "minor": "3"},
        {"fatalities": "p"},
        {"fatalities": "tri(0.01, 0.05, 0.2)"},
        {"crew": "0.03", "passengers": "0.02"},
        {"crew": "p", "passengers": "0", "fatalities": "0.05"},
    ],
)
def test_the_fork_keeps_every_expected_value_and_gives_fatal_accidents(deaths):
    before, after = before_and_after(Branch(label="Fall", value="0.2", cost="4000", spill="0.5", **deaths))
    assert data(after, "tree")["losses"] == approx(data(before, "tree")["losses"])
    assert [evaluation.results["tree"].curve.at(1) for evaluation in (before, after)] == approx([0, 0.01])
    assert data(after, "tree")["consequences"]["spill"]["curve"] == {"n": [0.5], "F": [approx(0.2)]}


@pytest.mark.parametrize("text", ["0", "1", "1.5", "few", "0.5%", "tri(0, 0.5, 3)", "what"])
def test_there_is_no_offer_for_what_is_no_chance_of_one_death(text):
    assert chances(Branch(fatalities=text), VALUES) == {}


def test_an_option_on_the_outcome_keeps_its_effect():
    changes = tuple(Change(target=cell("tree", "fall", field), value="0.5") for field in ("fatalities", "cost"))
    others = DecisionItem(id="decision", curve="tree"), OptionItem(id="rail", decision="decision", changes=changes)
    evaluations = before_and_after(Branch(id="fall", value="0.2", fatalities="0.05", cost="4000"), others=others)
    for evaluation in evaluations:
        assert data(evaluation, "rail")["losses"] == approx({"fatalities": 0.005, "cost": 400})


def test_every_use_of_a_named_outcome_becomes_the_fork_once():
    uses = (Branch(label=label, value="0.1", fatalities="0.05", reuse="hurt", reuse_name="Hurt") for label in "AB")
    _, after = before_and_after(*uses)
    assert [row.label for row in after.study.find("tree").rows] == [
        "A",
        "One death",
        "No death",
        "B",
        "One death",
        "No death",
    ]
