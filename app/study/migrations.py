"""Brings a study of an older format up to date. Each step takes the `study` object of one version to the next."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from app.core.fields import derived_id
from app.core.items.changes import CellTarget
from app.core.tables.findings import EARLIER_CAVEAT, EARLIER_NOTE
from app.core.values.notation import is_rest, same_value
from app.models.criteria.item import CRUISE_ECONOMY
from app.models.faults.events import namesakes
from app.models.faults.item import FaultTreeItem
from app.models.options.item import OptionItem
from app.models.trees.aimed_cells import targets_of
from app.models.trees.item import TreeItem
from app.models.trees.shared_events import joined_rows, joining_twins, left_unasked
from app.study.format_2_units import with_checked_units
from app.study.study import Study
from app.text import name_key, quoted

Fields = dict[str, Any]


def _of_kind(fields: Fields, kind: str) -> list[Fields]:
    return [item for item in fields.get("items", ()) if item["kind"] == kind]


def _free(wanted: str, taken: set[str]) -> str:
    name, count = wanted, 1
    while name_key(name) in taken:
        name = f"{wanted} {(count := count + 1)}"
    taken.add(name_key(name))
    return name


def _target(item: str, key: str) -> Fields:
    """Format 1 named an input by its parts, joined by colons."""
    table, _, rest = key.partition(":")
    cell = {"kind": "cell", "item": item, "table": table}
    if table == "rows":
        row, _, column = rest.partition(":")
        return cell | {"row": row, "column": column}
    if table == "cases":
        row, name, column = rest.split(":", 2)
        return cell | {"row": int(row), "column": column, "name": name}
    if table == "groups":
        row, column = rest.split(":")
        return cell | {"row": int(row), "column": int(column)}
    if table in ("factors", "typed"):
        return cell | ({"row": rest} if table == "factors" else {"table": "rows"})
    return {"kind": "setting", "item": item, "path": key}


def _old_key(name: str) -> str:
    return " ".join(name.split()).casefold()


def _separate_names(fields: Fields, notes: list[str]) -> None:
    """A name belonged to its tree. It is now one parameter wherever it has one value."""
    trees = _of_kind(fields, "tree")
    taken = {name_key(row.get("name", "")) for tree in trees for row in tree.get("rows", ())}
    # By key: each value, with its new name, its tree, and whether it is a frequency.
    known: dict[str, list[tuple[str, str, str, bool]]] = {}
    for tree in trees:
        uses: dict[str, list[Fields]] = {}
        for row in tree.get("rows", ()):
            if row.get("name", "").strip() and not row.get("link"):
                uses.setdefault(_old_key(row["name"]), []).append(row)
        for rows in uses.values():
            name, value = (
                rows[0]["name"].strip(),
                next((row["value"] for row in rows if row.get("value", "").strip()), ""),
            )
            others = known.setdefault(name_key(name), [])
            is_frequency = not any(row.get("depth", 0) for row in rows)
            new = next(
                (given for text, given, _, kind in others if same_value(text, value) and kind == is_frequency), ""
            )
            if not new:
                new = _free(f"{name} in {tree['name']}", taken) if others else name
                if others:
                    was, now = others[0][0] or "blank", value or "blank"
                    if others[0][3] != is_frequency:
                        was, now = ("a probability", "a frequency")[:: 1 if is_frequency else -1]
                    notes.append(
                        f"“{name}” was {was} in “{others[0][2]}” and {now} in "
                        f"“{tree['name']}”. They stay separate parameters, and the second is now named “{new}”."
                    )
                others.append((value, new, tree["name"], is_frequency))
            for row in rows:
                row["name"] = new


def _changes_of_names(option: Fields, trees: list[Fields], notes: list[str]) -> None:
    """A change of a named branch reached that name's other branches in its own tree, and no other tree."""
    for change in list(option.get("changes", ())):
        target = change["target"]
        tree = next((tree for tree in trees if tree["id"] == target["item"]), {})
        row = next((row for row in tree.get("rows", ()) if row.get("id") == target.get("row")), None)
        if not row or target.get("column") != "value" or not (uses := _uses(tree, row.get("name", ""))):
            continue
        if any(is_rest(use.get("value", "")) for use in uses):
            # A rest cannot be a parameter, so each of its branches gets the change.
            option["changes"] += [change | {"target": target | {"row": use["id"]}} for use in uses if use is not row]
        elif others := [other["name"] for other in trees if other is not tree and _uses(other, row["name"])]:
            notes.append(
                f"“{option['name']}” changed “{row['name']}” in “{tree['name']}” alone. That is now one parameter, "
                f"which is also used in {quoted(others)}, and the option changes it there too."
            )


