"""The page of a typed curve."""

from app.core.pages.bands import band_data, band_facts, band_method, band_sentence
from app.core.pages.curves import curve_facts, steps_table
from app.core.pages.drivers import driver_views
from app.core.pages.page import Column, Page, Table
from app.core.results.result import Result
from app.models.typed.analysis import SAMPLING, TypedCurve
from app.models.typed.item import TypedCurveItem


def describe(item: TypedCurveItem, result: Result) -> Page:
    typed, curve, units = result.detail_as(TypedCurve), result.main.curve, result.units
    given = [Column("N", typed.sizes, units.consequence), Column(item.headings[1], typed.frequencies, units.frequency)]
    driver_tables, charts = driver_views(typed.drivers, result.figure)
    return Page(
        sentences=[band_sentence(curve, typed.spread, units), *band_method(result)] if typed.spread else [],
        facts=[*curve_facts(item, curve, units), *band_facts(typed.spread, units, SAMPLING.samples)],
        tables=[steps_table(curve, units, result.band), *driver_tables, Table("Rows as given", given, is_input=True)],
        charts=charts,
        data={"band": band_data(SAMPLING.alpha, curve, typed.spread)} if typed.spread else {},
    )
