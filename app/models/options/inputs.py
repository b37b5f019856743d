"""The inputs of each kind of model that an option can set or scale."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from app.core import outline
from app.core.item import Item
from app.core.notation import is_rest, parse_value, scaled_text
from app.core.result import Result
from app.core.tables.categories import categories
from app.core.tables.cells import cell_text
from app.core.tables.numbers import typed_number
from app.errors import InputError
from app.models.faults.item import FaultTreeItem
from app.models.fits.fitted import Fitted
from app.models.fits.item import PARAMETERS, FitItem, ProfileItem
from app.models.flooding.item import FloodingItem
from app.models.options.item import Change
from app.models.records.item import RecordsItem
from app.models.trees.item import COLUMNS, TreeItem, paths
from app.models.typed.item import TypedCurveItem
from app.text import exact, folded

_MOST_CASES = 2000


def inputs(item: Item, result: Result | None) -> dict[str, str]:
    """Their labels by their keys. A key is a field, or a field's parts joined by colons."""
    found: dict[str, str] = {}
    fields: Sequence[str] = ()
    if isinstance(item, TreeItem):
        for branch, path in zip(item.rows, paths(item.rows), strict=True):
            found |= {} if branch.link else {f"rows:{branch.id}:value": path}
            found |= {
                f"rows:{branch.id}:{key}": f"{COLUMNS[key]} of {path}"
                for key in ("fatalities", "cost", "spill")
                if getattr(branch, key)
            }
        fields = ("persons",) if item.persons else ()
    elif isinstance(item, FaultTreeItem):
        found = {f"rows:{event.id}:value": event.label for event in item.rows if event.value}
        fields = ("demands",) if item.demands else ()
    elif isinstance(item, FloodingItem):
        fields, table = (
            ("stretch" if item.evacuation else "minutes", "delay", "frequency", "persons", "loss_factor"),
            item.cases,
        )
        names = table.column(table.role("case")[0]) if table.role("case") else [""] * table.length
        for row in table.kept_rows()[:_MOST_CASES]:
            name = cell_text(names[row]) or f"row {table.row_label(row)}"
            found |= {
                f"cases:{row}:{name.replace(':', ' ')}:{header}": f"{header} of {name}"
                for header in table.role("s") or table.role("gz")
            }
    elif isinstance(item, FitItem | ProfileItem):
        count = len(result.detail_as(Fitted).mixture.groups) if result and result.detail else 0
        found = {
            f"groups:{row}:{column}": f"{title} of sub-group {row + 1}"
            for row in range(count)
            for column, title in enumerate(PARAMETERS)
        }
        fields = ("frequency",) if isinstance(item, ProfileItem) else ()
    elif isinstance(item, RecordsItem):
        header = next(iter(item.casualties.role("type")), "")
        kinds = categories(item.casualties.column(header), item.spellings.get(header)).labels[:200] if header else ()
        found = {
            "factors:": "Frequency of all accidents",
            **{f"factors:{kind}": f"Frequency of {kind}" for kind in kinds},
        }
    elif isinstance(item, TypedCurveItem):
        found = {"typed": "All frequencies"}
    return {field: item.explain(field).label for field in fields} | found


def resolved(item: Item | None, change: Change) -> Change:
    """Scaling an evacuation is the same change, whether it is given as one time or as a table."""
    if isinstance(item, FloodingItem) and change.how == "scale" and change.input in ("minutes", "stretch"):
        return change.changed(input="stretch" if item.evacuation else "minutes")
    return change


def _amount(change: Change) -> float:
    if (value := typed_number(change.value)) < 0 and change.how == "scale":
        raise InputError("A factor cannot be negative. Correct it.")
    return value


def _number(old: float, change: Change) -> float:
    return _amount(change) * (old if change.how == "scale" else 1)


def _text(old: str, change: Change) -> str:
    return scaled_text(old, _amount(change)) if change.how == "scale" else change.value


