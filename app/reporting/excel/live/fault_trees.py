"""A top event as formulas: each node of its decision diagram is p × high + (1 − p) × low."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.values.syntax import names_in
from app.models.faults.built_tree import BuiltFaultTree
from app.models.faults.detail import FaultDetail
from app.models.faults.item import FaultTreeItem, group_factors
from app.reporting.excel.live.case import LiveCase, ValuePlace
from app.reporting.excel.live.ledger import MOST_LINES, CellName
from app.reporting.excel.live.terms import ONE, ZERO, NotLiveError, Term, call, choice, confirm
from app.risk.faults.chances import Conditional, Top

MOST_NODES = 200


def top_event(case: LiveCase, link: Top | Conditional, trees: Sequence[FaultTreeItem], name: CellName) -> Term:
    """The cell of a top event's probability or frequency.

    The first of the `trees` has the top. The others may come before it on a path, and share events with it.
    """
    diagram = link.diagram
    if len(diagram.low) > MOST_NODES or len(case.ledger.lines) > MOST_LINES:
        raise NotLiveError("the fault tree is too large for formulas")
    chances: dict[str, tuple[str, Term]] = {}
    for tree in trees:
        built = case.result(tree.id).detail_as(FaultDetail).built
        if tree is trees[0] or not link.chances.keys().isdisjoint(built.identities.values()):
            chances = _chances(case, tree, built) | chances
    values, steps = [ZERO, ONE], CellName(trees[0].name, "Step" if isinstance(link, Top) else f"{name.label}: step")
    for variable, nodes in diagram.layers:
        identity = diagram.variables[variable]
        label, present = chances[identity]
        absent = ONE if identity in diagram.initiators else 1 - present
        for node in range(nodes.start, nodes.stop):
            high, low = values[diagram.high[node]], values[diagram.low[node]]
            formula = (ZERO if high is ZERO else present * high) + (ZERO if low is ZERO else absent * low)
            values.append(case.cell(steps._replace(label=f"{steps.label} {node - 1}, on “{label}”"), formula))
    top, *without = (values[root] for root in diagram.roots)
    if without:
        top /= call("MAX", top + without[0], 1e-300)
    elif link.demands:
        top *= case.amount(CellName(trees[0].name, "Demands"), case.setting(trees[0], "demands"))
    return confirm(case.line(name, top), link.point)


def _chances(case: LiveCase, tree: FaultTreeItem, built: BuiltFaultTree) -> dict[str, tuple[str, Term]]:
    """The label and the probability of each variable, by its name in the whole study."""
    if any(event.is_house for event in built.events.values()):
        raise NotLiveError("the fault tree has house events, which change its logic")
    if any(group.size for group in built.groups.values()):
        raise NotLiveError("a common-cause group has several factors")
    chances = {label: _event(case, tree, built, label) for label in built.events}
    for group, members in built.members.items():
        text = next(group_factors(text)[1][0] for name, text in tree.groups if name.strip() == group)
        common = f"{group} (common cause) "
        name = CellName(tree.name, f"Beta factor of {group}")
        beta = case.probability(
            name, case.read(text.strip(), ValuePlace(built.identities[common], name), "probability")
        )
        least, most = (call(end, *(chances[label] for label in members)) for end in ("MIN", "MAX"))
        chances[common] = case.line(
            CellName(tree.name, common.strip()),
            choice((most - least).at_most(most * 1e-9), beta * chances[members[0]]),
            "the members of the group have different probabilities",
        )
        for label in members:
            chances[f"{label} (alone) "] = case.line(
                CellName(tree.name, f"{label} (alone)"), (1 - beta) * chances[label]
            )
    return {identity: (label.strip(), chances[label]) for label, identity in built.identities.items()}


def _event(case: LiveCase, tree: FaultTreeItem, built: BuiltFaultTree, label: str) -> Term:
    row, chance = tree.rows[built.defined[label]], built.events[label].chance
    is_rate = chance.is_frequency or chance.hours is not None
    name = CellName(tree.name, label, "per year" if chance.is_frequency else "per hour" if is_rate else "")
    place = ValuePlace(case.sources.keys(tree)[row.id, "value"], name, row.about)
    value = case.value(row.value, place, "frequency" if is_rate else "probability")
    value = case.amount(name, value) if is_rate else case.probability(name, value)
    if chance.hours is not None:
        hours = case.amount(CellName(tree.name, "Mission time", "hours"), case.setting(tree, "mission_time"))
        exposure = value * hours
        # Excel has no expm1, and 1 - EXP(-x) alone loses the digits of a small x.
        formula = call("TANH", exposure / 2) * (call("EXP", 0 - exposure) + 1)
        return case.line(CellName(tree.name, f"{label}: 1 - exp(-rate × time)"), formula)
    if not row.conditions.strip():
        return value
    if any(names_in(number) for part in row.conditions.lower().split(";") for number in part.split(" at ")):
        raise NotLiveError("the conditions of a human error are parameters")
    return case.line(CellName(tree.name, f"{label}: with its conditions"), call("MIN", value * chance.factor, 1))
