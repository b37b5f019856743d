"""Event trees, one row a branch, and yearly tables."""

import re
from collections import Counter

from app.core.consequences import GROUPS, INJURIES, NAMES, OwnConsequence
from app.core.fields import derived_id
from app.core.outline import MOST_DEPTH, MOST_ROWS, children, parents
from app.core.tables.cells import Cell, cell_text
from app.core.tables.numbers import number_column, readings
from app.core.tables.table import DataTable
from app.core.unit_names import TONNES, check_unit, is_money
from app.core.units import SHIP_YEAR
from app.errors import InputError
from app.importing.date_columns import ACCIDENT
from app.importing.layout import Guess, Layout, Role
from app.importing.records import exposure_unit, guess_exposure, item_name
from app.importing.words import numeric_headers, says
from app.models.trees.item import Branch, TreeItem
from app.models.windows.item import YEARLY_ROLES, WindowItem
from app.text import exact, name_key

_STEP = re.compile(r"\s*(?<!\\)>\s*")
_NUMERIC = ("value", "fatalities", "cost", "spill")
_OF_PERSONS = (*GROUPS, *INJURIES)
_DEATHS = r"(fatalities|deaths|killed|dead)"
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]\s*")


def texts(table: DataTable, role: str, numeric: bool = False, place: int = 0) -> list[str]:
    """A role's cells as they would be typed: a number that depends on the file's decimal mark is written anew."""
    if not table.role(role):
        return [""] * table.length
    header = table.role(role)[place]
    column = table.column(header)
    cells = [cell_text(cell) for cell in column]
    if numeric and (unclear := [row for row, cell in enumerate(column) if _reads_two_ways(cell)]):
        values = number_column(table, header, "", whole=role in ("fatalities", *_OF_PERSONS)).values
        for row in unclear:
            cells[row] = exact(values[row])
    return cells


def _reads_two_ways(cell: Cell) -> bool:
    point, comma = readings(cell) if isinstance(cell, str) and "%" not in cell else (None, None)
    return None not in (point, comma) and point != comma


def own_consequence(header: str) -> OwnConsequence:
    """From a heading like “Out of service (days)”."""
    name, unit = match.groups() if (match := _WITH_UNIT.fullmatch(header)) else (header, "")
    return OwnConsequence(id=derived_id(name_key(name)), name=name.strip(), unit=unit.strip())


def _currency(table: DataTable) -> str:
    """That of the heading of its costs. Raises InputError if the heading of its spills has another unit than tonnes."""
    for header in table.role("spill"):
        check_unit(own_consequence(header).unit, TONNES, f"{table.source.label}: “{header}”")
    unit = next((own_consequence(header).unit for header in table.role("cost")), "")
    return unit if is_money(unit) or says(unit, "millions?|thousands?|mio|mn|m|k|musd|kusd|meur|keur") else ""


def _guess_tree(table: DataTable, guess: Guess) -> None:
    taken = {header for chosen in (*guess.roles.values(), *guess.unsure.values()) for header in chosen}
    guess.spare = tuple(header for header in numeric_headers(table) if header not in taken)


def _tree(table: DataTable, _: None) -> TreeItem:
    if table.length > MOST_ROWS or not table.role("label"):
        raise InputError(
            f"{table.source.label}: a tree needs a column of branches, and has at most {MOST_ROWS:,} rows."
        )
    header = table.role("label")[0]
    numeric = (*_NUMERIC, *_OF_PERSONS)
    columns = {role.key: texts(table, role.key, role.key in numeric) for role in TREE.roles if role.key != "own"}
    own = [own_consequence(one) for one in table.role("own")]
    if len({one.id for one in own}) < len(own):
        raise InputError(f"{table.source.label}: two further consequences have one name. Rename a column.")
    columns |= {one.key: texts(table, "own", True, place) for place, one in enumerate(own)}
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
        rows.append(Branch(depth=len(steps[row]) - 1).with_cells(fields))
        stack += below.get(row, [])[::-1]
    origin = " ".join([f"{table.source.label}, SHA-256 {table.source.sha256}.", *table.source.notes])
    return TreeItem(
        name=item_name(table),
        rows=_with_lasting_ids(rows),
        own=tuple(own),
        origin=origin,
        origin_path=table.source.path,
        currency=_currency(table),
    )


def _with_lasting_ids(rows: list[Branch]) -> tuple[Branch, ...]:
    """Draws follow ids. These come from the values alone, so a table gives one band by any labels and in any order."""
    above, below = parents(rows), children(rows)
    content = [""] * len(rows)
    for index in reversed(range(len(rows))):
        own = [getattr(rows[index], field) for field in _NUMERIC]
        own += [(field, text) for field, text in rows[index].consequences.items() if field not in _NUMERIC]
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
        Role("crew", NAMES["crew"], "In place of Fatalities.", names=rf"crew {_DEATHS}", flag="--crew-column"),
        Role("passengers", NAMES["passengers"], names=rf"passengers? {_DEATHS}", flag="--passengers-column"),
        Role("public", NAMES["public"], names=rf"public {_DEATHS}", flag="--public-column"),
        Role("severe", NAMES["severe"], names=r"(severe|serious) injuries", flag="--severe-column"),
        Role("minor", NAMES["minor"], names=r"(minor|slight) injuries", flag="--minor-column"),
        Role("name", "Name", "Branches with one name are one parameter.", names=r"name|parameter"),
        Role("cost", "Cost", names=r"costs?", flag="--cost-column"),
        Role("spill", "Spill", names=r"spill|spilt|oil spill|oil spilt", flag="--spill-column"),
        Role("own", "Further consequences", "Such as “Out of service (days)”.", many=True, flag="--own-column"),
        Role("source", "Source", names=r"source|reference"),
        Role("link", "Link", "As KeelRisk exported it.", names=r"link"),
    ),
    _tree,
    _guess_tree,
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
