"""Which consequences a total adds. Each is added to its own kind alone, and only in one unit."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.items.consequences import GROUPS, INJURIES, in_order
from app.errors import InputError, Place
from app.models.totals.parts import Leaf
from app.text import quoted


def main_consequence(leaves: Sequence[Leaf]) -> str:
    """That of its parts' own curves; where they differ, lives before oil before money."""
    first_of_kind: dict[object, Leaf] = {}
    for leaf in leaves:
        first_of_kind.setdefault((leaf.result.measure, leaf.result.units.key), leaf)
    for item, result in first_of_kind.values():
        for other, theirs in first_of_kind.values():
            same_kind = result.measure == theirs.measure
            is_unknown = any(one.measure.startswith("unit:") for one in (result, theirs))
            if result.units.key[1] != theirs.units.key[1] or (
                (same_kind or is_unknown) and result.units.key != theirs.units.key
            ):
                raise InputError(
                    f"“{other.name}” is in {theirs.units.loss}, and “{item.name}” in {result.units.loss}. Untick one.",
                    Place("parts"),
                )
    measure = next(iter(in_order(dict.fromkeys(sorted(leaf.result.measure for leaf in leaves)))))
    if clash := _clash(leaves, measure):
        raise InputError(f"{clash} Make them agree, or untick one.", Place("parts"))
    return measure


def _clash(leaves: Sequence[Leaf], key: str) -> str:
    (name, first), *others = [(item.name, result.losses[key]) for item, result in leaves if key in result.losses]
    return next(
        (
            f"The {first.in_words} of “{name}” is in {first.units.consequence}, and that of “{other}” in "
            f"{loss.units.consequence}."
            for other, loss in others
            if loss.units.key != first.units.key
        ),
        "",
    )


def addable(leaves: Sequence[Leaf]) -> tuple[list[str], dict[str, str]]:
    """The keys of the consequences that can be added, and what is missing of any."""
    every = in_order(dict(sorted({key: loss for leaf in leaves for key, loss in leaf.result.losses.items()}.items())))
    keys, gaps = [], {key: text for leaf in leaves for key, text in leaf.result.gaps.items()}
    for key, loss in every.items():
        if clash := _clash(leaves, key):
            gaps[key] = (
                f"{clash} Different units are never added, so the total has no {loss.in_words}. Make them agree."
            )
            continue
        keys.append(key)
        lacking = [item.name for item, result in leaves if key not in result.losses]
        if lacking and key not in (*GROUPS, *INJURIES):
            gaps[key] = f"There are no figures for {loss.in_words} in {quoted(lacking)}, so the total may be too low."
    return keys, gaps
