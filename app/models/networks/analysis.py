"""From a Bayesian network to the probabilities of its states, and what drives the chosen one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from app.core.findings import Detail, Finding
from app.core.results.drivers import find_drivers
from app.core.results.result import Context, Figure, Result
from app.errors import EmptyItemError, InputError, Place
from app.models.networks.builder import NetworkBuilder
from app.models.networks.detail import DrivingNode, NetworkDetail, Uncertainty
from app.models.networks.findings import IDLE_ARROWS, OUTER_INTERVAL
from app.models.networks.item import NetworkItem
from app.risk.curve import Floats
from app.risk.networks import inference
from app.risk.networks.bounds import Question
from app.risk.networks.query import Query
from app.risk.uncertain.scenario import Scenario
from app.text import quoted

_CHUNK = 2048
_QUICK = 2e7  # Draws times the entries that one draw touches; more than this waits to be started.
_MOST_SWUNG, _MOST_TRIED = 400, 40


def compute(item: NetworkItem, context: Context) -> Result:
    if not item.nodes:
        raise EmptyItemError("The network has no nodes yet. Add the first one in its drawing.", Place("nodes"))
    built = NetworkBuilder(item, context.values, context.progress)
    if built.error:
        return Result(findings=built.findings)
    with built.solving():
        try:
            by_node, chance = inference.marginals(
                built.network.graph, built.network.points, built.evidence, context.progress
            )
        except inference.ImpossibleError:
            if context.quick and not item.evidence_counts:  # Evidence for exploring must not stand in an option's way.
                return Result(own_figure=Figure("", math.nan, ""), detail=NetworkDetail(built, {}))
            raise _impossible(built) from None
    probabilities = {
        state.id: float(value)
        for node in item.nodes
        for state, value in zip(node.states, by_node[built.index[node.id]], strict=True)
    }
    node, state = item.chosen
    findings = [*built.findings, *_idle_arrows(built)]
    ranking = uncertainty = None
    if not context.quick:
        question = Question(built.index[node.id], frozenset([node.state(state.id)]), built.evidence)
        ranking = None if node.evidence else _ranking(built, question, by_node, context)
        is_uncertain = any(table.uncertain for table in built.network.tables)
        if is_uncertain and (query := built.query(question, not built.evidence)).quantities:
            uncertainty = _uncertainty(item, query, context)
            if uncertainty.interval and not all(effect.direction for effect in query.effects.values()):
                findings.append(OUTER_INTERVAL())
    return Result(
        findings=findings,
        own_figure=Figure(f"Probability of {node.saying(state)}", probabilities[state.id], ""),
        detail=NetworkDetail(built, probabilities, chance, ranking, uncertainty),
    )


def _impossible(built: NetworkBuilder) -> InputError:
    """Names only as much of the evidence as is impossible together."""
    graph, tables, needed = built.network.graph, built.network.points, dict(built.evidence)
    for node in built.evidence if len(built.evidence) <= _MOST_TRIED else ():
        fewer = {other: states for other, states in needed.items() if other != node}
        needed = needed if inference.is_possible(graph, tables, fewer) else fewer
    names = [node.saying(state) for node, state in built.item.evidence if built.index[node.id] in needed]
    together = " together" if len(names) > 1 else ""
    return InputError(
        f"The evidence is impossible: the tables give {quoted(names)}{together} the probability 0, or one below "
        "1e-300. Clear that evidence, or correct the tables.",
        Place("nodes", built.item.nodes.index(built.owners[max(needed)])),
    )


def _idle_arrows(built: NetworkBuilder) -> list[Finding]:
    """A new arrow repeats the columns, and is easily left at that."""
    by_id, arrows = built.item.by_id, []
    for row, node in enumerate(built.item.nodes):
        table = built.network.tables[built.index[node.id]].points
        for axis, parent in enumerate(() if node.noisy else node.parents):
            if (table == table.take([0], axis)).all():
                arrows.append(Detail(f"From “{by_id[parent].name}” to “{node.name}”", Place("nodes", row)))
    return [IDLE_ARROWS(arrows[0].place, details=arrows, count=len(arrows))] if arrows else []


def _ranking(
    built: NetworkBuilder, question: Question, marginals: Sequence[Floats], context: Context
) -> list[DrivingNode]:
    def rank(driver: DrivingNode) -> tuple[float, str]:
        """Rounded, so that equal nodes are ranked by their ids and not by the last digit of a sum."""
        return -float(f"{max(driver.forced.values()) - min(driver.forced.values()):.10g}"), driver.node.id

    network, (state,) = built.network, question.states
    with built.solving():
        by_index = inference.influences(
            network.graph, network.points, question.evidence, marginals, (question.target, state), context.progress
        )
    nodes = (node for node in built.item.nodes if built.index[node.id] in by_index)
    return sorted((DrivingNode(node, *by_index[built.index[node.id]]) for node in nodes), key=rank)


def _uncertainty(item: NetworkItem, query: Query, context: Context) -> Uncertainty:
    def work() -> tuple[float, float]:
        lows, highs = [], []
        for start in range(0, max(item.samples, 1), _CHUNK):
            context.progress("Drawing", start / max(item.samples, 1))
            scenario = Scenario(context.sampler, min(_CHUNK, item.samples - start), item.alpha, start // _CHUNK)
            low, high = query.interval(scenario)
            lows.append(np.atleast_1d(low))
            highs.append(np.atleast_1d(high))
        tail = item.alpha / 2
        return float(np.quantile(np.concatenate(lows), tail)), float(np.quantile(np.concatenate(highs), 1 - tail))

    key = ("network interval", query.essence, item.alpha, item.samples, context.sampler)
    is_long = item.samples * query.work > _QUICK
    if not (ends := context.long_work(key, work) if is_long else work()):
        return Uncertainty(query.quantities)
    swung = query.quantities if len(query.quantities) <= _MOST_SWUNG else {}
    return Uncertainty(query.quantities, ends, find_drivers(query.at, swung, item.alpha, context))