def _uses(tree: Fields, name: str) -> list[Fields]:
    rows = tree.get("rows", ()) if name_key(name) else ()
    return [row for row in rows if name_key(row.get("name", "")) == name_key(name) and not row.get("link")]


def _separate_labels(tree: Fields, notes: list[str]) -> None:
    """Within a fault tree, letter case and spacing told events apart. They still are, where their values differ."""
    rows, groups = tree.get("rows", []), [list(group) for group in tree.get("groups", ())]
    taken = {name_key(row.get("label", "")) for row in rows} | {name_key(name) for name, _ in groups}
    first: dict[str, Fields] = {}

    def rename(old: str, field: str) -> str:
        new = _free(f"{old} (2)", taken)
        for row in rows:
            if row.get(field, "").strip() == old:
                row[field] = new
        notes.append(
            f"In “{tree['name']}”, “{old}” differed from another {'event' if field == 'label' else 'group'} only in "
            f"letter case or spacing, and is not the same. It stays separate, and is now named “{new}”."
        )
        return new

    names: dict[str, str] = {}
    for group in groups:
        if names.setdefault(name_key(group[0]), group[0].strip()) != group[0].strip():
            group[0] = rename(group[0].strip(), "group")
    for row in rows:
        label = row.get("label", "").strip()
        if not (row.get("type", "") + row.get("value", "")).strip():
            continue
        other = first.setdefault(name_key(label), row)
        same = row.get("value", "").strip() and same_value(row["value"], other.get("value", ""))
        same = same and all(
            name_key(row.get(key, "")) == name_key(other.get(key, "")) for key in ("type", "group", "conditions")
        )
        if other["label"].strip() != label and not same:
            new = rename(label, "label")
            tree["top"] = new if tree.get("top", "").strip() == label else tree.get("top", "")
    tree["groups"] = groups


def _sweeps_as_items(fields: Fields) -> None:
    names = {name_key(item.get("name", "")) for item in fields.get("items", ())}
    for tree in _of_kind(fields, "tree"):
        swept = tree.pop("swept", "")
        row = next((row for row in tree.get("rows", ()) if swept and row.get("id") == swept), None)
        if row and not row.get("link") and not is_rest(row.get("value", "")):
            fields["items"].append(
                {
                    "kind": "sensitivity",
                    "id": derived_id(tree["id"], swept),
                    "name": _free(f"{tree['name']}, sweep", names),
                    "result": tree["id"],
                    "swept": _target(tree["id"], f"rows:{swept}:value"),
                }
            )


def _comparisons_as_items(fields: Fields, notes: list[str]) -> None:
    """A flooding model could name another to be compared with. That one is now the reference of a comparison."""
    names = {name_key(item.get("name", "")) for item in fields.get("items", ())}
    models = {model.get("id"): model for model in _of_kind(fields, "flooding")}
    comparisons: dict[str, str] = {}
    for model in models.values():
        if not (reference := models.get(model.pop("compared", "") or "no model")) or reference is model:
            continue
        if reference["id"] not in comparisons:
            identity = comparisons[reference["id"]] = derived_id("comparison", reference["id"])
            name = _free(f"Designs against {reference['name']}", names)
            fields["items"].append({"kind": "comparison", "id": identity, "name": name, "curve": reference["id"]})
            notes.append(f"The comparison with “{reference['name']}” is now an item of its own, “{name}”.")
        fields["items"].append(
            {
                "kind": "design",
                "id": derived_id("design", model["id"]),
                "name": _free(f"{model['name']}, as a design", names),
                "comparison": comparisons[reference["id"]],
                "curve": model["id"],
                "visible": False,
            }
        )


