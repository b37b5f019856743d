"""Solves a fault tree and describes its result."""

from __future__ import annotations

from dataclasses import replace

from app.core.findings import Finding, Problem
from app.core.legacy.bands import correlated
from app.core.legacy.drivers import tornado_and_sweep
from app.core.pages.page import Column, Fact, Table
from app.core.results.result import Context, Figure, Result
from app.models.faults import tables
from app.models.faults.building import Builder
from app.models.faults.detail import STEPS_AT_ONCE, FaultDetail, values_of_gates
from app.models.faults.item import FaultTreeItem
from app.risk.faults.bdd import Diagram
from app.risk.faults.chances import Spread, Top, point_values, spread
from app.risk.faults.cut_sets import CutSets, minimal_cut_sets
from app.risk.faults.logic import directions, is_coherent, walk
from app.risk.faults.solving import solve
from app.risk.uncertain.scenario import Scenario
from app.text import counted, listed, number, span

FREQUENCY = "per ship-year"
_NODES_AT_ONCE = 200_000  # Up to so many, the cut sets take about a second. With negation a node takes longer.


def evaluate(item: FaultTreeItem, context: Context) -> Result:
    built = Builder(item, context.values)
    if built.problems:
        return Result(findings=built.problems)
    # The structure is all that is costly, and no change of a value alters it.
    roots, structure = list(built.tops.values()), (built.logic, built.tops, built.initiators)
    diagram = context.memo(
        ("fault tree", *structure), lambda: solve(built.logic, roots, set(built.initiators), context.progress)
    )
    cut_sets, why_none = _cut_sets(built, diagram, structure, context)
    root = list(built.tops).index(built.top)
    values = point_values(diagram, built.chances)
    tops = dict(zip(built.tops, diagram.at(values), strict=True))
    counts: list[int | None] = [*cut_sets.counts] if cut_sets else [None] * len(tops)
    probabilities = {label: event.chance.point for label, event in built.events.items()}
    if not context.quick:
        probabilities |= values_of_gates(built, STEPS_AT_ONCE, context.progress)
    own = {name.strip() for name in walk(built.logic, [built.top])[1]}
    ranked = [one for one in tables.importance(diagram, values, root, context.progress) if one.event in own]

    measure, unit = ("frequency", FREQUENCY) if built.top in built.frequencies else ("probability", "")
    acts = directions(built.logic, built.top)
    top = Top(replace(diagram, roots=[diagram.roots[root]]), built.chances, acts)
    found = _spread(built, top, context)
    measure_of_top = measure
    sentences = [_statement(f"The {measure} of “{built.top}”", tops[built.top], unit, found, item.alpha)]
    facts = _facts(f"Top {measure}", "top", tops[built.top], unit, found)
    data: dict[str, object] = {
        "tops": {
            name: {"frequency" if name in built.frequencies else "probability": value, "cut_sets": count}
            for (name, value), count in zip(tops.items(), counts, strict=True)
        }
    }
    if found:
        data["interval"] = {"alpha": item.alpha, "low": found.low, "high": found.high, "exact": found.exact}
    if built.demands:
        top = Top(top.diagram, built.chances, acts, built.demands)
        measure_of_top, unit = "frequency", FREQUENCY
        found = _spread(built, top, context)
        sentences.append(_statement("With its demands, its frequency", top.point, FREQUENCY, found, item.alpha))
        facts += _facts("Top frequency", "frequency", top.point, FREQUENCY, found)
        data["frequency"] = top.point
    if found and (pairs := correlated(top.quantities, context)):
        sentences.append(f"The interval has the rank correlation of {listed(pairs)}.")
    if (count := counts[root]) is not None:
        sentences.append(f"It has {counted(count, 'minimal cut set')}.")
        facts.append(Fact("Minimal cut sets", _shown_count(count)))
    if ranked and ranked[0].fussell_vesely > 0:
        sentences.append(f"Preventing “{ranked[0].event}” would lower it most, by {ranked[0].fussell_vesely:.0%}.")
    figure = Figure(f"Top {measure_of_top}", top.point, unit)
    driver_tables, driver_charts = tornado_and_sweep(
        lambda state: top.interval(state)[0], {} if context.quick else top.quantities, figure, item.alpha, context
    )
    columns = [
        Column("Top event", list(tops)),
        Column("Value", list(tops.values())),
        Column("Measure", [FREQUENCY if name in built.frequencies else "probability" for name in tops]),
        Column("Minimal cut sets", [_shown_count(one) for one in counts]),
    ]
    return Result(
        sentences=sentences,
        facts=[*facts, Fact("Basic events", len(built.events)), Fact("Gates", len(built.gates))],
        inputs=[Fact("Imported from", source) for source in item.origin.splitlines()[:1]],
        tables=[
            Table("Top events", columns, "tops"),
            *([tables.cut_sets_table(cut_sets, diagram, values, root, measure.capitalize())] if cut_sets else []),
            tables.importance_table(ranked),
            *driver_tables,
            *tables.input_tables(item),
        ],
        charts=[*tables.importance_chart(ranked, built.top), *driver_charts],
        own_figure=figure,
        findings=[
            *(Problem("warning", note) for note in item.origin.splitlines()[1:]),
            *built.warnings,
            *_remarks(built, why_none, found),
        ],
        data=data,
        detail=FaultDetail(probabilities | tops, built),
    )


