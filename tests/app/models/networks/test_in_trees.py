"""A network's states as branches of an event tree, alone, in a total and under an option."""

import random

import pytest

from app.core.items.changes import Change, ParameterTarget
from app.models.options.item import DecisionItem, OptionItem
from app.models.totals.item import TotalItem
from app.models.trees.item import Branch
from app.study.evaluation import evaluate
from app.study.parameter_edits import with_parameters
from app.study.study import Study
from tests.support.networks import (
    chance,
    entry,
    fog,
    given,
    hit_in_fog,
    joint,
    linked,
    network,
    node,
    passage,
    random_network,
    rest,
)
from tests.support.random_studies import parameters, seeds
from tests.support.studies import evaluated

YEARS = 25  # An option's default life.


def test_two_nodes_on_one_path_are_dependent():
    result = evaluated(hit_in_fog(), fog())
    assert result.curve.at([1, 10]).tolist() == pytest.approx([0.138, 0.066])


@pytest.mark.parametrize("seed", seeds(12))
def test_every_sequence_has_the_joint_probability_of_its_states(seed):
    item, rng = random_network(seed, 5), random.Random(seed)
    worlds, stages, expected = joint(item), rng.choices(item.nodes, k=3), []

    def fork(depth, inside):
        if depth > len(stages):
            expected.append(sum(probability for _, probability in inside))
            return
        states = [state.id for state in stages[depth - 1].states]
        named = rng.sample(states, rng.randint(1, len(states)))
        for group in [[state] for state in named] + [set(states) - set(named)] * (len(named) < len(states)):
            cells = {"fatalities": str(len(expected) + 1) if depth == len(stages) else ""}
            yield linked(depth, group[0], **cells) if isinstance(group, list) else rest(depth).changed(**cells)
            yield from fork(depth + 1, [world for world in inside if world[0] & set(group)])

    curve = evaluated(passage(*fork(1, worlds)), item).curve
    tails = [sum(expected[start:]) for start in range(len(expected))]
    assert curve.at(range(1, len(expected) + 1)).tolist() == pytest.approx(tails, rel=1e-6, abs=1e-15)
    assert chance(worlds) == pytest.approx(1)


def test_a_judged_entry_has_one_value_along_a_path_and_in_a_total():
    # PLL = 6.6 p + 0.08 (1 - p). The other tree, with 6.52 (1 - p), makes the total 6.6 for every p.
    other = passage(Branch(depth=1, label="Fog", value="p", fatalities="0"), rest(1, 6.52), name="other")
    named = parameters(p="[0.1, 0.3]")
    alone = evaluated(hit_in_fog(), fog("p"), parameters=named)
    assert alone["band"]["pll"] == pytest.approx([0.732, 2.036]) and alone["band"]["exact"]
    total = evaluated(TotalItem(parts=("tree", "other")), hit_in_fog(), other, fog("p"), parameters=named)
    assert total["band"]["pll"] == pytest.approx([6.6, 6.6])


def test_a_random_entry_has_the_same_draws_in_a_network_as_in_a_tree():
    typed = passage(Branch(depth=1, label="Fog", value="p", fatalities="6.6"), rest(1, 0.08))
    named = parameters(p="beta(2, 18)")
    expected = evaluated(typed, parameters=named)["band"]["pll"]
    assert evaluated(hit_in_fog(), fog("p"), parameters=named)["band"]["pll"] == pytest.approx(expected)


def reduction(item, *changes, **settings):
    option = OptionItem(name="Radar", decision="weighing", changes=changes, cost=1)
    return evaluated(option, item, hit_in_fog(), DecisionItem(id="weighing", curve="tree"), **settings)


@pytest.mark.parametrize(
    ("change", "fall"),
    [
        (Change(target=entry("Hit=y", "*"), value="0.5"), 0.366),
        (Change(target=entry("Hit=y", "Fog=y", "Tired=n"), how="set", value="0.1"), 0.1 * 0.6 * 0.4 * 10),
        (Change(target=entry("Hit=n", "Fog=y", "Tired=y"), value="2"), 0.1 * 0.4 * 0.1 * 10),
        (Change(target=entry("Fog=y"), value="0"), 0.732 - 0.08),
    ],
)
def test_an_option_changes_a_table(change, fall):
    assert reduction(fog(), change)["reduction"] == pytest.approx(YEARS * fall)


def test_a_column_without_a_rest_makes_up_for_a_change():
    hit = node("Hit", (1, 0), (0.5, 0.5), (0.2, 0.8), (0, 1), parents=("Fog", "Tired"))
    result = reduction(fog().with_nodes(hit), Change(target=entry("Hit=y", "*"), value="0.5"))
    assert result["reduction"] == pytest.approx(YEARS * (0.7 + 0.072) / 2)


