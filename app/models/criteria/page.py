"""The page of a criterion."""

import numpy as np

from app.core.pages.page import Chart, Column, Fact, Page, Plot, Series, Table
from app.core.pages.staircase import thinned
from app.core.results.result import Result
from app.models.criteria.analysis import CriterionDetail
from app.models.criteria.derivations import (
    AverageRisk,
    EconomicValue,
    IdealCurve,
    Regression,
    Scaling,
    Tangent,
    Workings,
)
from app.models.criteria.item import YEARLY_HEADINGS, CriterionItem
from app.models.fits.fitted import Fitted
from app.models.fits.mixture_views import principle_a
from app.risk.criterion import Criterion
from app.risk.curve import Curve
from app.risk.derived_borders import border_outcomes, least_steepness
from app.text import number

_EITHER_SIDE = "The borders lie a factor of 10 above and below it."


def describe(item: CriterionItem, result: Result) -> Page:
    detail, criterion, item = result.detail_as(CriterionDetail), result.criterion, item.changed(units=result.units)
    assert criterion is not None
    fitted, y = (detail.fitted, detail.workings.y) if isinstance(detail.workings, Scaling) else (None, 0.0)
    sentences = [f"Set in {item.units.loss}." + (f" Source: {item.source}" if item.source else "")]
    facts, charts = _workings(item, detail.workings), []
    if largest := criterion.derived_for:
        outcomes = detail.outcomes or border_outcomes(criterion.upper, int(largest))
        sentences.append(f"For the upper border, {principle_a(outcomes, fitted, y)}")
        charts.append(_contributions(outcomes, item))
        facts += _implications(item, outcomes, None if detail.outcomes else int(largest))
    tables = [_border_table(item, criterion), *_typed_table(item), *_exponents(item, fitted, y)]
    return Page(sentences=sentences, facts=facts, tables=tables, charts=charts)


def plot(item: CriterionItem, result: Result) -> Plot:
    """An upright line stands where each class of accidents begins."""
    classes, upright = result.detail_as(CriterionDetail).classes, np.array([1e-30, 1e30])
    lines = [
        Series(
            f"{name}, from N = {n}",
            np.full(2, float(n)),
            upright,
            colour="ink",
            dash=("dotted", "dashed", "dash-dot")[index % 3],
            thin=True,
        )
        for index, (name, n) in enumerate(classes)
    ]
    return Plot(overlays=lines)


def _workings(item: CriterionItem, workings: Workings | None) -> list[Fact]:
    match workings:
        case Scaling(factor, y):
            meaning = (
                "The individual risk limit times the persons, divided by the curve's PLL. If it is below 1, the curve "
                "is above its border."
            )
            solved = Fact(
                "Exponent y", y, note="Solved so that the border's PLL is the limit times the persons.", key="y"
            )
            return [Fact("Type I factor", factor, note=meaning), *([solved] if item.method == "type2" else [])]
        case EconomicValue(rate, pll, total, f1):
            check = "" if item.acceptable_pll or not item.death_rate else "{set_death_rate}*{set_revenue}/1000"
            return [
                *([Fact("r or q", rate, "per billion", key="r")] if rate and not item.death_rate else []),
                Fact("Acceptable PLL", pll, item.units.loss, key="pll", check=check),
                Fact("Sum of N^-b up to the largest N", total, key="sum"),
                Fact("F(1) of the middle line", f1, item.units.frequency, _EITHER_SIDE, "middle", "{pll}/{sum}"),
            ]
        case IdealCurve(f1, pll):
            return [Fact("F(1) of the ideal curve", f1, note=_EITHER_SIDE), Fact("PLL of the ideal curve", pll)]
        case Regression(slope, intercept):
            return [
                Fact("Slope", slope),
                Fact("Intercept", intercept, note="From the regression of log F on log N, to base 10."),
            ]
        case Tangent(constant):
            return [Fact("C of the tangent C / N^b", constant)]
        case AverageRisk(reference, years):
            meaning = f"The median over {years} years. The borders are 1.5 and 0.5 times it."
            return [Fact("Reference individual risk", reference, "per year", meaning)]
    return []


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


def _border_table(item: CriterionItem, criterion: Criterion) -> Table:
    upper = criterion.upper
    corners = upper.ends[np.isfinite(upper.ends)]
    n = np.unique([*10.0 ** np.arange(5), upper.first or 1, *(corners if len(corners) < 50 else corners[-1:])])
    n = n[~np.isnan(upper.at(n))]
    columns = [Column("N", n, item.units.consequence), Column("Upper border", upper.at(n), item.units.frequency)]
    if criterion.lower:
        columns.append(Column("Lower border", criterion.lower.at(n), item.units.frequency))
    return Table("Borders", columns, note="Values at each power of 10, and wherever a border bends.")
