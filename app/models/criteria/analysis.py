"""From a criterion's settings to its borders."""

import re

import numpy as np

from app.core.findings import Finding, Problem
from app.core.items.ship import SHIP_TYPES, Ship
from app.core.pages.page import Chart, Column, Fact, Series, Table
from app.core.pages.staircase import thinned
from app.core.results.result import Context, Result
from app.core.tables.numbers import typed_rows
from app.errors import InputError, Place
from app.models.criteria.derived import DERIVATIONS, Derived, acceptable_pll, death_rate, largest_n, needed
from app.models.criteria.item import CRUISE_ECONOMY, SHIP_PRESETS, YEARLY_HEADINGS, CriterionItem, presets
from app.models.fits.fitted import Fitted
from app.models.fits.parameters import principle_a
from app.risk.border import Border
from app.risk.criterion import Criterion, around, economic_f1, power_sum
from app.risk.curve import Curve
from app.risk.derived_borders import border_outcomes, least_steepness
from app.text import number

_SMALLEST = 1e-30  # Products of smaller settings round to 0, which has no logarithm.


def _check_sizes(item: CriterionItem) -> None:
    for path in item.border_settings():
        value = item.get(path)
        if isinstance(value, float) and 0 < value < _SMALLEST:
            label = item.explain(path).label
            raise InputError(f"{label}: it must be at least {_SMALLEST:g}. Check it.", Place(path))


def evaluate(item: CriterionItem, context: Context) -> Result:
    _check_sizes(item)
    basis = context.result(item.basis_id) if item.basis_id else None
    item = item.changed(units=basis.units) if basis else item
    if item.method in DERIVATIONS:
        derived = DERIVATIONS[item.method](item, basis)
    elif item.method == "economic":
        derived = Derived(*_economic(item))
    elif item.method == "point":
        derived = Derived(Criterion(Border.point(item.anchor_n, needed(item, "anchor_f"))))
    else:
        derived = Derived(_lines(item))
    fitted = basis.detail if basis and isinstance(basis.detail, Fitted) else None
    sentences = [f"Set in {item.units.loss}." + (f" Source: {item.source}" if item.source else "")]
    charts = []
    if largest := derived.criterion.derived_for:
        outcomes = derived.outcomes or border_outcomes(derived.criterion.upper, int(largest))
        sentences.append(
            "For the upper border, "
            + principle_a(outcomes, fitted if item.method.startswith("type") else None, derived.y)
        )
        charts.append(_contributions(outcomes, item))
        derived.facts += _implications(item, outcomes, None if derived.outcomes else int(largest))
    caveats = [Problem("warning", fitted.caveat)] if fitted and fitted.caveat else []
    reservations = _reservations(item, context.ship)
    return Result(
        sentences=sentences,
        facts=derived.facts,
        tables=[_border_table(item, derived.criterion), *_typed_table(item), *_exponents(item, fitted, derived.y)],
        charts=charts,
        overlays=_classes(item.classes),
        findings=[
            *_preset_problems(item),
            *derived.problems,
            *caveats,
            *(Problem("warning", text) for text in reservations),
        ],
        reservations=reservations,
        units=item.units,
        criterion=derived.criterion,
    )


def _contributions(outcomes: Curve, item: CriterionItem) -> Chart:
    """As in figure 6 of Kaneko et al. (2015). Principle A holds where the line does not rise."""
    kept = np.union1d(thinned(outcomes.n, outcomes.F), np.arange(len(outcomes.n))[-2:])
    line = Series("", outcomes.n[kept], (outcomes.n * outcomes.f)[kept])
    axes = f"N ({item.units.consequence})", f"N f(N) ({item.units.loss})"
    return Chart("Contribution of the upper border", *axes, [line], log_x=True, log_y=True)


def _exponents(item: CriterionItem, fitted: Fitted | None, y: float) -> list[Table]:
    """As in table 8 of Kaneko et al. (2015)."""
    if item.method != "type2" or not fitted:
        return []
    exponents = np.array([group.exponent for group in fitted.mixture.groups])
    columns = [Column("Sub-group", fitted.names), Column("b", exponents), Column("b + y", exponents + y)]
    return [
        Table(
            "Exponents of the border",
            columns,
            "exponents",
            "Principle A (larger accidents add no more to the risk than smaller ones) holds if all are at least 1.",
        )
    ]


