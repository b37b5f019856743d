"""The page of a fault tree."""

from __future__ import annotations

from typing import Any

from app.core.pages.bands import correlations
from app.core.pages.drivers import driver_views
from app.core.pages.page import Fact, Page
from app.core.results.result import Result
from app.models.faults import tables
from app.models.faults.detail import Estimate, FaultDetail
from app.models.faults.item import FaultTreeItem
from app.text import counted, listed, number, span


def describe(item: FaultTreeItem, result: Result) -> Page:
    detail = result.detail_as(FaultDetail)
    built, ranked = detail.built, detail.importance
    sentences = [_statement(f"The {detail.measure(built.top)} of “{built.top}”", detail.top_event, item.alpha)]
    facts = _facts(detail.top_event, "top")
    if detail.with_demands:
        sentences.append(_statement("With its demands, its frequency", detail.with_demands, item.alpha))
        facts += _facts(detail.with_demands, "frequency")
    if detail.outcome.interval and (pairs := correlations(detail.uncertain, result.basis)):
        sentences.append(f"The interval has the rank correlation of {listed(pairs)}.")
    if (count := detail.cut_set_counts[built.top]) is not None:
        sentences.append(f"It has {counted(count, 'minimal cut set')}.")
        facts.append(Fact("Minimal cut sets", tables.shown_count(count)))
    elif not detail.cut_sets_too_complex:
        sentences.append("The minimal cut sets are not computed yet.")
    if ranked and ranked[0].fussell_vesely > 0:
        sentences.append(f"Preventing “{ranked[0].event}” would lower it most, by {ranked[0].fussell_vesely:.0%}.")
    driver_tables, driver_charts = driver_views(detail.drivers, result.figure)
    return Page(
        sentences=sentences,
        facts=[*facts, Fact("Basic events", len(built.events)), Fact("Gates", len(built.gates))],
        settings=[Fact("Imported from", item.origin)] if item.origin else [],
        tables=[
            tables.tops_table(detail),
            *tables.cut_sets_table(detail),
            tables.importance_table(ranked),
            *driver_tables,
            *tables.input_tables(item),
        ],
        charts=[*tables.importance_chart(ranked, built.top), *driver_charts],
        data=_data(detail, item.alpha),
    )


def _statement(subject: str, estimate: Estimate, alpha: float) -> str:
    figure, interval = estimate
    text = f"{subject} is {number(figure.value)} {figure.unit}".strip()
    if not interval:
        return f"{text}."
    outer = "" if interval.exact else ", an outer bound"
    return f"{text} ({100 * (1 - alpha):.4g}% interval {span(interval.low, interval.high)}{outer})."


def _facts(estimate: Estimate, key: str) -> list[Fact]:
    (label, value, unit), interval = estimate
    facts = [Fact(label, value, unit, "Exact, at the basic events' point values.", key)]
    if interval:
        note = "" if interval.exact else "An outer bound."
        facts.append(Fact(f"{label}, lower", interval.low, unit, note))
        facts.append(Fact(f"{label}, upper", interval.high, unit, note))
    return facts


def _data(detail: FaultDetail, alpha: float) -> dict[str, Any]:
    data: dict[str, Any] = {
        "tops": {
            top: {detail.measure(top): detail.probabilities[top], "cut_sets": count}
            for top, count in detail.cut_set_counts.items()
        }
    }
    if interval := detail.top_event.interval:
        data["interval"] = {"alpha": alpha, "low": interval.low, "high": interval.high, "exact": interval.exact}
    if detail.with_demands:
        data["frequency"] = detail.with_demands.figure.value
    return data
