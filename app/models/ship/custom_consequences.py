"""The consequences that the user adds. The ship declares them, and each tree carries those that it has values for."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.fields import derived_id
from app.core.items.consequences import OwnConsequence
from app.core.items.contents import Contents
from app.core.units.conversion import conversion
from app.core.units.reader import read_unit
from app.core.values.syntax import units_in, with_unit
from app.errors import InputError
from app.models.ship.item import ShipItem
from app.models.trees.item import TreeItem
from app.text import name_key, quoted


def declared(rows: Sequence[Sequence[str]], earlier: Sequence[OwnConsequence]) -> tuple[OwnConsequence, ...]:
    """The consequences for rows of names and units. A row keeps its id if its name stays, or else its place."""
    typed = [(" ".join(name.split()), unit.strip()) for name, unit in rows if (name + unit).strip()]
    by_name = {name_key(consequence.name): consequence.id for consequence in earlier}
    kept = {by_name.get(name_key(name)) for name, _ in typed}
    consequences: list[OwnConsequence] = []
    for place, (name, unit) in enumerate(typed):
        renamed = earlier[place].id if place < len(earlier) and earlier[place].id not in kept else ""
        identity = by_name.get(name_key(name)) or renamed or _free_id(name, [*earlier, *consequences])
        consequences.append(OwnConsequence(id=identity, name=name, unit=unit))
    return tuple(consequences)


def _free_id(name: str, taken: Sequence[OwnConsequence]) -> str:
    identity = derived_id(name_key(name))
    while any(other.id == identity for other in taken):
        identity = derived_id(identity)
    return identity


def after_ship_edit(item: ShipItem, earlier: ShipItem | None, contents: Contents) -> Contents:
    trees, now = contents.of_kind(TreeItem), {consequence.id: consequence for consequence in item.consequences}
    if earlier is None:
        for tree in trees:
            contents = after_tree_edit(tree, contents)
        return contents
    for gone in (consequence for consequence in earlier.consequences if consequence.id not in now):
        if users := [tree.name for tree in trees if any(used.id == gone.id for used in tree.own)]:
            raise InputError(f"“{gone.name}” has values in {quoted(users)}. Clear them first, or keep it.")
    return contents.replacing(
        *(tree.with_fields({"own": tuple(now.get(used.id, used) for used in tree.own)}) for tree in trees)
    )


def after_tree_edit(tree: TreeItem, contents: Contents) -> Contents:
    """Matches a tree's consequences to the declared ones by name, and declares those that are new."""
    used = dict.fromkeys(identity for row in tree.rows for identity in row.own)
    if not used and not tree.own:
        return contents
    ship = next(iter(contents.of_kind(ShipItem)), None)
    elsewhere = [custom for other in contents.of_kind(TreeItem) if other.id != tree.id for custom in other.own]
    known = (
        list(ship.consequences) if ship else list({consequence.id: consequence for consequence in elsewhere}.values())
    )
    brought = {consequence.id: consequence for consequence in (*known, *tree.own)}
    matched: dict[str, OwnConsequence] = {}
    units: dict[str, str] = {}  # Of the cells that come in another unit than the declared one.
    for identity in used:
        if not (given := brought.get(identity)):
            raise InputError("These branches have a consequence that this study lacks. Declare it in the ship first.")
        same = next((other for other in known if name_key(other.name) == name_key(given.name)), None)
        if same and given.unit and name_key(same.unit) != name_key(given.unit):
            if any(read_unit(unit).is_label for unit in (given.unit, same.unit)) or not conversion(
                given.unit, same.unit
            ):
                raise InputError(
                    f"“{given.name}” is in {given.unit} here, and in {same.unit or 'no unit'} in the study. Make them "
                    "agree."
                )
            units[identity] = given.unit
        if not same:
            is_taken = any(other.id == identity for other in known)
            known.append(same := given.changed(id=_free_id(given.name, known)) if is_taken else given)
        matched[identity] = same

    def in_its_unit(key: str, text: str) -> str:
        return with_unit(text, units[key]) if key in units and text.strip() != "0" and not units_in(text) else text

    rows = tuple(
        row.model_copy(update={"own": {matched[key].id: in_its_unit(key, text) for key, text in row.own.items()}})
        for row in tree.rows
    )
    tree = tree.with_fields({"rows": rows, "own": tuple(custom for custom in known if custom in matched.values())})
    if ship and len(known) > len(ship.consequences):
        contents = contents.replacing(ship.changed(consequences=tuple(known)))
    return contents.replacing(tree)
