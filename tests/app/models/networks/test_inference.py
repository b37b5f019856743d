"""Networks against enumeration, published values and values worked by hand."""

import csv
import random
from itertools import product

import pytest
from scipy import stats

from app.models.networks import edits
from app.models.networks.item import NetworkItem
from app.risk.networks import query
from app.study.evaluation import evaluate
from app.study.study import Study
from tests.support.networks import chance, fog, given, joint, network, node, random_network
from tests.support.paths import outside
from tests.support.random_studies import parameters, seeds
from tests.support.studies import evaluated


def problem_of(item):
    return evaluate(Study().adding(item)).results[item.id].obstacle


@pytest.mark.parametrize("seed", seeds(25))
def test_random_networks_agree_with_enumeration(seed):
    item, rng = random_network(seed), random.Random(seed)
    evidence = [rng.choice(node.states).id for node in rng.sample(item.nodes, seed % 3)]
    worlds, result = joint(item), evaluated(given(item, *evidence))
    assert result["evidence_probability"] == pytest.approx(chance(worlds, *evidence), rel=1e-9)
    for member in item.nodes:
        for state in member.states:
            expected = chance(worlds, state.id, *evidence) / chance(worlds, *evidence)
            assert result["marginals"][member.name][state.name] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", seeds(10))
def test_the_ranking_agrees_with_forcing_and_observing_each_node(seed):
    item = random_network(seed, 5)
    target, result, worlds = item.chosen[1].id, evaluated(item), joint(item)
    title = "Nodes that drive the chosen state"
    for place, driver in enumerate(result["drivers"]):
        node = item.by_id[driver["node"]]
        certain = [tuple("1" if other == state else "0" for other in node.states) for state in node.states]
        forced = [
            chance(joint(item.with_nodes(node.changed(parents=(), columns=(column,)))), target) for column in certain
        ]
        seen = [chance(worlds, target, state.id) / chance(worlds, state.id) for state in node.states]
        assert [driver["low"], driver["high"]] == pytest.approx([min(forced), max(forced)])
        assert result.column(title, "Lowest, observed")[place] == pytest.approx(min(seen))
        assert result.column(title, "Highest, observed")[place] == pytest.approx(max(seen))
    ranges = [driver["high"] - driver["low"] for driver in result["drivers"]]
    assert ranges == pytest.approx(sorted(ranges, reverse=True))


