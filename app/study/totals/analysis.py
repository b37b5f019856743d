"""Adds curves, and draws their band jointly."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from app.errors import InputError, Place
from app.risk.curve import total
from app.risk.uncertain.propagation import Certain, Sum
from app.study import bands
from app.study.description import Chart, Column, Problem, Series, Table
from app.study.fits.item import FitItem
from app.study.item import CurveItem
from app.study.measures import curve_facts, steps_table
from app.study.records.selection import Selection
from app.study.result import Context, Result
from app.study.totals.item import TotalItem
from app.study.trees.analysis import TreeDetail
from app.study.trees.building import DRAWN_APART, Parameter
from app.text import quoted

_PLACE = Place("parts")


def evaluate(item: TotalItem, context: Context) -> Result:
    if not item.parts:
        raise InputError("Tick the curves to add.", _PLACE)
    names = [context.item(part, CurveItem).name for part in item.parts]
    results = [context.result(part) for part in item.parts]
    units = results[0].units
    for name, result in zip(names, results, strict=True):
        if result.units.key != units.key:
            raise InputError(
                f"“{name}” is in {result.units.loss}, and “{names[0]}” in {units.loss}. Untick one.", _PLACE
            )
    curves = [result.curve for result in results if result.curve is not None]
    curve, losses = total(curves), np.array([one.pll for one in curves])
    model = Sum([result.model or Certain(one) for result, one in zip(results, curves, strict=True)])
    bare = [name for name, result in zip(names, results, strict=True) if result.model is None]
    certain = len(bare) == len(names)
    spread = None if certain else bands.find_band(item, model, 1000 * len(names), tuple(results), context)

    sentences = [bands.band_sentence(curve, spread, units)]
    if curve.pll:
        sentences.append(f"The largest part is “{names[losses.argmax()]}”, with {losses.max() / curve.pll:.0%}.")
    problems = []
    if not certain:
        sentences.append(
            f"Its parts are drawn jointly, and each takes its own worst judged values. {bands.ASSUMPTIONS}"
            if spread
            else bands.WAITING
        )
        if bare:
            problems.append(
                Problem(
                    "warning",
                    f"{quoted(bare)}: no band, so counted as certain. The total's band is too narrow by that.",
                    _PLACE,
                )
            )
    counted = {name: _counted(part, context) for name, part in zip(names, item.parts, strict=True)}
    for one, other in combinations(names, 2):
        if counted[one] & counted[other]:
            problems.append(
                Problem(
                    "warning",
                    f"“{one}” and “{other}” rest on the same records or model, which are counted twice. Untick "
                    "one, or filter them apart.",
                    _PLACE,
                )
            )
    problems += _name_problems(item, context)
    columns = [
        Column("Part", names),
        Column(units.loss_name, losses, units.loss),
        Column("Share", losses / (curve.pll or np.nan), style="percent"),
        Column("Has a band", ["no" if name in bare else "yes" for name in names]),
    ]
    band, others = spread.band if spread else None, {unit for result in results for unit in result.other_losses}
    bars = Series("", np.arange(len(names), dtype=float), losses, "bars")
    return Result(
        sentences=sentences,
        facts=curve_facts(item, curve, units) + (bands.band_facts(spread, units, item.samples) if spread else []),
        tables=[Table("Shares of the parts", columns), steps_table(curve, units, band)],
        charts=[
            Chart(
                "Shares of the parts",
                "Part",
                f"{units.loss_name} ({units.loss})",
                [bars],
                categories=names,
                horizontal=True,
            )
        ],
        problems=problems,
        data={
            "band": bands.band_data(item.alpha, curve, spread),
            "shares": dict(zip(names, losses / (curve.pll or np.nan), strict=True)),
        },
        units=units,
        curve=curve,
        band=band,
        no_verdict=results[0].no_verdict if all(result.no_verdict for result in results) else "",
        model=None if certain else model,
        other_losses={unit: sum(result.other_losses.get(unit, 0.0) for result in results) for unit in sorted(others)},
    )


def _trees(total: TotalItem, context: Context) -> Iterator[tuple[str, TreeDetail]]:
    for part in total.parts:
        item, detail = context.item(part, CurveItem), context.result(part).detail
        if isinstance(item, TotalItem):
            yield from _trees(item, context)
        elif isinstance(detail, TreeDetail):
            yield item.name, detail


def _name_problems(item: TotalItem, context: Context) -> list[Problem]:
    """A name is one parameter in all the trees that are drawn jointly, and no tree can check that alone."""
    known: dict[str, tuple[str, Parameter]] = {}
    messages: dict[str, str] = {}
    for tree, detail in _trees(item, context):
        for key, use in detail.named.items():
            other, first = known.setdefault(key, (tree, use))
            where = f"“{other}” (row {first.row + 1}) and “{tree}” (row {use.row + 1})"
            if first.value != use.value:
                messages[key] = (
                    f"“{use.name}” has different values in {where}. One name has one value: change either, or "
                    "rename one."
                )
            elif first.drawn_with != use.drawn_with:
                messages.setdefault(key, f"“{use.name}” is in {where}. {DRAWN_APART}")
    return [Problem("warning", message, _PLACE) for message in messages.values()]


def _counted(item_id: str, context: Context) -> set[tuple[str, int]]:
    """The accidents and models that a curve counts. A file imported twice is known by its hash."""
    item, detail = context.item(item_id, CurveItem), context.result(item_id).detail
    if isinstance(item, TotalItem):
        return set().union(*(_counted(part, context) for part in item.parts))
    if isinstance(item, FitItem):
        return _counted(item.records, context)
    if isinstance(detail, Selection):
        source = detail.records.casualties.source
        return {(source.sha256 + source.options.sheet, row) for row in detail.rows_with_at_least(1e-300).tolist()}
    return {(item_id, 0)}
