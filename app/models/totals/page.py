"""The page of a total."""

import numpy as np

from app.core.pages.bands import band_data, band_facts, band_method, band_sentence
from app.core.pages.curves import by_category, curve_facts, steps_table
from app.core.pages.drivers import driver_views
from app.core.pages.page import Chart, Column, Page, Series, Table
from app.core.results.bands import loss_without_band
from app.core.results.result import Result
from app.models.totals.analysis import TotalDetail
from app.models.totals.item import TotalItem

_JOINTLY = "Its parts are sampled together, and a parameter has one value in all of them."


def describe(item: TotalItem, result: Result) -> Page:
    total, curve, units, figure = result.detail_as(TotalDetail), result.main.curve, result.units, result.figure
    assert figure and result.model
    names, losses = list(total.has_band), total.part_losses[result.measure]
    shares = losses / (curve.pll or np.nan)
    without_band = loss_without_band(result.main)
    sentences = [band_sentence(curve, total.spread, units, without_band)]
    if curve.pll:
        sentences.append(f"The largest part is “{names[losses.argmax()]}”, with {shares.max():.0%}.")
    sentences += [f"{_JOINTLY} {method}" if total.spread else method for method in band_method(result)]
    columns = [
        Column("Part", names),
        Column(units.loss_name, losses, units.loss),
        Column("Share", shares, style="percent"),
        *(
            Column(loss.name, total.part_losses[key], loss.units.loss)
            for key, loss in result.losses.items()
            if key != result.measure
        ),
        Column("Has a band", ["yes" if has_band else "no" for has_band in total.has_band.values()]),
    ]
    driver_tables, driver_charts = driver_views(total.drivers, figure)
    bars = Series("", np.arange(len(names), dtype=float), losses, "bars")
    return Page(
        sentences=sentences,
        facts=[*curve_facts(item, curve, units), *band_facts(total.spread, units, item.samples, without_band)],
        tables=[
            Table("Shares of the parts", columns, "shares"),
            steps_table(curve, units, result.band),
            *by_category(total.curves, units),
            *driver_tables,
        ],
        charts=[
            Chart("Shares of the parts", "Part", figure.heading, [bars], categories=names, horizontal=True),
            *driver_charts,
        ],
        data={
            "band": band_data(item.alpha, curve, total.spread) | {"exact": not result.model.loose},
            "mostly_without_band": bool(without_band),
            "shares": dict(zip(names, shares, strict=True)),
        },
        contributors=list(zip(names, shares, strict=True)) if curve.pll else (),
    )