def test_an_option_on_a_judged_parameter_of_a_network_has_the_range_of_the_difference():
    halved = Change(target=ParameterTarget(parameter="p"), value="0.5")
    result = reduction(fog("p"), halved, parameters=parameters(p="[0.1, 0.3]"))
    assert result["reduction_interval"] == pytest.approx([YEARS * 3.26 * 0.1, YEARS * 3.26 * 0.3])


def test_renaming_a_parameter_reaches_the_tables():
    study = Study(parameters=parameters(p="0.2")).adding(fog("p / 2"))
    assert with_parameters(study, [study.parameters[0].changed(name="foggy")]).items[0].nodes[0].columns == (
        ("foggy / 2", "rest"),
    )


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([linked(1, "Fog=y"), linked(1, "Hit=y"), rest(1)], "must exclude each other"),
        ([linked(1, "Fog=y"), linked(1, "Fog=y"), rest(1)], "must exclude each other"),
        ([linked(1, "Fog=y"), Branch(depth=1, value="0.9")], "must exclude each other"),
        ([linked(1, "Fog=y")], "more states than this fork"),
        ([linked(1, "Fog=gone"), rest(1)], "no longer has this state"),
        ([linked(0, "Fog=y")], "needs a frequency"),
    ],
)
def test_a_wrong_link_is_refused(rows, said):
    assert said in evaluate(Study().adding(fog(), passage(*rows))).results["tree"].obstacle.message


def test_two_networks_on_one_path_are_independent():
    other = network(node("Fog", 0.5), id="other", name="other")
    rows = [linked(1, "Fog=y"), linked(2, "Fog=y", fatalities="1").changed(link="other"), rest(2), rest(1)]
    assert evaluated(passage(*rows), fog(), other)["pll"] == pytest.approx(0.05)


def sea_state(column, *changes):
    item = network(node("Sea", column, states="abc"))
    rows = [linked(1, f"Sea={state}", fatalities=str(deaths)) for state, deaths in zip("abc", (0, 0, 1), strict=True)]
    option = OptionItem(name="Option", decision="weighing", changes=changes, cost=1)
    return " ".join(evaluated(option, item, passage(*rows), DecisionItem(id="weighing", curve="tree"))["warnings"])


def test_a_change_that_the_siblings_make_up_for_only_roughly_says_so():
    first, third = (Change(target=entry(f"Sea={state}"), value="0.9") for state in "ac")
    assert "may be too narrow" in sea_state(("[0.6, 0.8]", 0.1, "rest"), third)
    assert "can narrow an interval" in sea_state(("2 of 20", "3 of 20", "15 of 20"), third)
    assert "also moves “Sea = a”" in sea_state((0.2, 0.3, "rest"), first, third)
    assert not sea_state((0.2, 0.3, "rest"), third)
    assert not sea_state(("rest", "3 of 20", "15 of 20"), third)


def test_evidence_for_exploring_does_not_stop_an_option():
    result = reduction(given(fog(), "Fog=y"), Change(target=entry("Fog=y"), value="0"))
    assert result["reduction"] == pytest.approx(YEARS * 0.652)


def test_an_option_on_a_root_does_not_pass_to_its_leak():
    item = fog().with_nodes(node("Tired", 0.1, 0, 0.4, parents=["Fog"], noisy=True))
    with pytest.raises(AssertionError, match="no longer has this input"):
        reduction(item, Change(target=entry("Tired=y"), value="0.5"))


def test_a_doubt_on_a_network_is_listed_once_however_many_trees_it_feeds():
    hit = node("Hit", 0.5, 1, 0.99, parents=["Fog"], noisy=True)
    item = given(fog(evidence_counts=True).with_nodes(hit), "Tired=y")
    caveats = evaluate(Study().adding(item, hit_in_fog(), hit_in_fog().changed(id="other", name="other"))).open_caveats
    assert sorted(cause.finding.key for cause in caveats) == ["networks.evidence_in_trees", "networks.large_leak"]
    assert all(cause.item_id == "net" and {"tree", "other"} <= set(cause.affects) for cause in caveats)


def test_an_ordinary_network_and_its_tree_have_no_caveat():
    evaluation = evaluate(Study().adding(fog("beta(2, 18)"), hit_in_fog()))
    assert not evaluation.open_caveats
    assert {finding.key for finding in evaluation.results["tree"].findings} == {"networks.conditional_branch"}