def _keep_old_defaults(fields: Fields, notes: list[str]) -> None:
    for criterion in _of_kind(fields, "criterion"):
        # Only where they are in use. Elsewhere they would fill the form if the user chose that method later.
        in_use = criterion.get("method") == "economic" or (
            criterion.get("method") == "ideal" and not criterion.get("basis")
        )
        for name, value in CRUISE_ECONOMY.items():
            if criterion.setdefault(name, value) == value and not in_use:
                del criterion[name]
    rows = [row for tree in _of_kind(fields, "tree") for row in tree.get("rows", ())]
    for decision in _of_kind(fields, "decision"):
        decision["count_losses"] = False
        if any(row.get("cost") or row.get("spill") for row in rows):
            notes.append(
                f"The reduction in the trees' own cost and spills can now count as a benefit. In “{decision['name']}” "
                "that is switched off, since you may have typed it in already. If not, tick “Count the models' "
                "losses”."
            )
    if typed := [option["name"] for option in _of_kind(fields, "option") if option.get("benefit")]:
        notes.append(f"The economic benefit of {quoted(typed)} now counts in the choice of the advised set too.")
    # These were saved even where the user had not chosen them. Blank, they are the same, and follow a ship.
    for item in fields.get("items", ()):
        for name, value in (("years", 25), ("severe_weight", 0.1), ("minor_weight", 0.01)):
            if item.get(name) == value:
                del item[name]


def _from_version_1(fields: Fields) -> Fields:
    notes: list[str] = []
    for option in _of_kind(fields, "option"):
        for change in option.get("changes", ()):
            change["target"] = _target(change.pop("item"), change.pop("input"))
    _separate_names(fields, notes)
    for option in _of_kind(fields, "option"):
        _changes_of_names(option, _of_kind(fields, "tree"), notes)
    for tree in _of_kind(fields, "faulttree"):
        _separate_labels(tree, notes)
    _sweeps_as_items(fields)
    _comparisons_as_items(fields, notes)
    _keep_old_defaults(fields, notes)
    return fields | {"upgrade_notes": notes}


# Format 2 saved what was noticed on import as sentences. These only tell how a file was read; any other is a caveat.
_HARMLESS = re.compile(
    "The file is not UTF-8|No header row was found|Stray quotes are read as text|broken over lines, and joined again|"
    "Deaths are taken as the sum of|left out on reading, for being|were scaled to 1|Fixed on import|Left out, because|"
    "Given the value “rest”"
)


def _without_flags(text: str) -> str:
    return re.sub(r" \(--[a-z][^()]*\)", "", text)


def _reading_notes(texts: Iterable[str]) -> list[Fields]:
    """Each keeps the words under which it was ticked in the checklist."""
    return [
        {"key": (EARLIER_NOTE if _HARMLESS.search(text) else EARLIER_CAVEAT).key, "values": {"text": text}}
        for text in map(_without_flags, texts)
    ]


def _notes_of_source(source: Fields, omissions: Iterable[Fields] = ()) -> None:
    """What a table says of the rows that it leaves out now follows from its omissions."""
    name, sheet = source.get("name", ""), source.get("options", {}).get("sheet")
    reasons = "|".join({re.escape(omission["reason"]) for omission in omissions if "reason" in omission})
    follows = re.compile(rf"[\d,]+ rows? left out on reading, for \w+ ({reasons}):")
    label = f"{name}, sheet “{sheet}”" if sheet else name
    source["notes"] = _reading_notes(f"{label}: {text}" for text in source.get("notes", ()) if not follows.match(text))
    for part in filter(None, [*source.get("stacked", ()), source.get("joined")]):
        _notes_of_source(part)


def _notes_as_data(item: Fields) -> None:
    for table in item.values():
        if isinstance(table, dict) and isinstance(table.get("source"), dict) and table.keys() & {"cells", "roles"}:
            _notes_of_source(table["source"], table.get("omissions", ()))
    if item["kind"] == "faulttree" and item.get("origin"):
        item["origin"], *item["import_notes"] = item["origin"].splitlines()
    if item["kind"] == "tree" and item.get("origin"):
        item["origin"] = _without_flags(item["origin"])
    item["import_notes"] = _reading_notes(item.get("import_notes", ()))


