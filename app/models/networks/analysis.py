"""Describes a Bayesian network's result."""

from __future__ import annotations

import math

import numpy as np

from app.core.findings import Finding, Problem
from app.core.legacy import bands
from app.core.legacy.drivers import tornado_and_sweep
from app.core.pages.page import Chart, Column, Fact, Table
from app.core.results.result import Context, Figure, Result
from app.errors import InputError, Place
from app.models.networks import ranking
from app.models.networks.building import Builder
from app.models.networks.detail import NetworkDetail
from app.models.networks.item import NetworkItem, condition_texts
from app.risk.networks import inference
from app.risk.networks.bounds import Question
from app.risk.uncertain.scenario import Scenario
from app.text import number, quoted, rough

_CHUNK = 2048
_QUICK = 2e7  # Draws times the entries that one draw touches; more than this waits to be started.
_MOST_SWUNG, _MOST_TRIED = 400, 40


def evaluate(item: NetworkItem, context: Context) -> Result:
    if not item.nodes:
        raise InputError("The network has no nodes yet. Double-click in its drawing to add one.", Place("nodes"))
    built = Builder(item, context.values, context.progress)
    if built.has_error:
        return Result(findings=built.problems)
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
    figure = Figure(f"Probability of {node.saying(state)}", probabilities[state.id], "")
    given = f", given {evidence_text(item)}" if item.evidence else ""
    sentences = [f"The probability of “{node.saying(state)}” is {number(figure.value)}{given}."]
    problems = [*built.problems, *(Problem("warning", note) for note in item.import_notes), *_idle_arrows(built)]
    facts = [Fact(figure.name, figure.value, key="chosen"), Fact("Nodes", len(item.nodes), key="nodes")]
    facts += [Fact("Probability of the evidence", chance, key="evidence")] if item.evidence else []
    data = {
        "marginals": {one.name: {own.name: probabilities[own.id] for own in one.states} for one in item.nodes},
        "evidence": {one.name: own.name for one, own in item.evidence},
        "evidence_probability": chance,
        "chosen": {"node": node.name, "state": state.name, "probability": figure.value},
    }
    tables, charts = [_marginals_table(item, probabilities)], list[Chart]()
    if not context.quick:
        question = Question(built.index[node.id], frozenset([node.state(state.id)]), built.evidence)
        for part in (
            ranking.ranked(built, question, by_node, figure, context),
            _uncertainty(built, question, figure, context),
        ):
            sentences += part.sentences
            facts += part.facts
            tables += part.tables
            charts += part.charts
            problems += part.findings
            data |= part.data
        tables.append(_inputs_table(built))
    return Result(
        sentences=sentences,
        facts=facts,
        key_facts=[Fact(f"{node.saying(state)}{' (with evidence)' if given else ''}:", figure.value)],
        inputs=[Fact("Imported from", item.origin)] if item.origin else [],
        tables=tables,
        charts=charts,
        findings=problems,
        data=data,
        own_figure=figure,
        detail=NetworkDetail(built, probabilities),
    )


def evidence_text(item: NetworkItem) -> str:
    return quoted((node.saying(state) for node, state in item.evidence), 12)


def _impossible(built: Builder) -> InputError:
    """Names only as much of the evidence as is impossible together."""
    graph, tables, needed = built.network.graph, built.network.points, dict(built.evidence)
    for node in built.evidence if len(built.evidence) <= _MOST_TRIED else ():
        fewer = {one: states for one, states in needed.items() if one != node}
        needed = needed if inference.is_possible(graph, tables, fewer) else fewer
    names = [node.saying(state) for node, state in built.item.evidence if built.index[node.id] in needed]
    together = " together" if len(names) > 1 else ""
    return InputError(
        f"The evidence is impossible: the tables give {quoted(names)}{together} the probability 0, or one below "
        "1e-300. Clear that evidence, or correct the tables.",
        Place("nodes", built.item.nodes.index(built.owners[max(needed)])),
    )


def _idle_arrows(built: Builder) -> list[Finding]:
    """A new arrow repeats the columns, and is easily left at that."""
    by_id, problems = built.item.by_id, []
    for row, node in enumerate(built.item.nodes):
        table = built.network.tables[built.index[node.id]].points
        for axis, parent in enumerate(() if node.noisy else node.parents):
            if (table == table.take([0], axis)).all():
                message = (
                    f"“{node.name}” has the same probabilities for every state of its parent “{by_id[parent].name}”."
                )
                problems.append(Problem("note", message, Place("nodes", row)))
    return problems


def _uncertainty(built: Builder, question: Question, figure: Figure, context: Context) -> Result:
    item, is_certain = built.item, not any(table.uncertain for table in built.network.tables)
    if is_certain or not (query := built.query(question, not built.evidence)).quantities:
        return Result()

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
        return Result(sentences=["Its interval needs many draws (Monte Carlo samples): press F9 to compute it."])
    percent, problems = number(100 * (1 - item.alpha)), []
    if not all(effect.direction for effect in query.effects.values()):
        problems.append(Problem("warning", "The interval is an outer bound: the true one may be narrower."))
    swung = query.quantities if len(query.quantities) <= _MOST_SWUNG else {}
    tables, charts = tornado_and_sweep(query.at, swung, figure, item.alpha, context)
    pairs = bands.correlated(query.quantities, context)
    return Result(
        sentences=[
            f"With its uncertain entries it lies from {rough(ends[0])} to {rough(ends[1])}, at {percent}% confidence.",
            *(f"The draws have a rank correlation of {pair}." for pair in pairs),
        ],
        facts=[
            Fact(f"{figure.name}, {percent}% {end}", value, key=end)
            for end, value in zip(("low", "high"), ends, strict=True)
        ],
        tables=tables,
        charts=charts,
        findings=problems,
        data={"interval": list(ends)},
    )


def _marginals_table(item: NetworkItem, probabilities: dict[str, float]) -> Table:
    rows = [
        (node.name, state.name, probabilities[state.id], "yes" if node.evidence == state.id else "")
        for node in item.nodes
        for state in node.states
    ]
    headings = ("Node", "State", "Probability", "Evidence")[: 4 if item.evidence else 3]
    return Table.of_rows("Probabilities", headings, rows, "marginals")


def _inputs_table(built: Builder) -> Table:
    by_id, nodes = built.item.by_id, built.item.nodes
    owners = [node for node in nodes for _ in range(len(node.columns) * len(node.states))]
    given = [
        text
        for node in nodes
        for own in condition_texts(node, by_id)
        for text in [f"noisy-OR: {own or 'the leak'}" if node.noisy else own] * len(node.states)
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
