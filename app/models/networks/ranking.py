"""Which nodes drive the chosen state."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from app.core.legacy.drivers import SHOWN
from app.core.pages.page import Chart, Column, Series, Table
from app.core.results.result import Context, Figure, Result
from app.models.networks.building import Builder
from app.risk.curve import Floats
from app.risk.networks.bounds import Question
from app.risk.networks.inference import influences
from app.text import number

_NOTE = (
    "Forced: the node is put in each state in turn, whatever its own causes are, as a safety measure would do. "
    "Observed: the state is set as evidence, which also changes what is known of the node's causes. The nodes are "
    "ranked by the range when forced."
)


def _range(by_state: Mapping[int, float]) -> float:
    return max(by_state.values()) - min(by_state.values())


def ranked(built: Builder, question: Question, marginals: Sequence[Floats], figure: Figure, context: Context) -> Result:
    if question.target in question.evidence:
        return Result(
            sentences=[
                "That node has evidence, so no other node can change it. Choose another state, or clear the evidence."
            ]
        )
    network, (state,) = built.network, question.states
    with built.solving():
        by_index = influences(
            network.graph, network.points, question.evidence, marginals, (question.target, state), context.progress
        )
    drivers = [(node, by_index[built.index[node.id]]) for node in built.item.nodes if built.index[node.id] in by_index]
    if not drivers:
        return Result(data={"drivers": []})
    # Rounded, so that equal nodes are ranked by their ids and not by the last digit of a sum.
    drivers.sort(key=lambda one: (-float(f"{_range(one[1].forced):.10g}"), one[0].id))
    names = [node.name for node, _ in drivers]
    low, high, seen_low, seen_high = (
        np.array([end(own[way].values()) for _, own in drivers]) for way in (0, 1) for end in (min, max)
    )
    low_at, high_at = (
        [node.states[end(own.forced, key=own.forced.__getitem__)].name for node, own in drivers] for end in (min, max)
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
    return Result(
        sentences=[
            f"The strongest driver is “{names[0]}”: its states give from {number(low[0])} to {number(high[0])}."
        ],
        tables=[Table("Nodes that drive the chosen state", columns, "ranking", _NOTE)],
        charts=[
            Chart("Nodes that drive it", "Node", axis, [bars], categories=names[:SHOWN], horizontal=True, key="ranking")
        ],
        data={"drivers": [{"node": name, "low": a, "high": b} for name, a, b in zip(names, low, high, strict=True)]},
    )
