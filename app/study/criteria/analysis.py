"""From a criterion's settings to its borders."""

import numpy as np

from app.errors import InputError, Place
from app.risk.border import Border
from app.risk.criterion import Criterion, around, economic_f1, power_sum
from app.study.criteria.item import CriterionItem, presets
from app.study.description import Column, Fact, Problem, Table
from app.study.result import Context, Result
from app.study.tables.numbers import typed_rows


def evaluate(item: CriterionItem, context: Context) -> Result:
    facts: list[Fact] = []
    if item.method == "economic":
        criterion, facts = _economic(item)
    elif item.method == "point":
        criterion = Criterion(Border.point(item.anchor_n, item.anchor_f))
    else:
        criterion = _lines(item)
    return Result(
        sentences=[f"Set in {item.units.loss}." + (f" Source: {item.source}" if item.source else "")],
        facts=facts,
        tables=[_border_table(item, criterion)],
        problems=_preset_problems(item),
        units=item.units,
        criterion=criterion,
    )


def _lines(item: CriterionItem) -> Criterion:
    n, f = item.anchor_n, item.anchor_f
    if item.method == "line":
        upper = Border.line(n, f, item.slope)
    elif item.method == "broken":
        upper = Border.polyline([(n / 10, f * 10**item.slope), (n, f), (n * 10, f / 10**item.slope_beyond)])
    else:
        upper = Border.polyline(_points(item))
    if item.cutoff_n:
        if item.cutoff_n <= (item.first_n or 0):
            raise InputError("The cut-off is not above the first N. Raise it or clear it.", Place("cutoff_n"))
        upper = upper.cut_off(item.cutoff_n)
    upper = upper.starting_at(item.first_n or 0.0)
    return Criterion(upper, upper.scaled(10**-item.decades) if item.decades else None, item.largest_n)


def _points(item: CriterionItem) -> list[tuple[float, float]]:
    points: dict[float, float] = {}
    for row, (n, f) in typed_rows(item.points, ("N", "F"), "points"):
        if n <= 0 or f <= 0 or n in points:
            raise InputError(
                f"Row {row + 1}: N and F must be above 0, and each N may stand once.", Place("points", row, "N")
            )
        points[n] = f
    if len(points) < 2:
        raise InputError("A line needs two points. Add one, or choose “Single point”.", Place("points"))
    return sorted(points.items())


def acceptable_pll(item: CriterionItem) -> float:
    return item.acceptable_pll or item.death_rate * item.revenue / 1000


def largest_n(item: CriterionItem) -> int:
    if item.largest_n is None:
        raise InputError("This method needs the largest N: give the most persons on board.", Place("largest_n"))
    return item.largest_n


def _economic(item: CriterionItem) -> tuple[Criterion, list[Fact]]:
    pll, largest = acceptable_pll(item), largest_n(item)
    f1 = economic_f1(pll, item.slope, largest)
    check = "" if item.acceptable_pll else "{set_death_rate}*{set_revenue}/1000"
    return around(Border.line(1, f1, item.slope), 1, largest), [
        Fact("Acceptable PLL", pll, item.units.loss, key="pll", check=check),
        Fact("Sum of N^-b up to the largest N", power_sum(item.slope, largest), key="sum"),
        Fact(
            "F(1) of the middle line",
            f1,
            item.units.frequency,
            "The borders lie a decade either side.",
            check="{pll}/{sum}",
        ),
    ]


def _border_table(item: CriterionItem, criterion: Criterion) -> Table:
    upper = criterion.upper
    corners = upper.ends[np.isfinite(upper.ends)]
    n = np.unique([*10.0 ** np.arange(5), upper.first or 1, *(corners if len(corners) < 50 else corners[-1:])])
    n = n[~np.isnan(upper.at(n))]
    columns = [Column("N", n, item.units.consequence), Column("Upper border", upper.at(n), item.units.frequency)]
    if criterion.lower:
        columns.append(Column("Lower border", criterion.lower.at(n), item.units.frequency))
    return Table("Borders", columns, note="Values at each decade and each corner.")


def _preset_problems(item: CriterionItem) -> list[Problem]:
    original = presets().get(item.preset)
    if original is None or all(item.get(path) == original.get(path) for path in item.border_settings()):
        return []
    return [
        Problem(
            "warning", f"The borders differ from the preset “{original.name}”, so its source no longer covers them."
        )
    ]
