"""Which consequences a total adds. Each is added to its own kind alone, and only in one unit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from app.core.findings import Finding
from app.core.items.consequences import GROUPS, INJURIES, Loss, in_order
from app.errors import InputError
from app.models.totals.findings import CONSEQUENCE_LACKING, PARTS, UNITS_DIFFER
from app.models.totals.parts import LeafCurve, TotalPart


def main_consequence(leaves: Sequence[LeafCurve]) -> str:
    """The key of the consequence that the total's own curve is of. Lives come before oil, and oil before money."""
    first_of_kind: dict[object, LeafCurve] = {}
    for leaf in leaves:
        first_of_kind.setdefault((leaf.result.measure, leaf.result.units.key), leaf)
    for item, result in first_of_kind.values():
        for other, theirs in first_of_kind.values():
            same_kind = result.measure == theirs.measure
            is_unknown = any(side.measure.startswith("unit:") for side in (result, theirs))
            if result.units.key[1] != theirs.units.key[1] or (
                (same_kind or is_unknown) and result.units.key != theirs.units.key
            ):
                raise InputError(
                    f"“{other.name}” is in {theirs.units.loss}, and “{item.name}” in {result.units.loss}. Untick one.",
                    PARTS,
                )
    measure = next(iter(in_order(dict.fromkeys(sorted(leaf.result.measure for leaf in leaves)))))
    if clash := _clash(leaves, measure):
        message = "The {consequence} of “{part}” is in {unit}, and that of “{other}” in {other_unit}."
        raise InputError(f"{message.format(**clash.values)} Make them agree, or untick one.", PARTS)
    return measure


def _clash(leaves: Sequence[LeafCurve], key: str) -> Finding | None:
    """For the first two leaves that give this consequence in different units."""
    (name, first), *others = [(item.name, result.losses[key]) for item, result in leaves if key in result.losses]
    for other, loss in others:
        if loss.units.key != first.units.key:
            unit, other_unit = first.units.consequence, loss.units.consequence
            return UNITS_DIFFER(
                PARTS, consequence=first.in_words, part=name, other=other, unit=unit, other_unit=other_unit
            )
    return None


def addable(leaves: Sequence[LeafCurve]) -> tuple[list[str], list[Finding]]:
    """The keys of the consequences that can be added, and a finding for each of the others."""
    keys = sorted({key for leaf in leaves for key in leaf.result.losses})
    clashes = in_order({key: _clash(leaves, key) for key in keys})
    return [key for key, clash in clashes.items() if not clash], list(filter(None, clashes.values()))


def lacking_consequences(parts: Sequence[TotalPart], losses: Mapping[str, Loss]) -> list[Finding]:
    """One finding for all that the same parts lack. What only some parts of an inner total lack is said there."""
    by_names: dict[tuple[str, ...], list[str]] = {}
    for key, loss in losses.items():
        lacking = (leaf.item.name for part in parts if key not in part.result.losses for leaf in part.leaves.values())
        if key not in (*GROUPS, *INJURIES) and (names := tuple(dict.fromkeys(lacking))):
            by_names.setdefault(names, []).append(loss.in_words)
    return [CONSEQUENCE_LACKING(PARTS, consequences=words, parts=names) for names, words in by_names.items()]
