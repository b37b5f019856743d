"""The measures and the table of steps that every curve has."""

from collections.abc import Mapping, Sequence

import numpy as np

from app.core.items.item import CurveItem
from app.core.pages.page import Column, Fact, Table
from app.core.results.result import Result
from app.core.values.units import Units
from app.risk.curve import Band, Curve, total
from app.text import number

# Up to this many steps each check adds its whole tail; beyond, it builds on the next, to keep Excel quick.
_SHORT = 500
_MOST_CATEGORIES = 12


def curve_facts(item: CurveItem, curve: Curve, units: Units) -> list[Fact]:
    def check(formula: str) -> str:
        return "" if curve.empty else formula

    loss, k = units.loss_name, item.aversion
    return [
        Fact(
            loss,
            curve.pll,
            units.loss,
            "Potential loss of life: the sum of N f(N)." if units.of_lives else "The sum of N f(N).",
            "pll",
            check("SUMPRODUCT({steps.n},{steps.f})"),
        ),
        *extent_facts(curve, units),
        Fact(
            "Sigma",
            curve.sigma,
            units.consequence,
            f"Standard deviation over one {units.exposure}: the root of the sum of N² f(N).",
            "sigma",
            check("SQRT(SUMPRODUCT({steps.n},{steps.n},{steps.f}))"),
        ),
        Fact(
            f"{loss} + {number(k)} sigma",
            curve.pll + k * curve.sigma,
            units.loss,
            "Weighs large accidents more heavily.",
            "averse",
            check=f"{{pll}}+{k!r}*{{sigma}}",
        ),
    ]


def extent_facts(curve: Curve, units: Units) -> list[Fact]:
    """How often there is any loss, and how large it can be."""
    label, note, check = "Frequency of any loss", "The value of F at the curve's first step.", "SUM({steps.f})"
    if units.of_lives:
        label, note = "Frequency of any fatal accident", "F(1): the frequency of at least one death."
    if (judged := curve.starting_at(units.least_n)) is not curve:
        note += " Smaller outcomes count only in the PLL and in the individual risk."
        check = "SUMPRODUCT(({steps.n}>=1-1E-9)*{steps.f})"
    return [
        Fact(label, judged.frequency, units.frequency, note, "frequency", "" if curve.empty else check),
        Fact("Largest N", None if curve.empty else float(curve.n[-1]), units.consequence, key="largest"),
    ]


def spill_cost_facts(result: Result) -> list[Fact]:
    note = "Each spill is priced by its own size, and then weighted by its frequency."
    unit = f"{result.basis.ship.currency} {result.units.frequency}"
    fact = Fact("Expected cost of spills", result.spill_cost, unit, note, "spill_cost")
    return [] if result.spill_cost is None else [fact]


def curve_data(curve: Curve) -> dict[str, list[float]]:
    """A curve as the JSON output has it."""
    return {
        "n": (curve.n.astype(int) if curve.whole and np.all(curve.n < 2**53) else curve.n).tolist(),
        "F": curve.F.tolist(),
    }


def steps_table(
    curve: Curve, units: Units, band: Band | None = None, extra: Sequence[Column] = (), check: str = ""
) -> Table:
    """`check` replaces the formula that recomputes F(N) from the column of f(N)."""
    last = len(curve.n) - 1
    if last < _SHORT:
        sums: str | list[str] = f"SUM({{@f}}:{{steps.f.{last}}})"
    else:
        sums = [f"{{@f}}+{{steps.check.{row + 1}}}" for row in range(last)] + ["{@f}"]
    columns = [
        Column("N", curve.n, units.consequence, "n"),
        *extra,
        Column("f(N), exactly N", curve.f, units.frequency, "f"),
        Column("F(N), at least N", curve.F, units.frequency, "F"),
        Column("Check of F(N)", curve.F, units.frequency, "check", formula=check or sums, check=True),
    ]
    if band:
        percent = number(100 * band.confidence)
        columns.append(Column(f"F(N), {percent}% low", band.lower.at(curve.n), units.frequency))
        columns.append(Column(f"F(N), {percent}% high", band.upper.at(curve.n), units.frequency))
    columns.append(Column("N f(N)", curve.n * curve.f, units.loss))
    return Table("Steps of the curve", columns, "steps")


def by_category(parts: Mapping[str, Curve], units: Units) -> list[Table]:
    """As in table 3 of Sun et al. (2018). None for a single category, or for more than a page can hold."""
    if not 1 < len(parts) <= _MOST_CATEGORIES or len((whole := total(list(parts.values()))).n) > _SHORT:
        return []
    columns = [Column("N", whole.n, units.consequence)]
    for name, curve in parts.items():
        frequencies = dict(zip(curve.n.tolist(), curve.f.tolist(), strict=True))
        columns.append(Column(name, [frequencies.get(n) for n in whole.n.tolist()]))
    columns += [Column("Total", whole.f), Column("F(N)", whole.F)]
    return [Table("N by accident category", columns, note=f"The frequency of exactly N, {units.frequency}.")]
