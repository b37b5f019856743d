"""An evaluation as JSON, and as a short text for people."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from app.cli.options import Arguments
from app.cli.remedies import with_flags
from app.core.items.item import Item
from app.core.pages.curves import curve_data
from app.core.pages.page import Page, Table, Value
from app.core.results.verdicts import Verdict
from app.core.tables.table import DataTable
from app.study.causes import Cause
from app.study.evaluation import Evaluation
from app.study.pages.caveats import as_warning
from app.text import shown

_MOST_ROWS = 50


def warning_text(cause: Cause, evaluation: Evaluation, arguments: Arguments | None = None) -> str:
    """An open caveat with its remedy. Its item is named where the study has several."""
    finding = cause.finding
    owner = f"{cause.owner}: " if len(evaluation.study.items) > 1 else ""
    return with_flags(owner + as_warning(finding), finding.type.setting, arguments)


def _verdict_data(verdict: Verdict) -> dict[str, Any]:
    judgement = verdict.judgement
    return {
        "criterion": verdict.criterion.name,
        "verdict": judgement and judgement.region,
        "ratio": judgement and judgement.upper.ratio,
        "worst_n": judgement and judgement.upper.worst_n,
        "above": judgement.upper.above if judgement else [],
        "shown_up_to": verdict.shown_up_to,
    }


def item_data(evaluation: Evaluation, item_id: str) -> dict[str, Any]:
    result, page = evaluation.results[item_id], evaluation.pages[item_id]
    warnings = [warning_text(cause, evaluation) for cause in evaluation.caveats_on(item_id)]
    data: dict[str, Any] = {"warnings": warnings, **page.data}
    if result.curve is not None:
        judged = evaluation.overall[item_id]
        data["curve"] = curve_data(result.curve) | page.data.get("curve", {})
        data |= {"pll": result.curve.pll, "sigma": result.curve.sigma, "units": result.units.model_dump()}
        data |= {"verdict": judged.curve_region, "overall_verdict": judged.region}
        data["deciding_criterion"] = judged.criterion
        if judged.at_mean:
            data["overall_verdict_at_mean"] = judged.at_mean.region
        data["individual_risk"] = {risk.group: risk.risk for risk in judged.individual}
        data["verdicts"] = [_verdict_data(verdict) for verdict in judged.verdicts]
        shown = [verdict.shown_up_to for verdict in judged.verdicts if verdict.shown_up_to is not None]
        data["shown_up_to"] = min(shown, default=None)
        data["consequences"] = {
            loss.json_key: {
                "unit": loss.units.consequence,
                "expected": loss.curve.pll,
                "interval": loss.interval,
                "curve": curve_data(loss.curve),
                "band": loss.band and {"lower": curve_data(loss.band.lower), "upper": curve_data(loss.band.upper)},
                "verdicts": [_verdict_data(verdict) for verdict in judged.others if verdict.other is loss],
            }
            for key, loss in result.losses.items()
            if key != result.measure
        }
    if tables := list(evaluation.study.item(item_id, Item).data_tables().values()):
        data |= reading_data(tables)
    data["description"] = {
        "sentences": list(page.sentences),
        "facts": [{"label": fact.label, "value": fact.value, "unit": fact.unit} for fact in page.facts],
        "tables": [
            {
                "title": table.title,
                "columns": [
                    {"title": column.heading, "values": list(column.values)}
                    for column in table.columns
                    if not column.check
                ],
            }
            for table in page.tables
            if not table.is_input and table.length <= 1000
        ],
    }
    return data


def reading_data(tables: Sequence[DataTable]) -> dict[str, Any]:
    """A role that an earlier table has too, such as a fleet's ship type, gets a 2 after it."""
    columns: dict[str, str | list[str]] = {}
    for table in tables:
        for role, headers in table.roles.items():
            columns[f"{role}2" if role in columns else role] = headers[0] if len(headers) == 1 else list(headers)
    sources = [
        {"file": source.name, "sheet": source.options.sheet or None}
        for table in tables
        for source in table.source.every
    ]
    return {"columns": columns, "read_from": sources}


def parameters_data(evaluation: Evaluation) -> dict[str, Any]:
    return {
        state.parameter.name: {
            "value": state.parameter.value,
            "point": state.point,
            "unit": state.parameter.unit,
            "source": state.parameter.source,
            "used_in": list(dict.fromkeys(use.owner for use in state.uses)),
        }
        for state in evaluation.parameters.values()
    }


def plain(value: Any) -> Any:
    """With nothing that JSON lacks: a number that is not finite becomes null."""
    if isinstance(value, dict):
        return {key: plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def page_lines(page: Page, in_full: bool) -> Iterator[str]:
    yield f"{page.title} ({page.subtitle})"
    yield from (f"  {sentence}" for sentence in page.sentences)
    yield from (f"  {finding.message}" for finding in page.findings)
    width = max((len(fact.label) for fact in page.facts), default=0)
    yield from (f"  {fact.label:{width}}  {shown(fact.value, fact.style)} {fact.unit}".rstrip() for fact in page.facts)
    for place, table in enumerate(table for table in page.tables if not table.is_input):
        if (in_full and not place) or table.key == "converted":
            yield ""
            yield from _table_lines(table)


def _table_lines(table: Table) -> Iterator[str]:
    def texts(title: str, values: Iterable[Value], style: str) -> list[str]:
        cells = [title, *(shown(value, style)[:60] for value in values)]
        return [cell.rjust(max(map(len, cells))) for cell in cells]

    columns = [
        texts(column.title, column.values[:_MOST_ROWS], column.style) for column in table.columns if not column.check
    ]
    yield from ("  " + "  ".join(row) for row in zip(*columns[:6], strict=True))
    if table.length > _MOST_ROWS:
        yield f"  and {table.length - _MOST_ROWS:,} more rows, which --report and --json give"