def _classes(text: str) -> list[Series]:
    """An upright line where each class begins."""
    lines: list[Series] = []
    for part in filter(None, map(str.strip, text.split(";"))):
        if not (match := re.fullmatch(r"(.*?)[\s:]*(?<![\d.,])([1-9]\d{0,8})", part)):
            raise InputError(
                f"“{part}” is not a class. Give a name and its least N, such as Major 10.", Place("classes")
            )
        name, n = f"{match[1] or 'Class'}, from N = {match[2]}", np.full(2, float(match[2]))
        lines.append(
            Series(
                name,
                n,
                np.array([1e-30, 1e30]),
                colour="ink",
                dash=("dotted", "dashed", "dash-dot")[len(lines) % 3],
                thin=True,
            )
        )
    return lines


def _reservations(item: CriterionItem, ship: Ship) -> list[str]:
    """They stand beside each of its verdicts."""
    said = (
        [f"The figures of “{item.name}” were not checked against their source: confirm them."] if item.unchecked else []
    )
    own = f"this ship's type is “{SHIP_TYPES[ship.type]}”"
    if item.preset in SHIP_PRESETS and ship.type not in ("", item.preset):
        said.append(f"“{item.name}” is set for another type of ship, and {own}. Check that it applies.")
    uses_revenue = "revenue" in item.border_settings() and not item.acceptable_pll
    if uses_revenue and item.revenue == CRUISE_ECONOMY["revenue"] and ship.type != "cruise":
        said.append(
            f"“{item.name}” has the yearly revenue of a cruise ship, 128 million. For another ship, give its own."
        )
    return said


def _typed_table(item: CriterionItem) -> list[Table]:
    if item.method != "average" or item.basis:
        return []
    return [Table.of_rows("Yearly deaths", YEARLY_HEADINGS, item.yearly, is_input=True)]


def _implications(item: CriterionItem, outcomes: Curve, line_ends_at: int | None) -> list[Fact]:
    facts = [
        Fact(
            "PLL on the upper border",
            outcomes.pll,
            item.units.loss,
            "The potential loss of life of a ship whose curve lies on that border, up to the largest N.",
        )
    ]
    if item.persons and item.units.of_lives:
        risk = outcomes.pll / item.persons
        side = "above" if risk > item.risk_upper * (1 + 1e-9) else "within"
        facts.append(
            Fact("Implied individual risk", risk, "per year", f"That is {side} the limit of {number(item.risk_upper)}.")
        )
    if line_ends_at and line_ends_at > 1:
        facts.append(
            Fact(
                "Least b for Principle A",
                least_steepness(line_ends_at),
                note="The least steepness with which a straight border meets Principle A at the largest N.",
            )
        )
    return facts


def _lines(item: CriterionItem) -> Criterion:
    n, f = item.anchor_n, 0.0 if item.method == "polyline" else needed(item, "anchor_f")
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
                f"Row {row + 1}: N and F must be above 0, and each N may appear only once.", Place("points", row, "N")
            )
        points[n] = f
    if len(points) < 2:
        raise InputError("A line needs two points. Add one, or choose “Single point”.", Place("points"))
    return sorted(points.items())


def _economic(item: CriterionItem) -> tuple[Criterion, list[Fact]]:
    pll, largest = acceptable_pll(item), largest_n(item)
    f1 = economic_f1(pll, item.slope, largest)
    check = "" if item.acceptable_pll or not item.death_rate else "{set_death_rate}*{set_revenue}/1000"
    return around(Border.line(1, f1, item.slope), 1, largest), [
        *([] if item.acceptable_pll or item.death_rate else [Fact("r or q", death_rate(item), "per billion", key="r")]),
        Fact("Acceptable PLL", pll, item.units.loss, key="pll", check=check),
        Fact("Sum of N^-b up to the largest N", power_sum(item.slope, largest), key="sum"),
        Fact(
            "F(1) of the middle line",
            f1,
            item.units.frequency,
            "The borders lie a factor of 10 above and below it.",
            "middle",
            "{pll}/{sum}",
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
    return Table("Borders", columns, note="Values at each power of 10, and wherever a border bends.")


def _preset_problems(item: CriterionItem) -> list[Finding]:
    original = presets().get(item.preset)
    if original is None or all(item.get(path) == original.get(path) for path in item.border_settings()):
        return []
    return [
        Problem(
            "warning", f"The borders differ from the preset “{original.name}”, so its source no longer applies to them."
        )
    ]
