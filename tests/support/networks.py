"""Small networks for the tests, and their probabilities by plain enumeration."""

import random
from itertools import product
from math import prod

from app.core.items.changes import CellTarget
from app.models.networks.item import NetworkItem, NetworkNode, State
from app.models.trees.item import Branch, TreeItem


def node(name, *columns, parents=(), states="yn", **fields):
    """A column that is no tuple is the probability of the first of two states. A state's id is like `Fog=y`."""
    return NetworkNode(
        id=name,
        name=name,
        states=tuple(State(id=f"{name}={state}", name=state) for state in states),
        parents=tuple(parents),
        columns=tuple(
            tuple(map(str, column)) if isinstance(column, tuple) else (str(column), "rest") for column in columns
        ),
        **fields,
    )


def network(*nodes, **fields):
    return NetworkItem(**{"id": "net", "name": "net"} | fields, nodes=nodes)


def fog(fog=0.1, tired=0.4, **fields):
    """P(Hit) = 0.1 (0.4 * 0.9 + 0.6 * 0.5) + 0.9 * 0.4 * 0.2 = 0.066 + 0.072."""
    hit = node("Hit", 0.9, 0.5, 0.2, 0, parents=("Fog", "Tired"))
    return network(node("Fog", fog), node("Tired", tired), hit, **fields)


def given(item, *states):
    return item.with_nodes(*(item.by_id[state.partition("=")[0]].changed(evidence=state) for state in states))


def linked(depth, state, **cells):
    return Branch(depth=depth, label=state, link="net", link_part=state, **cells)


def entry(state, *condition, item="net"):
    return CellTarget(item=item, table=state.partition("=")[0], row=state, column="+".join(sorted(condition)))


def random_network(seed, size=6, with_noisy=True):
    rng, nodes = random.Random(seed), []
    for number in range(size):
        parents = rng.sample(nodes, min(len(nodes), rng.choice([0, 1, 2, 2, 3])))
        states, noisy = "abc"[: rng.choice([2, 2, 3])], with_noisy and rng.random() < 0.3
        sizes = [len(parent.states) for parent in parents]
        columns = []
        for _ in range(sum(sizes) + 1 if noisy else prod(sizes)):
            weights = [rng.choice([rng.random(), rng.random(), 1e-5]) for _ in states]
            columns.append(tuple(repr(weight / sum(weights)) for weight in weights))
        nodes.append(
            node(f"N{number}", *columns, parents=[parent.id for parent in parents], states=states, noisy=noisy)
        )
    rng.shuffle(nodes)
    return network(*nodes)


def _numbers(column):
    rest = 1 - sum(float(text) for text in column if text != "rest")
    return [rest if text == "rest" else float(text) for text in column]


def _chance(rng, places, sizes):
    if not rng.noisy:
        column = 0
        for parent in rng.parents:
            column = column * sizes[parent] + places[parent]
        return _numbers(rng.columns[column])[places[rng.id]]
    starts = [sum(sizes[parent] for parent in rng.parents[:index]) for index in range(len(rng.parents))]
    causes = [rng.columns[start + places[parent]] for start, parent in zip(starts, rng.parents, strict=True)]
    causes = [_numbers(column) for column in (*causes, rng.columns[-1])]
    return sum(
        prod(cause[state] for cause, state in zip(causes, outcome, strict=True))
        for outcome in product(range(sizes[rng.id]), repeat=len(causes))
        if min(outcome) == places[rng.id]
    )


def joint(item):
    """Each combination of states, as a set of their ids, with its probability."""
    sizes, worlds = {node.id: len(node.states) for node in item.nodes}, []
    for states in product(*map(range, sizes.values())):
        places = dict(zip(sizes, states, strict=True))
        ids = {node.states[places[node.id]].id for node in item.nodes}
        worlds.append((ids, prod(_chance(node, places, sizes) for node in item.nodes)))
    return worlds


def chance(worlds, *states):
    return sum(probability for ids, probability in worlds if ids >= set(states))


def rest(depth, deaths=0):
    return Branch(depth=depth, label="Otherwise", value="rest", fatalities=str(deaths))


def passage(*rows, name="tree", **settings):
    return TreeItem(id=name, name=name, rows=(Branch(label="Passage", value="1"), *rows), **settings)


def hit_in_fog(**settings):
    """10 die after a hit in fog, and 1 after another hit."""
    in_fog = [linked(1, "Fog=y"), linked(2, "Hit=y", fatalities="10"), rest(2)]
    return passage(*in_fog, rest(1).changed(fatalities=""), linked(2, "Hit=y", fatalities="1"), rest(2), **settings)
