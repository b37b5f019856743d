"""The solver on graphs of gates, against truth tables."""

import math
import random
from itertools import combinations
from unittest.mock import Mock

import numpy as np
import pytest

from app.errors import CancelledError
from app.progress import silent
from app.risk.faults import bundles, nodes
from app.risk.faults import solver as solving
from app.risk.faults.cut_sets import minimal_cut_sets
from app.risk.faults.logic import FALSE, TRUE, Gate, is_coherent, walk
from app.risk.faults.solver import solve

EVENTS = "abcdefghijk"
STATES = np.arange(2 ** len(EVENTS))
OCCURS = {name: STATES >> bit & 1 == 1 for bit, name in enumerate(EVENTS)}


def random_logic(rng):
    """Inputs first, and some tops. Inputs are drawn in clusters, so that there are twins and near twins."""
    kinds = ["and", "or"] * 4 + ["atleast"] + rng.choice([[], ["not", "xor", "one"]])
    logic = rng.choice([{}, {}, {"true": TRUE, "false": FALSE}])
    unused, used = [*rng.sample(EVENTS, len(EVENTS)), *logic], []
    while len(unused) > 1 or not used:
        cluster = [unused.pop(rng.randrange(len(unused))) for _ in range(min(rng.randint(1, 3), len(unused)))]
        again = rng.choice(used) if used and rng.random() < 0.5 else []
        inputs = cluster + (again[:1] if rng.random() < 0.2 else again)
        used.append(cluster)
        kind, name = rng.choice(kinds), f"g{len(logic)}"
        least = rng.randint(1, len(inputs)) if kind == "atleast" else 0
        logic[name] = Gate(kind, tuple(inputs[:1] if kind == "not" else rng.sample(inputs, len(inputs))), least)
        unused.append(name)
    return logic, [*unused, *rng.sample(list(logic), rng.choice([0, 0, 2]))]


def truth_tables(logic):
    truth = dict(OCCURS)
    for name, (kind, inputs, least) in logic.items():
        count = sum((truth[child] for child in inputs), 0 * STATES)
        truth[name] = {
            "and": count == len(inputs),
            "or": count > 0,
            "atleast": count >= least,
            "not": count == 0,
            "xor": count % 2 == 1,
            "one": count == 1,
        }[kind]
    return truth


def least_states(truth):
    least = []
    for state in np.flatnonzero(truth).tolist():  # A subset has the smaller number.
        if not any(smaller & state == smaller for smaller in least):
            least.append(state)
    return least


@pytest.mark.parametrize("seed", range(10))
def test_every_state_and_cut_set(seed):
    rng, saved = random.Random(seed), 0
    for _ in range(60):
        logic, tops = random_logic(rng)
        truth, diagram = truth_tables(logic), solve(logic, tops, (), silent)
        gates, events = walk(logic, tops)
        assert sorted(diagram.variables) == sorted(events)
        saved += len(events) - len(bundles.bundle(logic, gates, events, tops)[1])
        states = np.array([OCCURS[name] for name in diagram.variables], float).reshape(-1, len(STATES))
        assert np.array_equal(diagram.extreme(states), [truth[top] for top in tops])
        chances = np.array([rng.random() for _ in events])
        cut_sets = minimal_cut_sets(diagram, is_coherent(logic), silent)
        for root, top in enumerate(tops):
            least, listed = least_states(truth[top]), cut_sets.likeliest(root, chances, len(STATES))
            assert cut_sets.counts[root] == len(least)
            assert (
                sorted(sum(1 << EVENTS.index(diagram.variables[i]) for i in members) for _, members in listed) == least
            )
            assert [product for product, _ in listed] == pytest.approx(
                [chances[[*members]].prod() for _, members in listed]
            )
            assert cut_sets.likeliest(root, chances, 3) == listed[:3]
    assert saved > 60


def test_twins_and_gates_of_their_own_are_bundled():
    logic = {
        "top": Gate("and", ("left", "right")),
        "left": Gate("or", ("a", "own", "inner")),
        "inner": Gate("or", ("b", "c")),
        "right": Gate("or", ("a", "own", "b", "d")),
        "own": Gate("and", ("e", "f")),
    }
    _, bundled = bundles.bundle(logic, *walk(logic, ["top"]), ["top"])
    assert list(bundled.values()) == [("or", ["a", ("and", ["e", "f"]), "b"]), "c", "d"]


@pytest.mark.parametrize("seed", range(20))
def test_the_export_and_the_walk_agree(seed, monkeypatch):
    logic, tops = random_logic(random.Random(seed))

    def outcome():
        diagram = solve(logic, tops, (), silent)
        cut_sets, chances = minimal_cut_sets(diagram, is_coherent(logic), silent), np.full(len(diagram.variables), 0.3)
        return diagram.at(chances), diagram.layers, cut_sets.counts, cut_sets.likeliest(0, chances, 5)

    monkeypatch.setattr(nodes, "_MOST_WALKED", math.inf)
    walked = outcome()
    monkeypatch.setattr(nodes, "_MOST_WALKED", -1)
    monkeypatch.setattr(nodes, "_PIECE", 25)
    with monkeypatch.context() as patch:
        patch.setattr(nodes, "_walked", None)
        assert outcome() == walked
    monkeypatch.setattr(nodes, "TemporaryDirectory", Mock(side_effect=OSError))
    assert outcome() == walked


@pytest.mark.parametrize("last", ["or", "xor"])
def test_bundles_and_diagrams_may_be_very_deep(last):
    logic = {f"g{i}": Gate(last if i % 2 else "and", (f"e{i}", f"g{i + 1}")) for i in range(9000)}
    diagram, expected = solve(logic, ["g0"], (), silent), 0.5
    for i in reversed(range(9000)):
        expected = (0.5 if last == "xor" else 0.5 + 0.5 * expected) if i % 2 else 0.5 * expected
    assert diagram.at(np.full(9001, 0.5)) == pytest.approx([expected])
    assert minimal_cut_sets(diagram, is_coherent(logic), silent).counts == [4501]


def test_the_limit_holds_for_the_unbundled_diagram(monkeypatch):
    logic = {f"g{i}": Gate("or", tuple(f"e{i}.{j}" for j in range(100))) for i in range(6)}
    logic["top"] = Gate("atleast", tuple(logic), 3)
    monkeypatch.setattr(solving, "MOST_KEPT", 1000)
    with pytest.raises(nodes.TooLargeError, match="1,000 nodes"):
        solve(logic, ["top"], (), silent)


@pytest.mark.parametrize("coherent", [True, False])
def test_every_step_can_be_cancelled(coherent):
    logic = {a + b: Gate("and", (a, b)) for a, b in combinations("abcde", 2)}
    logic["top"] = Gate("atleast", tuple(logic), 3)

    def work(progress):
        minimal_cut_sets(solve(logic, ["top"], (), progress), coherent, progress)

    work(watched := Mock())
    assert {call.args[0] for call in watched.call_args_list} == {"Solving the fault tree", "Finding the cut sets"}
    for calls in range(watched.call_count):
        with pytest.raises(CancelledError):
            work(Mock(side_effect=[None] * calls + [CancelledError]))
