"""The page of a flooding model."""

from __future__ import annotations

import numpy as np

from app.core.pages.bands import band_data, band_facts, band_method, band_sentence
from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.drivers import driver_views
from app.core.pages.page import Fact, Page, Table
from app.core.pages.sources import input_tables, reading_sentence, source_facts
from app.core.results.result import Result
from app.models.flooding.analysis import Flooding, Subdivision
from app.models.flooding.item import CASE_ROLES, EVACUATION_ROLES, PROTOTYPE, SEA_HEADINGS, FloodingItem
from app.models.flooding.views import flooding_charts, ranking_table


def describe(item: FloodingItem, result: Result) -> Page:
    flooded, curve, units = result.detail_as(Flooding), result.main.curve, result.units
    index, spread = flooded.subdivision, flooded.spread
    tables, charts = driver_views(flooded.drivers, result.figure)
    tables = [steps_table(curve, units, result.band), *tables]
    if (deaths := flooded.deaths) is not None:
        s, losses = flooded.s, flooded.frequency * flooded.weights * deaths
        tables.insert(0, ranking_table(item, flooded.cases, s, deaths, losses))
        worst_s = float(s[np.argmax(losses * (s > 0))])
        charts = flooding_charts(curve, flooded.frequency, flooded.capsize, flooded.times, worst_s) + charts
    attained, required, last_off = result.indices
    whom = "cargo ships; not checked against its text" if item.cargo_length else "passenger ships"
    return Page(
        sentences=[
            band_sentence(curve, spread, units),
            index_sentence(index),
            reading_sentence(item.cases, {role: role for role in CASE_ROLES}),
            *band_method(result),
        ],
        facts=[
            Fact(
                *attained,
                note="The sum over the cases of weight × probability × survival factor.",
                key="attained",
                check="SUMPRODUCT({cases.w},{cases.p},{cases.s})",
            ),
            Fact(*required, note=f"SOLAS 2020 II-1/6, for {whom}. For information only.", key="required"),
            *curve_facts(item, curve, units),
            *band_facts(spread, units, item.samples),
            *_partial_indices(index),
            Fact("Probability not listed", flooded.unlisted, key="unlisted"),
            Fact(*last_off, key="last_off"),
        ],
        settings=source_facts(item.cases, "Damage cases", CASE_ROLES)
        + (source_facts(item.evacuation, "Evacuation", EVACUATION_ROLES) if item.evacuation else []),
        tables=[
            *tables,
            *input_tables(item.cases, "Damage cases as imported"),
            *(input_tables(item.evacuation, "Evacuation") if item.evacuation else ()),
            *([Table.of_rows("Sea states", SEA_HEADINGS, item.seas, is_input=True)] if item.seas else ()),
        ],
        charts=charts,
        data={
            "attained_index": index.attained,
            "required_index": index.required,
            "index_met": index.is_reached and not index.failed_draughts,
            "unlisted": flooded.unlisted,
            "band": band_data(item.alpha, curve, spread),
        },
    )


def index_sentence(index: Subdivision) -> str:
    relation, opening = ("at or above", "But the") if index.is_reached else ("below", "The")
    said = f"The attained index is {index.attained:.4f}, {relation} the required {index.required:.4f}."
    if draughts := " and the ".join(index.failed_draughts):
        said += f" {opening} partial index of the {draughts} draught is below {index.share} R,"
        said += " so the requirement is not met."
    return f"{said} {PROTOTYPE}"


def _partial_indices(index: Subdivision) -> list[Fact]:
    least = f"{index.share} R, which is {index.share * index.required:.4f}."
    return [
        Fact(
            f"Partial index, {name}",
            value,
            note=f"{'Misses' if name in index.failed_draughts else 'Reaches'} {least}",
            key=f"partial_{name}",
        )
        for name, value in index.partial.items()
    ]
