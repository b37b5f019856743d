"""Gathers the steps of the options' curves in one table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from app.core.pages.page import Column, Page, Table, Value
from app.reporting.excel.formulas import SHARED

TITLE = "Steps of the options"
_KEY = f"{SHARED}steps"
_STEPS = re.compile(r"\{steps\.(\w+)(?:\.(\d+))?\}")


def gathered(pages: Sequence[Page]) -> tuple[list[Page], list[Page]]:
    """The options' pages without their steps, and the page that has them all, if there are any."""
    names, units = list[Value](), list[Value]()
    cells: dict[tuple[str, str], list[Value]] = {}
    left = []
    for page in pages:
        steps = next((table for table in page.tables if table.key == "steps" and table.length), None)
        if steps is None:
            left.append(page)
            continue
        first = len(names)
        names += [page.title] * steps.length
        units += [steps.columns[-1].unit] * steps.length
        for column in (column for column in steps.columns if not column.check):
            values = cells.setdefault((column.title, column.key), [])
            values += [*[None] * (first - len(values)), *map(float, column.values)]  # type: ignore[arg-type]
        facts = [replace(fact, check=_moved(fact.check, first, len(names) - 1)) for fact in page.facts]
        sentences = [*page.sentences, f"The steps of its curve are on the sheet “{TITLE}”."]
        tables = [table for table in page.tables if table is not steps]
        left.append(replace(page, sentences=sentences, facts=facts, tables=tables))
    if not names:
        return left, []
    columns = [
        Column(title, values + [None] * (len(names) - len(values)), key=key) for (title, key), values in cells.items()
    ]
    table = Table(TITLE, [Column("Option", names), *columns, Column("Unit of N f(N)", units)], _KEY)
    return left, [Page(TITLE, "The curve with each option", tables=[table], step=pages[0].step)]


def _moved(check: str, first: int, last: int) -> str:
    def cells(match: re.Match[str]) -> str:
        return f"{{{_KEY}.{match[1]}.{first + int(match[2]) if match[2] else f'{first}.{last}'}}}"

    return _STEPS.sub(cells, check)
