"""The measures and the table of steps that every curve has."""

from collections.abc import Sequence

from app.core.description import Column, Fact, Problem, Table
from app.core.individual import ByGroup, individual_risks
from app.core.item import CurveItem, People
from app.core.units import Units
from app.errors import Place
from app.risk.curve import Band, Curve
from app.text import number

# Up to this many steps each check adds its whole tail; beyond, it builds on the next, to keep Excel quick.
_SHORT = 500


def curve_facts(item: CurveItem, curve: Curve, units: Units, pll_by_group: ByGroup | None = None) -> list[Fact]:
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
        Fact(
            "Frequency of any " + ("fatal accident" if units.of_lives else "loss"),
            curve.frequency,
            units.frequency,
            "The curve's first step.",
            "frequency",
            check=check("SUM({steps.f})"),
        ),
        Fact("Largest N", None if curve.empty else float(curve.n[-1]), units.consequence, key="largest"),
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
        *_individual_facts(item.people, curve.pll, units, pll_by_group),
    ]


def persons_problems(people: People, in_the_model: float | None) -> list[Problem]:
    """A model may be run for a full ship, and the averages be lower, but not by this much."""
    if not people.on_board or not in_the_model or 2 / 3 <= in_the_model / people.on_board <= 2:
        return []
    message = (
        f"The model has {number(in_the_model)} persons on board, but passengers and crew add up to "
        f"{number(people.on_board)}, and individual risk is spread over those. Make them agree."
    )
    return [Problem("warning", message, Place("people.passengers"))]


def impossible_risk_problems(people: People, curve: Curve, units: Units) -> list[Problem]:
    if not people.on_board or not units.of_lives or curve.pll <= people.on_board * curve.frequency * (1 + 1e-9):
        return []
    message = (
        f"The average fatal accident kills {number(curve.pll / curve.frequency)}, more than the "
        f"{number(people.on_board)} passengers and crew, so the individual risk cannot be right. Check their numbers."
    )
    return [Problem("warning", message, Place("people.passengers"))]


def _individual_facts(people: People, pll: float, units: Units, by_group: ByGroup | None) -> list[Fact]:
    if people.on_board and not (units.of_lives and units.yearly):
        return [Fact("Individual risk", "not given", note=f"Its limits are in deaths a year, not in {units.loss}.")]
    return [one.fact for one in individual_risks(people, pll, units, by_group)]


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
