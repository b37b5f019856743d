"""How much of the effect of two options is the same effect."""

from __future__ import annotations

from collections.abc import Sequence

from app.core.items.consequences import COST, SPILL
from app.core.pages.page import Column, Table
from app.core.values.units import FATALITIES
from app.models.options.combinations import Combination
from app.models.options.valuation import Effects


def overlap_tables(sets: Sequence[Combination], effects: Effects) -> list[Table]:
    alone = {one.options[0].id: one.falls for one in sets if len(one.options) == 1}
    pairs = [one for one in sets if len(one.options) == 2 and all(option.id in alone for option in one.options)]
    if not pairs:
        return []

    def added(pair: Combination, key: str) -> float:
        return sum(alone[option.id].get(key, 0.0) for option in pair.options)

    def overlap(pair: Combination, key: str) -> float | None:
        return round(1 - pair.falls.get(key, 0.0) / apart, 12) if (apart := added(pair, key)) > 0 else None

    main, losses = effects.measure, effects.before.losses
    unit = effects.before.units.loss
    columns = [
        Column("First option", [pair.options[0].name for pair in pairs], key="first"),
        Column("Second option", [pair.options[1].name for pair in pairs], key="second"),
        Column("Their falls, added", [added(pair, main) for pair in pairs], unit, "added"),
        Column("Fall with both", [pair.falls[main] for pair in pairs], unit, "both"),
        Column("Overlap", [overlap(pair, main) for pair in pairs], key="overlap", style="percent"),
        *(
            Column(f"Overlap in {losses[key].in_words}", [overlap(pair, key) for pair in pairs], style="percent")
            for key in (FATALITIES, SPILL, COST)
            if key in losses and key != main
        ),
    ]
    note = (
        "The share of the two risk reductions that is lost when both options are taken. Below 0, they strengthen "
        "each other. Options that cannot be combined are not listed."
    )
    return [Table("Overlap of the options", columns, "overlaps", note)]