def changed(item: Any, change: Change, base: Result) -> Item:
    field, _, rest = resolved(item, change).input.partition(":")
    if field == "rows":
        row_id, _, key = rest.partition(":")
        index = next(index for index, row in enumerate(item.rows) if row.id == row_id)
        return item.changed(rows=outline.changing(item.rows, _row_changes(item, index, key, change)))
    if field == "cases":
        place, _, header = rest.split(":", 2)
        cell = item.cases.column(header)[int(place)]
        old = (
            cell if isinstance(cell, float) else typed_number(cell.replace(",", ".")) if change.how == "scale" else 0.0
        )
        return item.changed(cases=item.cases.correcting({(int(place), header): _number(old, change)}))
    if field == "groups":
        group, column = map(int, rest.split(":"))
        return _with_parameter(item, group, column, change, base)
    if field in ("factors", "typed") and change.how == "set":
        raise InputError("These frequencies can only be scaled. Choose “scale”.")
    if field == "factors":
        return item.changed(factors={**item.factors, rest: item.factors.get(rest, 1.0) * _amount(change)})
    if field == "typed":
        return item.changed(rows=tuple((n, f and exact(_number(typed_number(f), change))) for n, f in item.rows))
    own = getattr(item, field)
    return item.changed(**{field: _text(own, change) if isinstance(own, str) else _number(own, change)})


def _row_changes(item: TreeItem | FaultTreeItem, index: int, key: str, change: Change) -> dict[int, dict[str, str]]:
    if isinstance(item, FaultTreeItem):
        event = item.rows[index]
        # The members of a common-cause group have one probability.
        alike = [
            i for i, one in enumerate(item.rows) if one.label == event.label or (one.group and one.group == event.group)
        ]
        return {i: {"value": _text(item.rows[i].value, change)} for i in alike if item.rows[i].value}
    rows, name = item.rows, folded(item.rows[index].name)
    if key != "value":
        return {index: {key: _text(getattr(rows[index], key), change)}}
    named = {folded(row.name): row.value for row in reversed(rows) if row.name and row.value}
    texts = [row.value or named.get(folded(row.name), "") for row in rows]
    above, below = outline.parents(rows), outline.children(rows)
    changes = {}
    for use in [i for i, row in enumerate(rows) if folded(row.name) == name] if name else [index]:
        siblings = [i for i in below[above[use]] if i != use]
        if not is_rest(texts[use]):
            changes[use] = {"value": _text(texts[use], change)}
        if above[use] < 0 or any(is_rest(texts[i]) for i in siblings):
            continue
        # With no rest to make up for the change, the siblings do, in proportion.
        if any(rows[i].link for i in siblings):
            raise InputError("This is the rest of a linked branch. Change the linked model instead.")
        others = sum(parse_value(texts[i], "probability").point for i in siblings)
        new = parse_value(
            _text(exact(max(1 - others, 0)) if is_rest(texts[use]) else texts[use], change), "probability"
        ).point
        if others:
            changes |= {i: {"value": scaled_text(texts[i], (1 - new) / others), "name": ""} for i in siblings}
    return changes


def _with_parameter(item: FitItem | ProfileItem, row: int, column: int, change: Change, base: Result) -> Item:
    """A fit's other values are held, or it would fit the change away."""
    own = item.parameters if isinstance(item, ProfileItem) else item.fixed
    groups = base.detail_as(Fitted).mixture.groups
    whole = len(own) == len(groups) and all(map(all, own))
    rows = [list(one) for one in own] if whole else [[exact(value) for value in group] for group in groups]
    value = _number(typed_number(rows[row][column]), change)
    rows[row][column] = exact(round(value) if column == 1 else value)
    if isinstance(item, ProfileItem):
        return item.changed(parameters=rows)
    return item.changed(fixed=rows, groups=len(rows), column="", supposed=True)