def _cut_sets(
    built: Builder, diagram: Diagram, structure: tuple[object, ...], context: Context
) -> tuple[CutSets | None, str]:
    """With the reason, if there are none. Those of a large diagram must not hold the probability back."""
    if context.quick:
        return None, ""
    coherent = is_coherent(built.logic)

    def find() -> tuple[CutSets | None, str]:
        found = minimal_cut_sets(diagram, coherent, context.progress)
        return found, "" if found else "The minimal cut sets are too complex to count."

    if len(diagram.low) <= (_NODES_AT_ONCE if coherent else _NODES_AT_ONCE // 4):
        return context.memo(("cut sets", *structure), find)
    return context.long_work(("cut sets", *structure), find) or (None, "The minimal cut sets are not found yet.")


def _shown_count(count: int | None) -> int | str | None:
    return "over 1e300" if count and count > 1e300 else count


def _spread(built: Builder, top: Top, context: Context) -> Spread | None:
    item = built.item
    if context.quick or not (top.effects or (item.samples and top.quantities)):
        return None
    return spread(top, Scenario(context.sampler, item.samples, item.alpha), context.progress)


def _statement(subject: str, value: float, unit: str, found: Spread | None, alpha: float) -> str:
    text = f"{subject} is {number(value)} {unit}".strip()
    if not found:
        return f"{text}."
    outer = "" if found.exact else ", an outer bound"
    return f"{text} ({100 * (1 - alpha):.4g}% interval {span(found.low, found.high)}{outer})."


def _facts(label: str, key: str, value: float, unit: str, found: Spread | None) -> list[Fact]:
    facts = [Fact(label, value, unit, "Exact, at the basic events' point values.", key)]
    if found:
        note = "" if found.exact else "An outer bound."
        facts += [Fact(f"{label}, lower", found.low, unit, note), Fact(f"{label}, upper", found.high, unit, note)]
    return facts


def _remarks(built: Builder, why_no_cut_sets: str, found: Spread | None) -> list[Finding]:
    notes = []
    if why_no_cut_sets:
        notes.append(f"{why_no_cut_sets} The probability and importance are still exact.")
    elif not all(gate.is_coherent for gate in built.gates.values()):
        notes.append("With NOT or other gates that negate, a cut set names only the events that occur.")
    if len(built.tops) > 1:
        notes.append(f"Cut sets and importance are those of “{built.top}”. Name another top event in the settings.")
    problems = [Problem("note", note) for note in notes]
    if found and not found.exact:
        message = (
            "The interval is an outer bound, and may be too wide: events with judged probabilities can both cause "
            "and prevent the top event."
        )
        problems.append(Problem("warning", message))
    return problems