@pytest.mark.parametrize("suffix", ["xdsl", "bif", "csv"])
@pytest.mark.parametrize("name", ["vessel1", "vessel2", "engines", "shipping", "lithium"])
def test_published_networks(cli, name, suffix):
    with outside("networks/expected.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["network"] == name]
    assert rows
    for evidence in {row["evidence"] for row in rows}:
        data = cli.json("network", outside(f"networks/{name}.{suffix}"), *(["--given", evidence] if evidence else []))
        for row in (row for row in rows if row["evidence"] == evidence):
            assert data["marginals"][row["node"]][row["state"]] == pytest.approx(float(row["probability"]), rel=1e-5)


def test_noisy_or_with_forty_parents():
    parents = [node(f"P{number}", 0.1) for number in range(40)]
    alarm = node("Alarm", *[0.2, 0] * 40, 0.01, parents=[parent.id for parent in parents], noisy=True)
    assert evaluated(network(*parents, alarm))["marginals"]["Alarm"]["y"] == pytest.approx(1 - 0.99 * 0.98**40)
    silent = evaluated(given(network(*parents, alarm), "Alarm=n"))
    assert silent["marginals"]["P7"]["y"] == pytest.approx(0.08 / 0.98)


def all_pairs(count):
    roots = [node(f"R{number}", 0.5) for number in range(count)]
    pairs = [(a.id, b.id) for a, b in product(roots, roots) if a.id < b.id]
    return network(*roots, *(node(a + b, 0.9, 0.5, 0.3, 0.1, parents=(a, b)) for a, b in pairs))


def test_a_dense_network_is_solved_in_parts_until_evidence_ties_them_together():
    item = all_pairs(28)
    assert evaluated(item)["marginals"]["R3R7"]["y"] == pytest.approx(0.45)
    error = problem_of(given(item, *(node.states[0].id for node in item.nodes if node.parents)))
    assert "too dense" in error.message and "“R" in error.message


def test_impossible_evidence_is_named_without_what_is_innocent():
    item = fog().changed(nodes=(*fog().nodes, node("Night", 0.5)))
    message = problem_of(given(item, "Night=y", "Fog=n", "Tired=n", "Hit=y")).message
    assert "“Fog = n”, “Tired = n” and “Hit = y” together the probability 0" in message
    assert "Night" not in message


@pytest.mark.parametrize(
    ("column", "said"),
    [
        (("0.3", "0.6"), "add up to 0.9, not 1"),
        (("1.2", "rest"), "cannot be above 1"),
        (("", "rest"), "Give its probability"),
        (("rest", "rest"), "only one rest"),
        (("p_none", "rest"), "no parameter has that name"),
        (("[0.1, 0.3]", "[0.7, 0.9]"), "Make one entry “rest”"),
    ],
)
def test_a_wrong_column_is_named(column, said):
    item = fog()
    error = problem_of(item.with_nodes(edits.with_entries(item.nodes[2], {(0, 1): column[0], (1, 1): column[1]})))
    assert said in error.message and "given Fog = y; Tired = n" in error.message
    assert (error.place.row, error.place.column[-2:]) == (2, "/1")


def test_a_circle_is_refused_by_its_nodes():
    with pytest.raises(ValueError, match=r"circle, as “(Fog|Hit)” → “(Fog|Hit)” → "):
        edits.with_parents(fog(), "Fog", ["Hit"])


def test_a_parameter_has_one_value_in_all_its_entries():
    item = network(node("A", "p"), node("B", "p", 0, parents=["A"]), samples=20_000)
    result = evaluated(item, parameters=parameters(p="beta(2, 8)"))
    assert result["interval"] == pytest.approx(stats.beta(2, 8).ppf([0.05, 0.95]) ** 2, rel=0.08)


def test_counted_entries_of_a_column_are_drawn_together():
    item = network(node("Sea", ("2 of 20", "6 of 20", "12 of 20"), states="abc"), samples=20_000)
    assert evaluated(item)["interval"] == pytest.approx(stats.beta(2, 18).ppf([0.05, 0.95]), rel=0.05)


@pytest.mark.parametrize("widest", [2**14, 1])
@pytest.mark.parametrize("seed", seeds(20))
def test_judged_bounds_hold_every_corner_and_are_exact_unless_they_say_otherwise(seed, widest, monkeypatch):
    monkeypatch.setattr(query, "_WIDEST", widest)
    item, rng = random_network(seed, 4), random.Random(seed)
    target = item.chosen[1].id
    evidence = [rng.choice(rng.choice(item.nodes).states).id] * (seed % 2)
    places = [(node.id, column) for node in item.nodes for column in range(len(node.columns))]
    ranges = {
        place: sorted(round(rng.uniform(0.01, 0.45), 2) + more for more in (0, 0.005))
        for place in rng.sample(places, 4)
    }

    def with_texts(texts):
        changed = item
        for (key, column), text in zip(ranges, texts, strict=True):
            node = changed.by_id[key]
            cells = [text, *["0.2"] * (len(node.states) - 2), "rest"]
            changed = changed.with_nodes(
                edits.with_entries(node, {(row, column): cell for row, cell in enumerate(cells)})
            )
        return changed

    corners = [joint(with_texts(map(repr, ends))) for ends in product(*ranges.values())]
    values = [chance(worlds, target, *evidence) / chance(worlds, *evidence) for worlds in corners]
    result = evaluated(given(with_texts(map(str, ranges.values())), *evidence))
    low, high = result.data.get("interval", [result["chosen"]["probability"]] * 2)
    assert low <= min(values) * (1 + 1e-9) and high >= max(values) * (1 - 1e-9)
    if "networks.outer_bound" not in result.findings:
        assert [low, high] == pytest.approx([min(values), max(values)], rel=1e-7)


def test_many_judged_causes_of_an_or_node_give_the_exact_range():
    parents = [node(f"P{number}", "[0.01, 0.03]") for number in range(20)]
    top = node("Top", *[1, 0] * 20, 0, parents=[parent.id for parent in parents], noisy=True)
    result = evaluated(network(*parents, top))
    assert result["interval"] == pytest.approx([1 - 0.99**20, 1 - 0.97**20])
    assert not result["warnings"]


def test_edits_of_the_shape_keep_each_value_with_its_states():
    item = edits.with_states(fog(), "Tired", ["n", "y"])
    assert [column[0] for column in item.by_id["Hit"].columns] == ["0.5", "0.9", "0", "0.2"]
    item = edits.with_states(item, "Fog", ["dense", "n"])
    assert evaluated(item)["marginals"]["Hit"]["y"] == pytest.approx(0.138)
    wider = edits.with_states(item, "Fog", ["dense", "light", "n"])
    assert [column[0] for column in wider.by_id["Hit"].columns] == ["0.5", "0.9", "", "", "0", "0.2"]
    assert [column[0] for column in edits.without(item, "Fog").by_id["Hit"].columns] == ["0.5", "0.9"]
    linked = edits.with_parents(item, "Tired", ["Fog"])
    assert linked.by_id["Tired"].columns == (("rest", "0.4"),) * 2
    notes = evaluate(Study().adding(linked)).results["net"].findings
    assert (notes[0].key, notes[0].details[0].text) == ("networks.idle_arrows", "From “Fog” to “Tired”")


def test_moving_a_node_computes_nothing_again():
    moved = fog().with_nodes(*(node.changed(position=(5, 9)) for node in fog().nodes))
    assert moved != fog() and moved.essence() == fog().essence()
    assert NetworkItem.model_validate_json(moved.model_dump_json()) == moved


def test_a_noisy_or_node_with_its_harmless_state_first_is_refused():
    hit = node("Hit", 0.5, 0, 0.01, parents=["Fog"], states=("Yes", "No"), noisy=True)
    item = network(node("Fog", 0.9, states=("No", "Yes")), hit)
    assert "List its worst state first" in problem_of(edits.with_states(item, "Hit", ["No", "Yes"])).message
    fresh = edits.with_noisy(edits.with_noisy(item, "Hit", False), "Hit", True)
    assert [column[0] for column in fresh.by_id["Hit"].columns] == ["0", "", ""]


def test_a_new_state_in_another_place_is_no_renamed_one():
    item = network(node("Sea", (0.7, 0.2, 0.1), states=("Calm", "Rough", "Storm")))
    (sea,) = edits.with_states(item, "Sea", ["Rough", "Storm", "Hurricane"]).nodes
    assert sea.columns == (("0.2", "0.1", ""),) and "Sea=Calm" not in [state.id for state in sea.states]
