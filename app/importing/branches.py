"""The shapes in which event trees are kept: a row for each branch, by its path or its indent, or for each sequence."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from app.core.items.outline import MOST_DEPTH
from app.core.tables.cells import Cell, cell_text
from app.core.tables.numbers import readings
from app.core.tables.table import DataTable
from app.core.units.headings import parts_of
from app.core.units.reader import read_unit
from app.core.values.notation import as_literal, is_rest, same_value
from app.errors import InputError
from app.importing.texts import texts
from app.importing.words import sample, says, share
from app.text import folded

_STEP = re.compile(r"\s*(?<!\\)>\s*")
_ANSWERS = r"yes|no|y|n|ja|nein|nei|nej|nee|oui|non|si|sim|nao|true|false|success|failure|ναι|οχι|да|нет"
_RESULT = r"freq\w*|haufigkeit|pll|risk|product|result\w*|total"


@dataclass(eq=False)
class Stem:
    """A branch, with the place in the table that it was read from."""

    label: str
    value: str
    row: int
    stage: int = 0
    depth: int = 0
    has_its_row: bool = True  # Whether the row's other cells are its own, and not those of a sequence's end.
    below: list[Stem] = field(default_factory=list)


def stems_of(table: DataTable) -> list[Stem]:
    """In reading order."""
    root = Stem("", "", -1, -1, -1)
    if len(table.role("label")) > 1:
        _by_stage(table, root)
    elif len(table.role("value")) > 1:
        raise InputError(f"{table.source.label}: with one column of branches, choose one column of values.")
    elif table.source.options.indents:
        _by_indent(table, root)
    else:
        _by_path(table, root)
    return list(_walk(table, root))


def _walk(table: DataTable, root: Stem) -> Iterator[Stem]:
    stack = [root]
    while stack:
        stem = stack.pop()
        if stem.depth >= MOST_DEPTH:
            reason = f"a tree is at most {MOST_DEPTH} branches deep. Shorten the path."
            raise table.refusal("", stem.row, table.role("label")[0], reason)
        for child in stem.below:
            child.depth = stem.depth + 1
        stack += stem.below[::-1]
        if stem is not root:
            yield stem


def _by_path(table: DataTable, root: Stem) -> None:
    header, labels, values = table.role("label")[0], texts(table, "label"), texts(table, "value", True)
    stems: dict[tuple[str, ...], Stem] = {(): root}
    for row in table.kept_rows():
        if (path := tuple(_STEP.split(labels[row]))) in stems:
            reason = f"this branch is already in row {table.row_label(stems[path].row)}. Rename or delete one."
            raise table.refusal("", row, header, reason)
        stems[path] = Stem(path[-1].replace("\\>", ">"), values[row], row)
    for path, stem in list(stems.items())[1:]:
        if path[:-1] not in stems:
            reason = f"no row is its parent, “{' > '.join(path[:-1])}”. Add that row, or correct the spelling."
            raise table.refusal("", stem.row, header, reason)
        stems[path[:-1]].below.append(stem)


def _by_indent(table: DataTable, root: Stem) -> None:
    header, values = table.role("label")[0], texts(table, "value", True)
    cells, path = table.column(header), [root]
    for row in table.kept_rows():
        text = cell_text(cells[row])
        label = text.lstrip(" ·")
        stem = Stem(label, values[row], row, len(text) - len(label))
        while path[-1].stage >= stem.stage:
            path.pop()
        if path[-1].below and path[-1].below[-1].stage != stem.stage:
            raise table.refusal(
                "",
                row,
                header,
                "its indent matches no branch above it. Give it the same indent as the other branches of its fork.",
            )
        path[-1].below.append(stem)
        path.append(stem)


def _by_stage(table: DataTable, root: Stem) -> None:
    """A stage that is blank before a row's last one is as in the row above, if that row has it."""
    headers, value_headers = table.role("label"), table.role("value")
    if len(value_headers) not in (1, len(headers)):
        raise InputError(
            f"{table.source.label}: choose a column of values for each column of branches, or one for all."
        )
    labels = [texts(table, "label", False, stage) for stage in range(len(headers))]
    values = [texts(table, "value", True, stage) for stage in range(len(value_headers))]
    above: list[Stem] = []
    for row in table.kept_rows():
        row_labels = [column[row] if column[row].strip("-–") else "" for column in labels]
        last = max((stage for stage, label in enumerate(row_labels) if label), default=-1)
        if last < 0:
            raise table.refusal("", row, headers[0], "this row names no branch. Name one, or delete the row.")
        path = [root]
        for stage, label in enumerate(row_labels):
            value = values[stage][row] if len(values) > 1 else values[0][row] * (stage == last)
            value = value if value.strip("-–") else ""
            if not label and value and not same_value(value, "1"):
                raise table.refusal("", row, headers[stage], "this branch has a value, but no label. Give it a label.")
            if not label:
                path += [stem for stem in above if stem.stage == stage < last and stem in path[-1].below]
                continue
            name = f"{headers[stage]}: {label}" if re.fullmatch(_ANSWERS, folded(label)) and len(values) > 1 else label
            known = next((stem for stem in path[-1].below if folded(stem.label) == folded(name)), None)
            if known and stage == last:
                reason = f"this sequence is already in row {table.row_label(known.row)}. Rename or delete one."
                raise table.refusal("", row, headers[stage], reason)
            if known and value and known.value and not same_value(value, known.value):
                reason = f"“{name}” has the value {known.value} in row {table.row_label(known.row)}. Give it one value."
                raise table.refusal("", row, value_headers[stage], reason)
            if not known:
                path[-1].below.append(known := Stem(name, "", row, stage, has_its_row=stage == last))
            known.value = known.value or value
            path.append(known)
        above = path
    for fork in _walk(table, root):
        if len(blank := [stem for stem in fork.below if not stem.value]) == 1 < len(fork.below):
            blank[0].value = "rest"


