"""From a criterion's settings to its borders."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.core.findings import Finding
from app.core.items.ship import SHIP_TYPES, Ship
from app.core.results.result import Context, Result
from app.core.tables.numbers import typed_rows
from app.errors import EmptyItemError, InputError, Place
from app.models.criteria import findings
from app.models.criteria.derivations import DERIVATIONS, Derived, Scaling, Workings, needed
from app.models.criteria.item import CRUISE_ECONOMY, SHIP_PRESETS, CriterionItem, presets
from app.models.fits.fitted import Fitted
from app.risk.border import Border
from app.risk.criterion import Criterion
from app.risk.curve import Curve

_SMALLEST = 1e-30  # Products of smaller settings round to 0, which has no logarithm.


@dataclass(frozen=True)
class CriterionDetail:
    workings: Workings | None
    outcomes: Curve | None  # The upper border, where it is a curve.
    fitted: Fitted | None  # The fit or the profile that it is derived from.
    classes: Sequence[tuple[str, int]]  # Of accidents: the name of each, and its least N.


def compute(item: CriterionItem, context: Context) -> Result:
    _check_sizes(item)
    basis = context.result(item.basis_id) if item.basis_id else None
    item = item.changed(units=basis.units) if basis else item
    derived = DERIVATIONS[item.method](item, basis) if item.method in DERIVATIONS else Derived(_lines(item))
    detail = CriterionDetail(
        derived.workings, derived.outcomes, basis.detail_if(Fitted) if basis else None, _classes(item.classes)
    )
    return Result(
        [*_source_findings(item, context.ship), *_scaling_findings(detail)],
        detail,
        units=item.units,
        criterion=derived.criterion,
    )


def _check_sizes(item: CriterionItem) -> None:
    for path in item.border_settings():
        value = item.get(path)
        if isinstance(value, float) and 0 < value < _SMALLEST:
            label = item.explain(path).label
            raise InputError(f"{label}: it must be at least {_SMALLEST:g}. Check it.", Place(path))


def _source_findings(item: CriterionItem, ship: Ship) -> Iterator[Finding]:
    """Doubts about where its figures come from, and whether they are meant for this ship."""
    # No message shows these. They open an accepted caveat again when the borders change.
    figures = [f"{path} {item.get(path)}" for path in item.border_settings() if path != "largest_n"]
    if item.unchecked:
        yield findings.UNCHECKED(Place("unchecked"), figures=figures)
    if item.preset in SHIP_PRESETS and ship.type not in ("", item.preset):
        yield findings.OTHER_SHIP_TYPE(ship_type=SHIP_TYPES[ship.type], figures=figures)
    uses_revenue = "revenue" in item.border_settings() and not item.acceptable_pll
    if uses_revenue and item.revenue == CRUISE_ECONOMY["revenue"] and ship.type != "cruise":
        yield findings.CRUISE_REVENUE(Place("revenue"))
    original = presets().get(item.preset)
    # The largest N does not move a preset's borders.
    if original and any(item.get(path) != original.get(path) for path in item.border_settings() if path != "largest_n"):
        finding = findings.PRESET_CHANGED(Place("source"), preset=original.name, figures=figures)
        yield finding if item.source == original.source else finding.as_note()


def _scaling_findings(detail: CriterionDetail) -> Iterator[Finding]:
    if isinstance(scaling := detail.workings, Scaling):
        if not detail.fitted:
            yield findings.NOT_FROM_A_FIT(Place("basis"))
        if scaling.y < 0:
            yield findings.NEGATIVE_Y(Place("alpha"), factor=scaling.factor)


def _classes(text: str) -> list[tuple[str, int]]:
    classes = []
    for part in filter(None, map(str.strip, text.split(";"))):
        if not (match := re.fullmatch(r"(.*?)[\s:]*(?<![\d.,])([1-9]\d{0,8})", part)):
            raise InputError(
                f"“{part}” is not a class. Give a name and its least N, such as Major 10.", Place("classes")
            )
        classes.append((match[1] or "Class", int(match[2])))
    return classes


def _lines(item: CriterionItem) -> Criterion:
    n, f = item.anchor_n, 0.0 if item.method == "polyline" else needed(item, "anchor_f")
    least = item.units.least_n
    if item.method == "point":
        if n < least:
            raise InputError("Lives are judged from N = 1. Give an N of at least 1.", Place("anchor_n"))
        return Criterion(Border.point(n, f))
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
    first = item.first_n or 0.0
    upper = upper.starting_at(max(first, least) if first or upper.ends[0] < least else 0.0)
    return Criterion(upper, upper.scaled(10**-item.decades) if item.decades else None, item.largest_n)


def _points(item: CriterionItem) -> list[tuple[float, float]]:
    points: dict[float, float] = {}
    for row, (n, f) in typed_rows(item.points, ("N", "F"), "points"):
        if n <= 0 or f <= 0 or n in points:
            raise InputError(
                f"Row {row + 1}: N and F must be above 0, and each N may appear only once.", Place("points", row, "N")
            )
        points[n] = f
    if not points:
        raise EmptyItemError("The border has no points yet. Type at least two.", Place("points"))
    if len(points) < 2:
        raise InputError("A line needs two points. Add one, or choose “Single point”.", Place("points"))
    return sorted(points.items())