def _from_version_2(fields: Fields) -> Fields:
    for item in fields.get("items", ()):
        _notes_as_data(item)
    ticks = fields.get("report", {}).pop("accepted", ())
    return fields | {"acceptances": [{"key": key, "from_format_2": True} for key in ticks]}


# By the version that each starts from.
STEPS: dict[int, Callable[[Fields], Fields]] = {1: _from_version_1, 2: _from_version_2}


def _joined_spellings(study: Study) -> Iterator[str]:
    """Letter case and spacing told events and groups apart, so a result that depends on two such has changed."""
    spellings: dict[tuple[str, str], dict[str, None]] = {}
    trees: dict[tuple[str, str], dict[str, None]] = {}
    for tree in study.of_kind(FaultTreeItem):
        labels = [("event", tree.event_ids, row.label) for row in tree.rows]
        for part, ids, label in labels + [("group", tree.group_ids, name) for name, _ in tree.groups]:
            if identity := ids.get(name_key(label)):
                spellings.setdefault((part, identity), {})[label.strip()] = None
                trees.setdefault((part, identity), {})[tree.name] = None
    for (part, identity), written in spellings.items():
        if len(written) > 1:
            yield (
                f"{quoted(written)} in {quoted(trees[part, identity])} were independent. They differ only in letter "
                f"case or spacing and have one value, so they are now one {part}, which can move the results."
            )


def _parted_events(study: Study) -> Iterator[str]:
    """A change of an event reached every event of that label, whatever its value."""
    for option in study.of_kind(OptionItem):
        for target in (change.target for change in option.changes):
            if isinstance(target, CellTarget) and isinstance(tree := study.find(target.item), FaultTreeItem):
                keys = {name_key(row.label) for row in tree.rows if row.id == target.row}
                for namesake in namesakes(tree, study.contents):
                    if namesake.part == "event" and namesake.key in keys and namesake.apart:
                        yield (
                            f"“{option.name}” changes “{namesake.label}” in “{tree.name}”, and no longer the other "
                            f"event of that label in {quoted(other.name for other in namesake.apart)}."
                        )


def finished(study: Study, version: int) -> Study:
    """With all that an older format could not share, or did not check, brought into line."""
    if version > 2:
        return study
    settled = _entered_anew(study) if version == 1 else study.changed(items=joining_twins(study.contents).items)
    notes = [
        f"In “{tree.name}”, a branch and a fault tree on its path both had {quoted(labels)}, with the same value. "
        "That is now one event, so the results have changed."
        for tree in settled.of_kind(TreeItem)
        if (labels := list(dict.fromkeys(tree.rows[row].label for row in joined_rows(tree, settled.contents))))
    ]
    items = left_unasked(settled.contents).items
    return with_checked_units(settled.changed(items=items, upgrade_notes=(*settled.upgrade_notes, *notes)))


def _entered_anew(study: Study) -> Study:
    """Items of format 1 shared nothing, so each enters the study as a new one would, in an order that no edit moves."""
    settled = study.changed(items=())
    # What aims at a cell comes first, so that it can follow that cell.
    for item in sorted(study.items, key=lambda item: (not targets_of(item), item.id)):
        settled = settled.adding(item)
    first_use = [
        name_key(row.name) for item in study.items for row in getattr(item, "rows", ()) if hasattr(row, "name")
    ]
    order = {key: place for place, key in enumerate(dict.fromkeys(first_use))}
    settled = settled.changed(
        items=tuple(settled.find(item.id) for item in study.items),
        parameters=tuple(sorted(settled.parameters, key=lambda parameter: order.get(parameter.key, len(order)))),
    )
    notes = (*study.upgrade_notes, *_joined_spellings(settled), *_parted_events(settled))
    return settled.changed(upgrade_notes=tuple(dict.fromkeys(notes)))
