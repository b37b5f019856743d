"""Ties the pages of the items to the live calculation, so that their checks follow a changed input."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.core.items.item import Item
from app.core.pages.page import Column, Fact, Page, Table
from app.models.options.item import DecisionItem, OptionItem
from app.reporting.excel.live.calculation import Calculation
from app.reporting.excel.live.event_trees import LiveTree
from app.reporting.excel.live.sheets import CHANGES
from app.reporting.excel.live.terms import Term
from app.study.evaluation import Evaluation

NO_RESULT = "no result"
_OUT_OF_DATE = "out of date"
_NOTICE = Fact(
    "",
    "Change inputs only in the blue cells of the sheets “Parameters” and “Inputs”.",
    check=(
        f'IF({CHANGES}=0,"Change inputs only in the blue cells of the sheets “Parameters” and “Inputs”.",'
        '"AN INPUT WAS CHANGED. Only what is called live follows it: all else is as exported.")'
    ),
)
_OPTION_COLUMNS = ("reduction", "cost", "counted", "gcaf", "ncaf", "cats", "worth")
_TREE_NOTE = (
    "Values, frequencies and outcomes are live. To change one, use the sheets “Parameters” and “Inputs”: a number "
    "typed here does not reach the totals or the options."
)


def with_notice(page: Page) -> Page:
    return replace(page, notice=_NOTICE)


def _shown(cell: Term) -> str:
    return f'IFERROR({cell.text},"{NO_RESULT}")'


def _until_changed(value: object) -> str:
    """A formula that shows one of KeelRisk's numbers or words until an input changes. Never pass a user's text."""
    literal = f'"{value}"' if isinstance(value, str) else value
    return f'IF({CHANGES}=0,{literal},"{_OUT_OF_DATE}")'


def live_fact(fact: Fact, cell: Term | None) -> Fact:
    if not cell:
        return fact
    # A whole number would be shown without decimals, and so would a fraction that takes its place.
    style = "changing" if isinstance(fact.value, int | float) and not fact.value % 1 else fact.style
    return replace(fact, style=style, check=_shown(cell), note=f"The check is live. {fact.note}".rstrip())


def following(page: Page, item: Item, evaluation: Evaluation, calculation: Calculation) -> Page:
    cells = calculation.facts.get(item.id, {})
    facts = [live_fact(fact, cells.get(fact.key)) for fact in page.facts]
    if reason := calculation.given_up.get(item.id):
        page = replace(page, sentences=[*page.sentences, f"Only some of its checks are live, since {reason}."])
        facts = [
            replace(fact, check=_until_changed(fact.value)) if fact.key in _OPTION_COLUMNS else fact for fact in facts
        ]
    tables = list(page.tables)
    if tree := calculation.standing.trees.get(item.id):
        facts = [
            replace(fact, note="The check is live. It adds up the table of the tree.") if fact.key == "live" else fact
            for fact in facts
        ]
        measure = evaluation.results[item.id].measure
        tables = [_tree_table(table, tree, measure) if table.key == "tree" else table for table in tables]
    if isinstance(item, DecisionItem):
        tables = [
            options_table(table, item, evaluation, calculation) if table.key == "options" else table for table in tables
        ]
    settings = [live_fact(fact, cells.get(fact.key)) for fact in page.settings]
    return replace(page, facts=facts, settings=settings, tables=tables)


def _tree_table(table: Table, tree: LiveTree, measure: str) -> Table:
    cells: dict[str, Mapping[int, Term]] = {f"size_{key}": sizes for key, sizes in tree.outcomes.items()}
    cells |= {"value": tree.values, "frequency": tree.frequencies, "n": tree.outcomes[measure]}
    columns = [
        replace(
            column, style="changing", formula=[by_row[row].text if row in by_row else "" for row in range(table.length)]
        )
        if (by_row := cells.get(column.key))
        else column
        for column in table.columns
    ]
    return replace(table, columns=columns, note=_TREE_NOTE)


def options_table(table: Table, decision: DecisionItem, evaluation: Evaluation, calculation: Calculation) -> Table:
    options = [option for option in evaluation.study.of_kind(OptionItem) if option.decision == decision.id]
    cells = [calculation.facts.get(option.id, {}) for option in options]

    def formulas(column: Column) -> Sequence[str]:
        return [
            _shown(by_key[column.key]) if column.key in by_key else _until_changed(value)
            for by_key, value in zip(cells, column.values, strict=True)
        ]

    columns = [
        replace(column, formula=formulas(column), style="changing" if column.key == "reduction" else column.style)
        if column.key in (*_OPTION_COLUMNS, "conclusion")
        else column
        for column in table.columns
    ]
    note = f"The numbers are live. Where one reads “{NO_RESULT}”, the sheet “Calculation” says why."
    return replace(table, columns=columns, note=f"{table.note} {note}")
