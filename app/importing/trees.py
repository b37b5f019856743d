"""Event trees, one row a branch, and yearly tables."""

import re
from collections import Counter

from app.core.fields import derived_id
from app.core.outline import MOST_DEPTH, MOST_ROWS, children, parents
from app.core.tables.cells import Cell, cell_text
from app.core.tables.numbers import number_column, readings
from app.core.tables.table import DataTable
from app.core.units import SHIP_YEAR
from app.errors import InputError
from app.importing.date_columns import ACCIDENT
from app.importing.layout import Guess, Layout, Role
from app.importing.records import exposure_unit, guess_exposure, item_name
from app.importing.words import numeric_headers, says
from app.models.trees.item import Branch, TreeItem
from app.models.windows.item import YEARLY_ROLES, WindowItem
from app.text import exact

_STEP = re.compile(r"\s*(?<!\\)>\s*")
_NUMERIC = ("value", "fatalities", "cost", "spill")


def texts(table: DataTable, role: str, numeric: bool = False) -> list[str]:
    """A role's cells as they would be typed: a number that depends on the file's decimal mark is written anew."""
    if not table.role(role):
        return [""] * table.length
    header = table.role(role)[0]
    column = table.column(header)
    cells = [cell_text(cell) for cell in column]
    if numeric and (unclear := [row for row, cell in enumerate(column) if _reads_two_ways(cell)]):
        values = number_column(table, header, "", whole=role == "fatalities").values
        for row in unclear:
            cells[row] = exact(values[row])
    return cells


def _reads_two_ways(cell: Cell) -> bool:
    point, comma = readings(cell) if isinstance(cell, str) and "%" not in cell else (None, None)
    return None not in (point, comma) and point != comma


def _tree(table: DataTable, _: None) -> TreeItem:
    if table.length > MOST_ROWS or not table.role("label"):
        raise InputError(
            f"{table.source.label}: a tree needs a column of branches, and has at most {MOST_ROWS:,} rows."
        )
    header = table.role("label")[0]
    columns = {role.key: texts(table, role.key, role.key in _NUMERIC) for role in TREE.roles}
    latest: dict[tuple[str, ...], int] = {}
    steps = {row: tuple(_STEP.split(columns["label"][row])) for row in table.kept_rows()}
    anywhere = {path: row for row, path in reversed(steps.items())}
    below: dict[int, list[int]] = {}
    for row, path in steps.items():
        if len(path) > MOST_DEPTH:
            raise table.refusal("", row, header, f"a tree is at most {MOST_DEPTH} branches deep. Shorten the path.")
        if path in latest:
            raise table.refusal(
                "",
                row,
                header,
                f"this branch already stands in row {table.row_label(latest[path])}. Rename or delete one.",
            )
        if len(path) > 1 and path[:-1] not in anywhere:
            raise table.refusal(
                "",
                row,
                header,
                f"no row is its parent, “{' > '.join(path[:-1])}”. Add that row, or correct the spelling.",
            )
        latest[path] = row
        below.setdefault(anywhere.get(path[:-1], -1), []).append(row)
    rows, stack = [], below.get(-1, [])[::-1]
    while stack:
        row = stack.pop()
        fields = {key: cells[row] for key, cells in columns.items()} | {"label": steps[row][-1].replace("\\>", ">")}
        rows.append(Branch(depth=len(steps[row]) - 1, **fields))
        stack += below.get(row, [])[::-1]
    origin = " ".join([f"{table.source.label}, SHA-256 {table.source.sha256}.", *table.source.notes])
    return TreeItem(name=item_name(table), rows=_with_lasting_ids(rows), origin=origin)


def _with_lasting_ids(rows: list[Branch]) -> tuple[Branch, ...]:
    """Draws follow ids. These come from the values alone, so a table gives one band by any labels and in any order."""
    above, below = parents(rows), children(rows)
    content = [""] * len(rows)
    for index in reversed(range(len(rows))):
        own = [getattr(rows[index], field) for field in _NUMERIC]
        content[index] = derived_id(*own, *sorted(content[child] for child in below.get(index, ())))
    ids, seen = list[str](), Counter[tuple[int, str]]()
    for parent, own_content in zip(above, content, strict=True):
        seen[parent, own_content] += 1
        ids.append(derived_id(ids[parent] if parent >= 0 else "", own_content, seen[parent, own_content]))
    return tuple(row.model_copy(update={"id": own_id}) for row, own_id in zip(rows, ids, strict=True))


TREE = Layout(
    "tree",
    "Event tree",
    (
        Role(
            "label",
            "Branch",
            "Its path, joined by >.",
            required=True,
            names=r"branch(es)?|path|branch path",
            flag="--branch-column",
        ),
        Role(
            "value",
            "Value",
            "A frequency at the top, a probability below.",
            required=True,
            names=r"value|probability|frequency|frequency or probability",
            flag="--value-column",
        ),
        Role(
            "fatalities",
            "Fatalities",
            "On leaves only.",
            names=r"fatalities|deaths|consequence|killed|n",
            flag="--fatalities-column",
        ),
        Role("name", "Name", "Branches with one name are one parameter.", names=r"name|parameter"),
        Role("cost", "Cost", names=r"costs?"),
        Role("spill", "Spill", names=r"spill|spilt|oil spill"),
        Role("source", "Source", names=r"source|reference"),
        Role("link", "Link", "As KeelRisk exported it.", names=r"link"),
    ),
    _tree,
    settings=("persons",),
)


def _guess_yearly(table: DataTable, guess: Guess) -> None:
    guess_exposure(table, guess)
    taken = guess.roles.get("year", ()) + guess.roles.get("exposure", ())
    guess.choose(
        "accidents",
        [h for h in numeric_headers(table) if h not in taken and says(h, rf"{ACCIDENT}|events|count|unfalle")],
    )


def _window(table: DataTable, _: None) -> WindowItem:
    return WindowItem(name=item_name(table), yearly=table, exposure=exposure_unit(table.role("exposure")) or SHIP_YEAR)


YEARLY = Layout(
    "yearly",
    "Accidents and ships by year",
    tuple(Role(key, label, required=True, flag=f"--{key}-column") for key, label in YEARLY_ROLES.items()),
    _window,
    _guess_yearly,
)
