"""Reads a tree or a hazard register from its source again, and keeps what the study has attached to it."""

from __future__ import annotations

from collections.abc import Mapping

from app.core.tables.reading_notes import source_findings
from app.core.tables.table import DataTable, Origin, ReadOptions
from app.core.units.reader import read_unit
from app.core.values.notation import same_value
from app.core.values.parameter_units import on_its_own
from app.core.values.syntax import reference, units_in, with_unit
from app.errors import InputError
from app.importing.hazards import HAZARDS
from app.importing.layout import Layout, drafts
from app.importing.reader import Document
from app.importing.trees import TREE
from app.models.hazards.item import HazardsItem
from app.models.trees.item import TreeItem, paths
from app.models.trees.reuse import enclosing, names
from app.progress import Progress, silent
from app.study.parameter_edits import merging
from app.study.study import Study
from app.text import counted, name_key, quoted


def _table(layout: Layout, origin: Origin | None, document: Document, progress: Progress) -> DataTable:
    """With the columns that were chosen before. An item of an older study does not know them, and they are guessed."""
    options = origin.source.options.changed(indents=False) if origin else ReadOptions()
    options = options if len(document.sheets) > 1 else options.changed(sheet="")
    roles = dict(origin.roles) if origin else {}
    fresh = drafts(layout, document, options, None, progress)[0].table
    if len(roles.get("label", ())) > 1 and set(roles["label"]) < set(
        fresh.role("label")
    ):  # The tree has gained a stage.
        roles |= {role: fresh.role(role) for role in ("label", "value")}
    reading = drafts(layout, document, options, roles, progress)[0]
    if questions := reading.questions([role.key for role in layout.roles] if origin else ()):
        raise InputError(f"{reading.table.source.label}: {' '.join(map(str, questions))} Import it as a new item.")
    table = reading.finished()
    return table.changed(decimal_mark=origin.decimal_mark, units=table.units_after(origin)) if origin else table


def _remarks(table: DataTable) -> list[str]:
    return [finding.for_author for finding in source_findings(table)]


def _changes(noun: str, old: Mapping[str, object], new: Mapping[str, object]) -> list[str]:
    groups = {
        "new": [key for key in new if key not in old],
        "changed": [key for key in new if key in old and new[key] != old[key]],
        "gone": [key for key in old if key not in new],
    }
    said = [
        f"{counted(len(keys), noun, f'{noun}es' if noun == 'branch' else '')} {what}: {quoted(keys, 5)}."
        for what, keys in groups.items()
        if keys
    ]
    return said or ["Nothing changed."]


def reloaded_tree(
    study: Study, item: TreeItem, document: Document, progress: Progress = silent
) -> tuple[Study, list[str]]:
    """A branch that keeps its path keeps its id, by which options know it, and its link."""
    table = _table(TREE, item.imported, document, progress)
    read = TREE.build(table, None)
    assert isinstance(read, TreeItem)
    old, taken = dict(zip(paths(item.rows), item.rows, strict=True)), {row.id for row in item.rows}
    linked = {row.id for row, inside in zip(item.rows, enclosing(item.rows), strict=True) if inside >= 0}
    rows = []
    for path, row in zip(paths(read.rows), read.rows, strict=True):
        if (known := old.get(path)) and known.id in taken:
            taken.remove(known.id)
            rows.append(
                row.changed(
                    id=known.id,
                    events=known.events,
                    unasked=known.unasked,
                    apart=known.apart,
                    stream=known.stream * (known.id not in linked),
                    link=row.link or known.link * (not row.value),
                    link_part=row.link_part if row.link else known.link_part * (not row.value),
                )
            )
        else:
            rows.append(
                row.changed(id=f"{row.id}+") if any(row.id == earlier_row.id for earlier_row in item.rows) else row
            )
    values = {name_key(row.name): row.value for row in reversed(rows) if row.name and row.value}
    moved = [
        parameter
        for parameter in study.parameters
        if parameter.key in values
        and values[parameter.key] != reference(parameter.name)
        and not same_value(on_its_own(parameter), values[parameter.key])
    ]
    for parameter in moved:
        value = values[parameter.key]
        if read_unit(parameter.unit).has_per and on_its_own(parameter) != parameter.value and not units_in(value):
            value = with_unit(value, f"per {item.exposure}")  # The table does not have the parameter's unit.
        study = merging(study, [{"name": parameter.name, "value": value}])
    fields = {"rows": tuple(rows), "own": read.own, "origin": read.origin, "imported": read.imported}
    currency = read.currency or item.currency
    study = study.replacing(item.changed(**fields, import_notes=read.import_notes, currency=currency))
    after = study.item(item.id, TreeItem)
    changes = _changes("branch", old, dict(zip(paths(after.rows), after.rows, strict=True)))
    said = [f"The parameter “{parameter.name}” is now {values[parameter.key]}, in all its uses." for parameter in moved]
    if reused := names([item]):
        said.append(f"The file has plain branches, so this tree no longer uses {quoted(reused.values())}.")
    return study, [*(changes if not said or changes != ["Nothing changed."] else ()), *said, *_remarks(table)]


def reloaded_hazards(
    study: Study, item: HazardsItem, document: Document, progress: Progress = silent
) -> tuple[Study, list[str]]:
    """A hazard that keeps its name keeps its model."""
    table = _table(HAZARDS, item.imported, document, progress)
    read = HAZARDS.build(table, None).put("technique", item.technique)
    assert isinstance(read, HazardsItem)
    old = {item.label(row): hazard for row, hazard in enumerate(item.hazards)}
    hazards = [
        hazard.changed(model=old[label].model or hazard.model) if (label := read.label(row)) in old else hazard
        for row, hazard in enumerate(read.hazards)
    ]
    after = item.changed(hazards=tuple(hazards), experts=read.experts, origin=read.origin, imported=read.imported)
    after = after.changed(import_notes=read.import_notes)
    changes = _changes("hazard", old, {after.label(row): hazard for row, hazard in enumerate(hazards)})
    return study.replacing(after), [*changes, *_remarks(table)]