def _is_value(cell: Cell) -> bool:
    return isinstance(cell, float) or is_rest(cell) or bool(as_literal(cell))


def stage_columns(table: DataTable, apart: Collection[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The columns of the stages' labels and of their values, if the table has that shape. `apart` have other roles."""
    headers = [header for header in table.headers if header not in apart]
    holds_values = {header: share(table, header, _is_value) >= 0.5 for header in headers}
    pairs = [(label, value) for label, value in pairwise(headers) if not holds_values[label] and holds_values[value]]
    # A later frequency is the product along the sequence, which is worked out anew.
    pairs = pairs[:1] + [(label, value) for label, value in pairs[1:] if not says(value, _RESULT)]
    if len(pairs) > 1 and all(_holds_chances(table, value) for _, value in pairs[1:]):
        labels, values = zip(*pairs, strict=True)
        return labels, values
    levels = [header for header in headers[: headers.index(pairs[0][1])] if not holds_values[header]] if pairs else []
    is_named = bool(pairs) and says(pairs[0][1], r"value|prob\w*|freq\w*|wert|valeur")
    stepped = len(levels) > 1 and table.column(levels[1])[0] == "" and table.column(levels[0])[0] != ""
    return (tuple(levels), (pairs[0][1],)) if is_named and stepped else ((), ())


def _holds_chances(table: DataTable, header: str) -> bool:
    """Not counts or flags, which a table of records has beside its texts too."""
    cells = [cell_text(cell) for cell in sample(table.column(header))]
    numbers = [min(filter(None, readings(cell)), default=0.0) for cell in cells]
    if any(read_unit(text).is_share for text in parts_of(header, table.units)):
        return all(0 <= number <= 100 for number in numbers)
    return all(0 <= number <= 1 for number in numbers) and not all(cell.isdigit() for cell in cells)
