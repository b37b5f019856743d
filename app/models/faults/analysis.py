"""Solves a fault tree: the value of each top event, and the interval, cut sets and drivers of the chosen one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from app.core.findings import Finding
from app.core.results.drivers import find_drivers
from app.core.results.result import Context, Figure, Result
from app.models.faults.built_tree import BuiltFaultTree
from app.models.faults.detail import FREQUENCY, STEPS_AT_ONCE, Estimate, FaultDetail, values_of_gates
from app.models.faults.findings import CUT_SETS_TOO_COMPLEX, NEGATION, OUTER_BOUND, SEVERAL_TOPS
from app.models.faults.importance import importance
from app.models.faults.item import FaultTreeItem
from app.risk.faults.bdd import Diagram
from app.risk.faults.chances import Top, point_values, spread
from app.risk.faults.cut_sets import CutSets, minimal_cut_sets
from app.risk.faults.logic import directions, is_coherent, walk
from app.risk.faults.solver import solve
from app.risk.uncertain.scenario import Scenario

_NODES_AT_ONCE = 200_000  # Up to so many, the cut sets take about a second. With negation a node takes longer.


def compute(item: FaultTreeItem, context: Context) -> Result:
    built = BuiltFaultTree(item, context.values)
    if built.problems:
        return Result(findings=built.problems)
    # The structure is all that is costly, and no change of a value alters it.
    roots, structure = list(built.tops.values()), (built.logic, built.tops, built.initiators)
    diagram = context.memo(
        ("fault tree", *structure), lambda: solve(built.logic, roots, set(built.initiators), context.progress)
    )
    cut_sets, too_complex = _cut_sets(built, diagram, structure, context)
    root, values = list(built.tops).index(built.top), point_values(diagram, built.chances)
    probabilities = {label: event.chance.point for label, event in built.events.items()}
    if not context.quick:
        probabilities |= values_of_gates(built, STEPS_AT_ONCE, context.progress)
    probabilities |= dict(zip(built.tops, diagram.at(values), strict=True))
    causes = {name.strip() for name in walk(built.logic, [built.top])[1]}

    def estimate(top: Top, value: float, is_frequency: bool) -> Estimate:
        figure = Figure("Top frequency", value, FREQUENCY) if is_frequency else Figure("Top probability", value, "")
        if context.quick or not (top.effects or (item.samples and top.quantities)):
            return Estimate(figure, None)
        return Estimate(figure, spread(top, Scenario(context.sampler, item.samples, item.alpha), context.progress))

    acts = directions(built.logic, built.top)
    top = Top(replace(diagram, roots=[diagram.roots[root]]), built.chances, acts)
    top_event, with_demands = estimate(top, probabilities[built.top], built.top in built.frequencies), None
    if built.demands:
        top = Top(top.diagram, built.chances, acts, built.demands)
        with_demands = estimate(top, top.point, True)
    uncertain = {} if context.quick else top.quantities
    detail = FaultDetail(
        probabilities,
        built,
        diagram,
        top_event,
        with_demands,
        cut_sets,
        too_complex,
        [event for event in importance(diagram, values, root, context.progress) if event.event in causes],
        uncertain,
        find_drivers(lambda state: top.interval(state)[0], uncertain, item.alpha, context),
    )
    figure = detail.outcome.figure._replace(value=top.point)
    return Result(findings=list(_findings(detail)), detail=detail, own_figure=figure)


def _cut_sets(
    built: BuiltFaultTree, diagram: Diagram, structure: tuple[object, ...], context: Context
) -> tuple[CutSets | None, bool]:
    """With whether they proved too complex. Those of a large diagram wait, so as not to hold the probability back."""
    if context.quick:
        return None, False
    coherent = is_coherent(built.logic)

    def find() -> tuple[CutSets | None, bool]:
        cut_sets = minimal_cut_sets(diagram, coherent, context.progress)
        return cut_sets, not cut_sets

    keep = context.memo if len(diagram.low) <= _NODES_AT_ONCE // (1 if coherent else 4) else context.long_work
    return keep(("cut sets", *structure), find) or (None, False)


def _findings(detail: FaultDetail) -> Iterator[Finding]:
    built = detail.built
    yield from built.value_findings.values()
    if detail.cut_sets_too_complex:
        yield CUT_SETS_TOO_COMPLEX()
    elif not all(gate.is_coherent for gate in built.gates.values()):
        yield NEGATION()
    if len(built.tops) > 1:
        yield SEVERAL_TOPS(top=built.top)
    if (interval := detail.outcome.interval) and not interval.exact:
        yield OUTER_BOUND()
