"""Adds curves, and draws their band jointly."""

import numpy as np

from app.core import bands
from app.core.description import Chart, Column, Problem, Series, Table
from app.core.item import CurveItem
from app.core.measures import curve_facts, steps_table
from app.core.result import Context, Result
from app.errors import InputError, Place
from app.models.fits.fitted import Fitted
from app.models.records.selection import Selection
from app.models.totals.item import TotalItem
from app.models.totals.overlaps import double_counts, name_clashes
from app.risk.curve import total
from app.risk.uncertain.propagation import Certain, Sum
from app.text import number, quoted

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
    warnings = [*double_counts(item, context), *name_clashes(item, context)]
    warnings += _beyond_the_ship(item, names, results)
    if not certain:
        jointly = f"Its parts are drawn jointly, and each takes its own worst judged values. {bands.ASSUMPTIONS}"
        sentences.append(jointly if spread else bands.WAITING)
        if bare:
            warnings.insert(
                0, f"{quoted(bare)}: no band, so counted as certain. The total's band is too narrow by that."
            )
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
        problems=[Problem("warning", message, _PLACE) for message in warnings] + bands.band_problems(spread),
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


def _beyond_the_ship(item: TotalItem, names: list[str], results: list[Result]) -> list[str]:
    """Records and fits come from other ships, and know nothing of the persons on this one."""
    persons = item.people.on_board
    return [
        f"“{name}” reaches N = {number(largest)}, more than twice the {number(persons)} on board on average. It rests "
        "on accidents of larger ships, which may overstate the risk of this one."
        for name, result in zip(names, results, strict=True)
        if persons and result.units.of_lives and isinstance(result.detail, Selection | Fitted) and result.curve
        if (largest := result.curve.n.max(initial=0)) > 2 * persons
    ]
