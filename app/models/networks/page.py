"""The page of a Bayesian network."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from app.core.pages.bands import correlations
from app.core.pages.drivers import driver_views
from app.core.pages.page import Chart, Column, Fact, Page, Series, Table
from app.core.results.drivers import SHOWN
from app.core.results.result import Basis, Figure, Result
from app.models.networks.builder import NetworkBuilder
from app.models.networks.detail import DrivingNode, NetworkDetail, Uncertainty
from app.models.networks.item import NetworkItem, condition_texts
from app.text import number, quoted, rough_span, span

_RANKING_NOTE = (
    "Forced: the node is put in each state in turn, whatever its own causes are, as a safety measure would do. "
    "Observed: the state is set as evidence, which also changes what is known of the node's causes. The nodes are "
    "ranked by the range when forced."
)


def describe(item: NetworkItem, result: Result) -> Page:
    network, figure, (chosen, state) = result.detail_as(NetworkDetail), result.figure, item.chosen
    if not figure or not (probabilities := network.probabilities):
        return Page()
    given = f", given {quoted(item.evidence_names, 12)}" if item.evidence else ""
    sentences = [f"The probability of “{chosen.saying(state)}” is {number(figure.value)}{given}."]
    if chosen.evidence:
        sentences.append(
            "That node has evidence, so no other node can change it. Choose another state, or clear the evidence."
        )
    facts = [Fact(figure.name, figure.value, key="chosen"), Fact("Nodes", len(item.nodes), key="nodes")]
    facts += [Fact("Probability of the evidence", network.evidence_probability, key="evidence")] * bool(item.evidence)
    ranking = _ranking(network.ranking, figure)
    uncertainty = _uncertainty(network.uncertainty, figure, item.alpha, result.basis)
    return Page(
        sentences=[*sentences, *ranking.sentences, *uncertainty.sentences],
        facts=[*facts, *uncertainty.facts],
        key_facts=[Fact(f"{chosen.saying(state)}{' (with evidence)' if given else ''}:", figure.value)],
        settings=[Fact("Imported from", item.origin)] if item.origin else [],
        tables=[
            _marginals_table(item, probabilities),
            *ranking.tables,
            *uncertainty.tables,
            _inputs_table(network.built),
        ],
        charts=[*ranking.charts, *uncertainty.charts],
        data={
            "marginals": {
                node.name: {state.name: probabilities[state.id] for state in node.states} for node in item.nodes
            },
            "evidence": {node.name: state.name for node, state in item.evidence},
            "evidence_probability": network.evidence_probability,
            "chosen": {"node": chosen.name, "state": state.name, "probability": figure.value},
            **ranking.data,
            **uncertainty.data,
        },
    )


def _ranking(drivers: Sequence[DrivingNode] | None, figure: Figure) -> Page:
    if not drivers:
        return Page(data={} if drivers is None else {"drivers": []})
    names = [driver.node.name for driver in drivers]
    low, high = (np.array([end(driver.forced.values()) for driver in drivers]) for end in (min, max))
    seen_low, seen_high = (np.array([end(driver.observed.values()) for driver in drivers]) for end in (min, max))
    low_at, high_at = (
        [node.states[end(forced, key=forced.__getitem__)].name for node, forced, _ in drivers] for end in (min, max)
    )
    columns = [
        Column("Node", names, key="node"),
        Column("Lowest, forced", low, key="low"),
        Column("In the state", low_at, key="low_at"),
        Column("Highest, forced", high, key="high"),
        Column("In the state", high_at, key="high_at"),
        Column("Lowest, observed", seen_low, key="seen_low"),
        Column("Highest, observed", seen_high, key="seen_high"),
    ]
    bars = Series("", np.arange(len(names[:SHOWN]), dtype=float), high[:SHOWN], "bars", base=low[:SHOWN])
    axis = f"{figure.name}; it is {number(figure.value)} now"
    return Page(
        sentences=[f"The strongest driver is “{names[0]}”: its states give from {span(low[0], high[0])}."],
        tables=[Table("Nodes that drive the chosen state", columns, "ranking", _RANKING_NOTE)],
        charts=[
            Chart("Nodes that drive it", "Node", axis, [bars], categories=names[:SHOWN], horizontal=True, key="ranking")
        ],
        data={"drivers": [{"node": name, "low": a, "high": b} for name, a, b in zip(names, low, high, strict=True)]},
    )


def _uncertainty(uncertainty: Uncertainty | None, figure: Figure, alpha: float, basis: Basis) -> Page:
    if not uncertainty or not (ends := uncertainty.interval):
        return Page(sentences=["Its interval is not computed yet."] if uncertainty else [])
    percent, (tables, charts) = number(100 * (1 - alpha)), driver_views(uncertainty.drivers, figure)
    return Page(
        sentences=[
            f"With its uncertain entries it lies from {rough_span(ends)}, at {percent}% confidence.",
            *(f"The draws have a rank correlation of {pair}." for pair in correlations(uncertainty.quantities, basis)),
        ],
        facts=[
            Fact(f"{figure.name}, {percent}% {end}", value, key=end)
            for end, value in zip(("low", "high"), ends, strict=True)
        ],
        tables=tables,
        charts=charts,
        data={"interval": list(ends)},
    )


def _marginals_table(item: NetworkItem, probabilities: Mapping[str, float]) -> Table:
    rows = [
        (node.name, state.name, probabilities[state.id], "yes" if node.evidence == state.id else "")
        for node in item.nodes
        for state in node.states
    ]
    headings = ("Node", "State", "Probability", "Evidence")[: 4 if item.evidence else 3]
    return Table.of_rows("Probabilities", headings, rows, "marginals")


def _inputs_table(built: NetworkBuilder) -> Table:
    by_id, nodes = built.item.by_id, built.item.nodes
    owners = [node for node in nodes for _ in range(len(node.columns) * len(node.states))]
    given = [
        text
        for node in nodes
        for condition in condition_texts(node, by_id)
        for text in [f"noisy-OR: {condition or 'the leak'}" if node.noisy else condition] * len(node.states)
    ]
    columns = [
        Column("Node", [node.name for node in owners]),
        Column("State", [name for node in nodes for name in [state.name for state in node.states] * len(node.columns)]),
        Column("Given", given),
        Column("As given", [text for node in nodes for column in node.columns for text in column]),
        Column("Value", np.concatenate([built.points[node.id].ravel() for node in nodes])),
    ]
    if any(node.source for node in nodes):
        columns.append(Column("Source", [node.source for node in owners]))
    return Table("Tables of the nodes", columns, "entries", is_input=True)
